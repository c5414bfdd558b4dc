#!/usr/bin/env bash
# HDR, VRR, audio, ports and --fit, and what Linux makes of each. effects.py has them on real EDIDs.
. "$(dirname "$0")/../support/lib.sh"
top=$(cd "$(dirname "$0")/../.." && pwd)
tv=$top/tests/samples/tv.yaml
panel=$top/tests/samples/panel.yaml

# gives CONDITION ARGUMENT...: holds for the info of what that command makes, in the file new.
gives() {
	expect 0 "${@:2}" -o new
	mv err notes
	expect 0 info new --json
	json "$1"
}

names() { ddctool info "$1" --json | jq -c '[.linux.modes[] | "\(.width)x\(.height)@\(.refresh_hz)"] | unique'; }

test_capabilities_go() {
	gives '.hdr == [] and (.linux.hdr10 | not) and .max_luminance_nits == null' edit "$tv" --no-hdr
	gives '.hdr == []' edit "$panel" --no-hdr
	gives '.colour_formats == ["RGB"] and all(.timings[]; .vic != 96)' edit "$tv" --rgb-only
	gives '.vrr == []' edit "$tv" --no-vrr
	gives '.bits_per_colour == 8 and .linux.bits_per_colour == 8' edit "$tv" --depth 8
}

test_capabilities_come_with_a_note() {
	gives '.linux | .hdr10 and .hlg and .bits_per_colour == 10' edit sim:demo --hdr 1000,400,0.05
	json '(.max_luminance_nits / 1000 - 1 | fabs) < 0.02 and (.min_luminance_nits / 0.05 - 1 | fabs) < 0.1'
	has notes 'HDR, which the monitor itself may not have'
	gives '.linux.hdr10 and (.max_luminance_nits | round) == 617' edit "$panel" --hdr from-displayid --grow
	gives '.linux | .vrr_min_hz == 40 and .vrr_max_hz == 120' edit "$panel" --vrr 40-120
	equal "$(names new)" "$(names "$panel")"
	gives '[.vrr[].min_hz] == [30, 30]' edit "$tv" --vrr 30-120
	gives '.linux.audio_channels == 8 and [.audio[].format] == ["LPCM", "AC-3"]' edit "$tv" --audio 7.1
	gives '[.audio[].channels] == [2, 6] and .preferred_timing.width == 1920' edit sim:demo --audio-from "$tv"
	expect 7 edit sim:demo --hdr from-displayid
	expect 2 edit sim:demo --hdr 400,600
}

# As OLED laptop panels have it. The kernel reads it there, and desktops do not.
test_hdr_inside_displayid_moves_to_where_desktops_read_it() {
	cat >oled.yaml <<-EOF
		$(sed '/^extensions:/,$d' "$panel")
		extensions:
		- displayid:
		    version: 2
		    data:
		    - cta_data:
		        data:
		        - colorimetry: [BT2020RGB]
		        - hdr_static: {transfer: [sdr, pq], max_luminance_nits: 800, max_average_nits: 400}
	EOF
	gives '.linux.hdr10 and (.desktop.hdr | not)' convert oled.yaml
	expect 0 info new
	has out 'Desktops: *do not offer HDR'
	expect 7 edit oled.yaml --hdr 600
	gives '.linux.hdr10 and .desktop.hdr and .desktop.max_luminance_nits == 800 and .max_average_nits == 400' \
		edit oled.yaml --hdr from-displayid --grow
	equal "$(ddctool convert new --format yaml | grep -c hdr_static)" 1
}

test_desktops_go_by_the_serial_text() {
	gives '.desktop.serial == "AB1"' edit sim:demo --serial 7 --serial-text AB1
	lacks notes desktops
	mv new old
	gives '.desktop.serial == "AB1"' edit old --serial 8
	has notes 'desktops tell two monitors of one model apart by the serial text'
	gives '.desktop.serial == "0x0000001F"' create --add-mode 1920x1080@60 --serial 31
}

test_fit_refuses_an_edid_far_beyond_any_real_one() {
	{
		sed '/^extensions:/,$d' "$panel"
		echo extensions:
		for _ in $(seq 20); do echo '- cta: {revision: 3}'; done
	} >long.yaml
	expect 7 edit long.yaml --fit 256
	has err 'at most 16 blocks'
}

test_a_new_mode_leaves_the_vrr_range_and_the_inferred_modes() {
	ddctool create --port dp --add-mode 1920x1080@144 --vrr 48-144 -o vrr 2>err
	equal "$(names vrr)" '["1920x1080@144"]'
	ddctool edit vrr --set range_limits.min_horizontal_khz=30 --set range_limits.max_horizontal_khz=170 -o wide 2>err
	gives '.linux.vrr_min_hz == 48' edit wide --add-mode 2560x1440@24 --grow
	has notes 'range limits stay at 48-'
	equal "$(names new | jq -c '. - ["2560x1440@24"]')" "$(names wide)"
	gives 'all(.linux.modes[]; .width != 1024 or .interlaced)' edit wide --remove-mode 1024x768 --grow
	equal "$(names new)" "$(names wide | jq -c 'map(select((startswith("1024x") | not) or endswith("@87")))')"
}

test_modes_that_were_inferred_stay_when_the_largest_goes() {
	ddctool edit "$tv" --set features.default_gtf=true -o old 2>err
	gives '.linux.modes | any(.width == 1600 or .width == 1366) and all(.pixel_clock_hz <= 1e8)' edit old --max-clock 100 --grow
}

test_linux_reads_1152x870_at_108_mhz() {
	ddctool edit sim:demo --set 'established_timings=[1152x870@75, 640x480@60]' -o old 2>err
	gives 'all(.linux.modes[]; .pixel_clock_hz <= 1e8)' edit old --max-clock 100
}

test_displayid_can_be_preferred_over_a_larger_timing() {
	gives '.linux.modes[0] | .width == 1920 and .refresh_hz == 360' edit "$tv" --prefer 1920x1080@360 --grow
	ddctool create --port dp --add-mode 1920x1080@60 --add-mode 4320x2160@90 --prefer 4320x2160@120 -o headset 2>err
	gives '.linux.modes[0] | .width == 4320 and .refresh_hz == 90' edit headset --remove-mode 4320x2160@120
	has notes 'Preferred by Linux: .* -> 4320x2160 at 89'
	gives '.size == 256 and .timings[-1].source == "displayid"' edit "$panel" --text A --text B --add-mode 1920x1080@120
}

test_each_port_gets_what_its_modes_need() {
	gives '.size == 256 and (.linux | .frl_gbit_s >= 40 and .hdr10 and .audio_channels == 6 and any(.modes[]; .refresh_hz == 120))' \
		create --port hdmi --add-mode 3840x2160@120 --hdr 600 --vrr 48-120 --audio 5.1
	! command -v edid-decode >/dev/null || edid-decode --check new >check
	gives '.linux | .vrr_min_hz == 100 and all(.modes[]; .inferred | not)' \
		create --port dp --add-mode 1920x1080@144 --vrr 100-144 --add-mode 1280x720@60 --audio stereo
	lacks notes 'also list'
	gives '.linux | .hdmi and .max_tmds_mhz >= 242' create --add-mode 2560x1440@60
	gives '.size == 128 and .interface == "DisplayPort"' create --port dp --add-mode 2560x1440@60
	gives '.input == "analog" and .linux.modes[0].width == 720' create --port vga --add-mode 720x480i@60
	gives '.linux.modes | any(.width == 720 and .interlaced and .refresh_hz == 50)' edit "$tv" --add-mode 720x576i@50
}

test_fit_frees_room_and_drops_nothing() {
	expect 7 edit "$tv" --serial-text S1
	gives '.size == 256 and .identity.serial_text == "S1"' edit "$tv" --serial-text S1 --fit 256
	equal "$(names new)" "$(names "$tv")"
	ddctool edit "$tv" --serial-text S1 --grow -o large 2>err
	expect 7 write sim:24c02 large --yes --chip 24c02
	has err 'edit FILE --fit 256'
	gives '.size == 256 and .identity.serial_text == "S1"' edit large --fit 256
	expect 7 edit "$tv" --fit 128
	has err 'these could go: .*--no-hdr'
}

test_odd_edits_are_explained() {
	gives '.range_limits.max_refresh_hz == 100' edit "$tv" --refresh-range 48-100
	has notes 'outside that range'
	ddctool convert "$tv" | head -c 128 | od -An -v -tx1 >short.txt
	expect 3 edit short.txt --repair -o new
	has err 'count is too high.*--set 126=0'
}

# recipes.py runs the recipes that edit.
test_each_recipe_creates() {
	local line
	while read -r line; do
		eval "$line" >out 2>err || fail "$line: $(cat err)"
	done < <(sed -n 's/^    \(ddctool create \)/\1/p' "$top/docs/recipes.md")
	gives '.linux | .hdr10 and .vrr_max_hz == 0 and any(.modes[]; .width == 1280 and .height == 800)' convert virtual.bin
	gives '.size == 256 and .linux.modes[0].width == 3840' convert plug.bin
	gives 'all(.timings[]; .line_hz < 16000)' convert crt.bin
	gives '.rgb_range_selectable' convert plug.bin
	gives '.rgb_range_selectable | not' convert crt.bin
}

test_dvi_names_the_preferred_mode_that_it_costs() {
	gives '(.linux.hdmi | not) and .colour_formats == ["RGB"]' edit "$tv" --port dvi
	has notes 'loses the preferred mode, 3840x2160 at 60 Hz'
	expect 0 edit sim:demo --add-mode 2560x1440@60 --port dvi -o new
	if grep -q 'preferred mode' err; then fail "$(cat err)"; fi
}

test_a_refused_fit_names_grow() {
	expect 7 edit "$tv" --text A --text B --fit 256 -o new
	has err 'an override needs no --fit.*--grow'
}

test_audio_on_an_hdmi_input_needs_hdmis_block() {
	local interface
	expect 0 create --port dp --add-mode 1920x1080@60 --audio stereo -o dp
	for interface in hdmi-a hdmi-b displayport; do
		expect 0 edit dp --set input.interface=$interface -o input
		expect 0 edit input --audio stereo -f yaml
		if [ $interface = displayport ]; then lacks out physical_address; else has out physical_address; fi
	done
}

run_tests_strictly
