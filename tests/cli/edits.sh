#!/usr/bin/env bash
# The options of edit and create, as a user meets them. judge.py has them on real EDIDs.
. "$(dirname "$0")/../support/lib.sh"

# shows FILE CONDITION: holds for its info.
shows() {
	expect 0 info "$1" --json
	json "$2"
}

test_options_combine_in_order_and_are_told() {
	expect 0 edit sim:demo --add-mode 2560x1440@75 --add-mode vic:97 --remove-mode vic:97 --screen-size 600x340 \
		--audio stereo --physical-address 2.1.0.0 --text ONE --refresh-range 40-90 -o new --json
	has err 'Mode added: 2560x1440 at 74.97 Hz'
	json '.changes | any(.field == "Mode" and .from == null)'
	shows new '(.timings | any(.width == 2560) and all(.vic != 97)) and .width_cm == 60 and .basic_audio
		and .physical_address == "2.1.0.0" and .texts == ["ONE"] and .range_limits.max_refresh_hz == 90'
	ddctool read sim:demo -o old
	expect 6 diff old new
	has out 'width_cm: 53 -> 60'
	has out 'range_limits.max_vertical_hz: 75 -> 90'
}

test_the_former_preferred_mode_stays() {
	expect 0 edit sim:demo --prefer 1280x720@60 -o new
	shows new '.preferred_timing.width == 1280 and (.timings | any(.width == 1920))'
	expect 0 edit new --max-clock 100 -o slow
	shows slow '(.timings | all(.pixel_clock_hz <= 1e8)) and .range_limits.max_pixel_clock_hz == 1e8'
}

test_removing_what_is_absent_is_noted() {
	ddctool read sim:demo -o old
	expect 0 edit old --remove-mode 123x456 -o new --json
	json '.notes[0] | test("no such mode")'
	same old new
}

test_a_new_block_takes_grow() {
	ddctool create --add-mode 1024x600@60 --name Panel --text A -o panel 2>/dev/null
	expect 7 edit panel --add-mode 5120x2880@60 -o new
	has err 'hint: --grow'
	[ ! -e new ] || fail 'a refused edit was delivered'
	expect 0 edit panel --add-mode 5120x2880@60 --serial-text S1 --grow -o new
	shows new '(.timings | any(.width == 5120 and .source == "displayid")) and .identity.serial_text == "S1"'
}

test_nonsense_is_wrong_usage() {
	local option
	for option in --add-mode=0x0@60 --add-mode=1920x1080 --add-mode=vic:0 --add-mode=1920x1080@60,x --prefer=x \
		--max-clock=nan --refresh-range=90-40 --screen-size=0x1 --audio=9.1 --physical-address=1.0.2.0 \
		--text=12345678901234 --set=127=1 --set=9999=1 --set=1=256; do
		expect 2 edit sim:demo "$option"
		equal "$(wc -c <out)" 0
	done
	expect 2 create --name Panel
}

test_a_block_that_overruns_is_not_passed_over() {
	local a b c d option other
	# Each row is the start of a block, an option that concerns it, and one that does not.
	while IFS='| ' read -r a b c d option other; do
		expect 0 edit sim:demo --set 0x82=8 --set "0x84=0x$a" --set "0x85=0x$b" --set "0x86=0x$c" \
			--set "0x87=0x$d" -o odd
		expect 7 edit odd "$option" --grow -o new
		has err 'would have to change too, but overruns'
		ddctool edit odd "$other" --grow -o new 2>err || [ $? = 7 ]
		lacks err 'would have to change too'
	done <<-'END'
		26 09 07 07|--audio=none|--no-hdr
		84 01 00 00|--audio=stereo|--port=dp
		65 03 0c 00|--port=dp|--audio=none
		67 d8 5d c4|--port=dp|--rgb-only
		67 d8 5d c4|--refresh-range=48-75|--no-hdr
		68 1a 00 00|--refresh-range=48-75|--port=hdmi
		e4 05 80 00|--rgb-only|--no-hdr
		e4 0e 61 60|--rgb-only|--audio=none
		e6 06 05 01|--no-hdr|--rgb-only
		e6 06 05 01|--hdr=400|--audio=none
	END
}

test_an_edit_does_not_hide_a_repeat_of_block_0() {
	local option dump
	ddctool read sim:demo -o good 2>/dev/null
	{ head -c 128 good && head -c 128 good; } >wrapped
	ddctool edit good --set 126=3 -o counted 2>/dev/null || [ $? = 3 ]
	cat counted counted >no-segment
	for dump in wrapped no-segment; do
		for option in --name=Other --serial=7 --hdr=400; do
			expect 3 edit "$dump" "$option" --grow -o new
			has err 'is a repeat of block 0'
			expect 3 info new
		done
	done
	expect 0 edit wrapped --repair --name Other -o new
	expect 0 info new --strict
}

test_an_open_vrr_range_is_told_in_words() {
	ddctool create --add-mode 1920x1080@60 --port hdmi --vrr 40-60 -o new 2>err
	expect 0 info new
	has out "from 40 Hz up to the mode's rate"
}

test_each_change_is_shown_once() {
	expect 0 edit sim:demo --name Other --add-mode 2560x1440@75 -o new --json
	equal "$(grep -c Other err)" 1
	equal "$(grep -c 2560 err)" 1
	json '(.changes | any(.field == "Name")) and (.fields | any(.field == "name"))'
}

test_a_rate_that_would_read_as_another_is_refused() {
	ddctool create --port dp --add-mode 1080p60 -o dp 2>err
	expect 2 edit dp --set range_limits.min_vertical_hz=300
	has err 'would read as 45'
	expect 2 edit dp --set range_limits.min_horizontal_khz=300
	expect 2 edit dp --set range_limits.max_vertical_hz=300 --set revision=3
	expect 0 edit dp --set range_limits.min_vertical_hz=300 --set range_limits.max_vertical_hz=360 -o fast
	shows fast '.range_limits | .min_refresh_hz == 300 and .max_refresh_hz == 360'
	expect 2 edit fast --set range_limits.max_vertical_hz=200
}

test_no_option_undoes_the_port() {
	ddctool create --port hdmi --add-mode 1080p60 -o tv 2>err
	expect 7 edit tv --port dvi --hdr 400
	has err 'needs HDMI'
	expect 7 edit tv --audio stereo --port dvi
	expect 7 edit tv --physical-address 1.0.0.0 --port dvi
	ddctool create --port dp --add-mode 1080p60 -o dp 2>err
	expect 7 edit dp --grow --add-mode 4k60,yuv420 --port dvi
	expect 0 edit tv --hdr 400 --port dp
}

test_an_established_timing_that_linux_misreads_gets_a_descriptor() {
	ddctool create --port dp --add-mode 1080p60 -o dp 2>err
	expect 0 edit dp --add-mode 1152x870@75 -o new
	has err 'Mode added: 1152x870 at 75.06 Hz'
}

run_tests_strictly
