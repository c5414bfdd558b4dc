#!/usr/bin/env bash
# An edit does what was asked and nothing else.
. "$(dirname "$0")/../support/lib.sh"
samples=$(realpath "$(dirname "$0")/../samples")
crt_mode='25.6 1280 1328 1448 1632 240 244 247 262 -hsync -vsync'

# makes FILTER ARGUMENT...: the command writes the file new, whose report passes the filter. Its notes are in notes.
makes() {
	local filter=$1
	shift
	expect 0 "$@" -o new
	mv err notes
	expect 0 info new --json
	json "$filter"
}

lists_vga='(.linux.modes | any(.width == 640 and .height == 480))'

make_panel() {
	ddctool create --port edp --add-mode 1920x1080@120,rb2 --format yaml >panel.yaml
	cat >>panel.yaml <<-EOF
		extensions:
		- displayid:
		    version: 2
		    data:
		    - cta_data:
		        data:
		        - colorimetry: [BT2020RGB]
		        - hdr_static: {transfer: [sdr, pq], metadata_type_1: true, $1}
	EOF
}

test_a_removed_mode_stays_out() {
	makes "$lists_vga | not" create --port hdmi --add-mode 1920x1080@60 --remove-mode 640x480
	makes "$lists_vga | not" create --remove-mode 640x480 --add-mode 1920x1080@60 --audio stereo
	makes "$lists_vga | not" edit "$samples/panel.hex" --grow --port hdmi --remove-mode 640x480
	makes "$lists_vga" create --add-mode 1920x1080@60 --remove-mode 640x480 --add-mode 640x480@60
	ddctool create --port dp --add-mode 1920x1080@60 -o plain
	expect 7 edit plain --grow --add-mode 2560x1440@144 --remove-mode 1920x1080 --remove-mode 2560x1440@144
}

test_640x480_comes_only_with_hdmi_or_as_high_a_line_rate() {
	makes "$lists_vga | not" create --port vga --add-mode 720x480i@60 --add-mode "$crt_mode" --add-mode 720x576i@50
	makes "$lists_vga" create --add-mode 720x480@60 --audio stereo
	lacks notes remove-mode
	makes "$lists_vga" create --port hdmi --add-mode 720x480i@60
	has notes 'highest.*--remove-mode 640x480'
	ddctool create --port dp --add-mode 1920x1080@60 -o plain
	makes "$lists_vga | not" edit plain --grow --audio stereo
	makes "$lists_vga" edit plain --grow --port hdmi
}

test_a_stand_in_keeps_a_slow_line_rate_and_is_named() {
	makes '.linux.modes | all(.height == 240)' \
		create --port vga --add-mode '153.6 7680 7968 8688 9792 240 244 247 262 -hsync -vsync'
	has notes 'also list 3840x240'
}

test_an_option_that_a_later_one_undoes_is_named() {
	makes '.linux.modes | all(.width != 2560)' edit "$samples/tv.hex" --grow --add-mode 2560x1440@60 --max-clock 150
	has notes 'add-mode 2560x1440@60 is .* undone by the later --max-clock 150'
	makes .linux.hdr10 edit "$samples/tv.hex" --grow --hdr 600 --depth 8
	has notes 'hdr 600 is .* undone by the later --depth 8'
}

test_a_later_mode_above_the_clock_limit_is_named() {
	makes .valid create --add-mode 1080p60 --max-clock 165 --add-mode 1440p60 --add-mode 720p60
	has notes 'max-clock 165 is .* undone by the later --add-mode 1440p60'
}

test_a_port_gets_nothing_that_it_cannot_carry() {
	expect 7 create --port dvi --add-mode 1080p60 --audio stereo
	expect 7 create --port lvds --add-mode 1080p60 --hdr 400
	makes .valid create --port dvi --add-mode 1080p60 --audio none
}

test_notes_on_a_refresh_range_are_true() {
	makes .valid create --port dp --add-mode 1080p60 --add-mode 1080p144 --refresh-range 24-75
	has notes 'listed modes from 60 to 144 Hz'
	makes .valid edit "$samples/tv.hex" --refresh-range 60-120
	has notes 'start at 48 Hz at most'
	makes .valid edit "$samples/tv.hex" --vrr 48-75
	has notes 'no maximum below 100 Hz'
	makes .valid create --add-mode 1080p60 --vrr 48-144 --add-mode 1080p240
	has notes 'listed modes lie outside their line rates'
}

test_the_next_preferred_timing_takes_the_first_descriptor() {
	printf '%s\n' 'edid_yaml: 1' 'maker: DDC' 'descriptors:' '- timing: 1600x900@60' '- name: A' '- timing: 1366x768@60' >late.yaml
	makes '.preferred_timing.width == 1366' edit late.yaml --remove-mode 1600x900
	equal "$(od -An -tx1 -j54 -N2 new | xargs)" '20 1c'
}

test_an_effect_that_a_later_block_spoils_is_restored() {
	printf '%s\n' 'edid_yaml: 1' 'maker: DDC' 'revision: 4' 'input: {digital: true}' \
		'descriptors: [{timing: 1080p60}, {name: A}, {text: B}, {serial_text: C}]' \
		'extensions: [{displayid: {version: 2, data: [{cta_data: {data: [{audio: [{format: LPCM, channels: 2, rates_khz: [48]}]}]}}]}}]' >nested.yaml
	ddctool edit nested.yaml --grow --audio stereo --prefer 1280x720@60 --format yaml >new.yaml 2>err
	has new.yaml 'basic_audio: true'
}

test_fit_keeps_the_kind_of_product() {
	printf '%s\n' 'edid_yaml: 1' 'maker: DDC' 'revision: 4' 'descriptors: [{timing: 1080p60}]' 'extensions:' \
		'- displayid: {version: 2, use_case: vr-headset, further_sections: 1, data: [{product_2: {}}]}' \
		"- displayid: {version: 2, data: [$(printf '{other: {tag: 0x7e, length: 5%s}},' 5 6)]}" >two.yaml
	ddctool edit two.yaml --fit 256 --format yaml >new.yaml 2>err || fail "$(cat err)"
	has new.yaml 'use_case: vr-headset'
	lacks new.yaml further_sections
}

test_what_a_field_costs_is_named() {
	makes '.input == "analog"' edit "$samples/projector.hex" --set input.digital=false
	has notes 'no longer list 3840x2160'
}

test_hdr_from_displayid_adds_nothing_of_its_own() {
	local kept='[.linux | .modes, .hlg, .depth], .range_limits, .max_luminance_nits, .min_luminance_nits'
	make_panel 'max_luminance_nits: 566, max_average_nits: 400, black_percent_of_max: 0.0000615'
	makes .desktop.hdr edit panel.yaml --hdr from-displayid --grow
	equal "$(jq -c "$kept" out)" "$(ddctool info panel.yaml --json | jq -c "$kept")"
	ddctool convert new --format yaml >new.yaml
	lacks new.yaml hlg
	lacks notes 'range limits'
	cp new moved
	makes .desktop.hdr edit moved --hdr from-displayid
	has notes 'changes nothing'
}

test_hdr_with_no_luminance_is_moved_as_it_is() {
	make_panel ''
	makes '.desktop.hdr and .max_luminance_nits == null' edit panel.yaml --hdr from-displayid --grow
}

test_a_new_peak_keeps_the_black_level() {
	make_panel 'max_luminance_nits: 400, max_average_nits: 400, black_percent_of_max: 0.01'
	makes '.min_luminance_nits | . > 0.035 and . < 0.045' edit panel.yaml --hdr 1000 --grow
	makes '.min_luminance_nits // 0 | . == 0' edit panel.yaml --hdr 1000,400,0 --grow
	make_panel 'max_luminance_nits: 400, max_average_nits: 400, black_percent_of_max: 0.0000154'
	ddctool edit panel.yaml --hdr 4000 --grow --format yaml >new.yaml 2>err
	has new.yaml 'black_percent_of_max: 0\.0000153'
}

test_a_calculated_mode_meets_its_rate() {
	local mode port
	for port in dp vga; do
		for mode in 480x320@60 640x272@60 800x272@50 400x400@75 1024x256@60; do
			makes ".preferred_timing.refresh_hz / ${mode#*@} | . > 0.99 and . < 1.01" create --port $port --add-mode $mode
		done
	done
	makes '.preferred_timing.refresh_hz < 57' create --add-mode 640x272@60,rb
	has notes 'that formula gives 640x272 a rate of 56.92 Hz'
}

test_a_mode_in_yaml_keeps_its_bytes_and_gets_a_warning() {
	printf 'edid_yaml: 1\nmaker: DDC\nproduct: 1\nyear: 2020\ndescriptors:\n- timing: 640x272@60\n' >small.yaml
	makes '.preferred_timing.refresh_hz < 57' convert small.yaml
	has notes 'misses that rate'
	printf 'edid_yaml: 1\nmaker: DDC\nproduct: 1\nyear: 2020\ndescriptors:\n- timing: 1920x1080@60,120\n' >two.yaml
	makes '.preferred_timing.refresh_hz | round == 60' convert two.yaml
	has notes 'decimal comma'
	sed 's/1920x.*/13.5 720 739 801 858 480 483 488 525 interlace/' two.yaml >odd.yaml
	makes '.preferred_timing.refresh_hz > 60.1' convert odd.yaml
	has notes 'loses a line'
}

test_a_comma_is_decimal_only_where_that_is_clear() {
	local rate
	for rate in 59,94 23,976 23,98 29,97 119,88 143,856 49,95 60,5 60,00 75,025; do
		makes ".preferred_timing.refresh_hz / ${rate/,/.} | . > 0.99 and . < 1.01" create --add-mode "1920x1080@$rate"
	done
	for rate in 60,120 60,75 144,60 24,30 500,50; do
		expect 2 create --add-mode "1920x1080@$rate"
		has err 'hint: give each rate an option of its own'
	done
	expect 2 edit sim:demo --remove-mode 1920x1080@50,60
	makes '.preferred_timing.width == 640' create --add-mode '25,175 640 656 752 800 480 490 492 525'
}

test_vga_modes_at_70_hz_have_their_line_rate() {
	local mode
	for mode in 640x400@70 640x350@70 720x350@70 720x400@70; do
		ddctool create --port vga --add-mode $mode | ddctool info - >out
		has out 'Preferred: .* 31\.4[67][0-9] kHz'
	done
}

test_a_panel_that_gets_a_standard_timing_is_told_of_its_own() {
	ddctool create --port edp --add-mode 1920x1080@120,rb2 -o panel
	makes .valid edit panel --add-mode 1920x1080@60
	has notes "TV's timing.*1920x1080@60,own"
	makes .valid edit panel --add-mode 1920x1080@60,own
	lacks notes 'own blanking'
	makes .valid edit sim:demo --grow --add-mode 1920x1080@75
	lacks notes 'own blanking'
}

test_an_interlaced_modeline_that_linux_misreads_gets_a_hint() {
	expect 7 create --port vga --add-mode 'Modeline "640x480_60i" 13.038 640 666 727 831 480 483 489 523 interlace -hsync -vsync'
	has err 'hint: .*720, 1440 or 2880'
}

test_an_interlaced_modeline_keeps_its_total_of_lines() {
	makes '.preferred_timing.refresh_hz | . > 59.9 and . < 60' \
		create --port vga --add-mode '13.5 720 739 801 858 480 483 488 525 interlace -hsync -vsync'
}

run_tests_strictly
