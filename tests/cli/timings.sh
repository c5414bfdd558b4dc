#!/usr/bin/env bash
# Modes as people type them, and the timings that they get.
. "$(dirname "$0")/../support/lib.sh"

PANEL='300 1920 1968 2000 2080 1080 1180 1185 1200 +hsync -vsync'

# shows FILE CONDITION: holds for its info.
shows() {
	expect 0 info "$1" --json
	json "$2"
}

# alike MODE SPELLING...: each gives the EDID that MODE gives.
alike() {
	local mode
	expect 0 create --add-mode "$1" -o wanted
	for mode in "${@:2}"; do
		expect 0 create --add-mode "$mode" -o got
		cmp -s wanted got || fail "'$mode' is not $1"
		rm got
	done
	rm wanted
}

refused() {
	expect 2 create --add-mode "$1" -o new
	has err "$2"
}

test_spellings() {
	local line='"1920x1080_60.00"  173.00  1920 2048 2248 2576  1080 1083 1088 1120 -hsync +vsync'
	alike 2560x1440@144 2560×1440@144 '2560 X 1440 @ 144 Hz' '2560x1440 144HZ' 1440P144
	alike 1920x1080@59.94 1920x1080@59,94 '1080p59,94 Hz'
	alike 1920x1080@59.94,rb2 '1920x1080@59,94 Hz, RB2'
	alike 1920x1080i@50 1080i50 1920x1080I@50
	alike 3840x2160@60 4K60 2160p@60 3840x2160p60
	alike vic:97 'VIC 97'
	alike "$line" $'# 1920x1080 59.96 Hz (CVT 2.07M9) hsync: 67.16 kHz; pclk: 173.00 MHz\nModeline '"$line" \
		$'\n  # 1920x1080 @ 60.00 Hz (GTF)\n  Modeline '"$line"$'\n\n' "${line/173.00/173,00}"
}

test_refusals_name_the_cause() {
	refused '1920 x 1080' 'needs a refresh rate'
	refused '1920x1080@0 Hz' 'from 1 to 1024'
	refused 1920x1080i@60,fast 'after the rate'
	refused 900p60 'give the width'
	refused "$PANEL doublescan" 'may have only'
	refused 2560x1440@60,yuv420 'with a VIC'
	refused 1920x1080@60,own 'no timing yet'
}

test_established_timings() {
	expect 0 create --add-mode 720x400@70 --add-mode 832x624@75 -o new
	shows new '.preferred_timing.pixel_clock_hz == 28320000
		and (.timings | any(.width == 832 and .source == "established"))'
}

# in_yaml MODE DIGITAL: builds the file new from YAML with that timing.
in_yaml() {
	rm -f new
	printf 'edid_yaml: 1\nmaker: DDC\ninput: {digital: %s}\ndescriptors:\n  - timing: %s\n' "$2" "$1" >in.yaml
	expect 0 convert in.yaml -o new
}

test_yaml_keeps_its_timing_and_set_refuses_it() {
	in_yaml 720x400@70 true
	expect 2 edit new --set 'timing[0]=720x400@70' -o set
	has err 'established timing'
	shows new '.preferred_timing.pixel_clock_hz == 25250000'
	in_yaml 1680x1050@60 false
	expect 2 edit new --set 'timing[0]=1680x1050@60' -o set
	has err 'analog input'
	shows new '.preferred_timing.pixel_clock_hz == 119000000'
	in_yaml 1680x1050@60 true
	expect 0 edit new --set 'timing[0]=1680x1050@60' -o set
}

test_analog_inputs_get_full_blanking() {
	expect 0 create --port vga --add-mode 1680x1050@60 -o vga
	shows vga '.preferred_timing.pixel_clock_hz == 146250000'
	expect 0 edit vga --prefer 1600x1000@70 -o plain
	expect 0 edit vga --prefer 1600x1000@70,cvt -o full
	same plain full
	expect 0 edit vga --add-mode 1920x1200@60,rb -o asked
	shows asked '.timings | any(.pixel_clock_hz == 154000000)'
}

test_own_blanking() {
	expect 0 create --add-mode '120 1920 1930 1950 2000 1080 1083 1088 1100' -o panel
	expect 0 edit panel --prefer 1920x1080@90,own -o new
	shows new '.preferred_timing.pixel_clock_hz == 2000 * 1100 * 90'
	expect 7 edit panel --add-mode 1280x720@90,own -o none
	has err 'no detailed timing of 1280x720'
}

test_420_only() {
	expect 0 create --add-mode 3840x2160@60,yuv420 -o tv
	shows tv '[.timings[] | select(.vic == 97) | .source] == ["vic-420"] and .preferred_timing.pixel_clock_hz == 297e6'
	expect 0 edit tv --add-mode vic:97 -o full
	expect 0 edit full --add-mode 2160p59,94,YUV420 -o new
	shows new '[.timings[] | select(.vic == 97) | .source] == ["vic-420"]'
	expect 2 create --port dvi --add-mode 3840x2160@60,yuv420 -o dvi
}

test_a_long_front_porch_moves() {
	expect 0 create --port edp --add-mode "$PANEL" -o panel
	has err 'back porch grows from 15 to 52'
	equal "$(wc -c <panel)" 128
	shows panel '.preferred_timing.pixel_clock_hz == 3e8 and (.timings | length) == 1'
	expect 0 edit sim:demo --prefer "$PANEL" -o new
	shows new '.preferred_timing.pixel_clock_hz == 3e8'
}

run_tests_strictly
