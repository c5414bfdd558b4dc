#!/usr/bin/env bash
# Firmware images, edits in place, Windows overrides, and damage that a checksum hides.
. "$(dirname "$0")/../support/lib.sh"

# Two EDIDs, a copy of the first, and a header that is only code.
firmware() {
	mksample edid 1 1 >one
	mksample edid 2 2 >two
	{ mksample noise 1024; head -c 8 one; mksample noise 2001 2; cat one two; mksample noise 999 3; cat one; mksample blank 500; } >fw
}

seal() { ddctool edit "$1" --repair -f bin -o "$1" 2>/dev/null; }

# sealed_poke FILE OFFSET HEX: damage, with the block's checksum made to fit.
sealed_poke() {
	local last=$(($2 | 127))
	poke "$1" $last "$(printf %02x $((($(od -An -j$last -N1 -tu1 "$1") + $(od -An -j$(($2)) -N1 -tu1 "$1") - 0x$3) & 255)))"
	poke "$@"
}

test_each_edid_of_an_image_is_listed() {
	firmware
	expect 2 info fw --json
	json '[.edids[] | [.offset, .size]] == [[3033, 128], [3161, 256], [4416, 128]]'
	has err '^2: .*serial 2 .*256 bytes, digital, 1920x1080 at 60 Hz \(offset 0xc59\)'
	expect 0 convert fw --index 2
	same out two
	od -Ax -tx1 fw >dump
	expect 0 convert dump --index 2
	same out two
}

test_an_image_keeps_all_but_its_edid() {
	firmware
	cp fw old
	expect 2 edit fw --serial 5 -o fw
	expect 0 edit fw --serial 5 --index 3 --keep-image -o copy
	has err 'checksum of its own'
	ln -s fw link
	expect 0 edit fw --serial 5 --index 3 -o link
	same fw copy
	equal "$(differences old fw | awk '{ print $1 - 1 }' | xargs)" '4428 4543'
	expect 7 edit fw --index 1 --replace two -o fw
	expect 7 convert fw --index 1 -o fw
	mksample edid 2 9 >nine
	expect 0 edit old --index 2 --replace nine --keep-image
	{ head -c 3161 old; cat nine; tail -c +3418 old; } | same - out
}

test_padding_and_repeats_stay() {
	mksample edid 1 1 >one
	mksample edid 1 5 >five
	cat one one >twice
	expect 0 edit twice --serial 5 -o twice
	cat five five | same - twice
	cat one <(mksample blank 128) >padded
	# shellcheck disable=SC2094
	expect 0 edit - --serial 5 -o padded <padded
	cat five <(mksample blank 128) | same - padded
}

test_text_stays_the_form_that_it_was() {
	local format
	mksample edid 2 1 >old
	mksample edid 2 5 >new
	for format in hex c ihex srec base64 inf reg; do
		ddctool convert old -f $format --reg-key 'DISPLAY\DDC2026\1&2' -o text
		expect 0 edit text --serial 5 -o text
		ddctool convert new -f $format --reg-key 'DISPLAY\DDC2026\1&2' | same - text
	done
	dress() { ddctool convert "$1" -f c | sed '1s/.*/#include "x.h"\nstatic u8 panel[] = { \/* ours *\//'; }
	dress old >text
	expect 0 edit text --serial 5 -o text
	dress new | same - text
	ddctool convert old -f hex | sed 's/^/(II) modeset(0): /' | tee log >text
	expect 7 edit text --serial 5 -o text
	same text log
	expect 0 edit text --serial 5 -o text -f bin
	same text new
}

test_records_of_firmware_are_patched() {
	command -v srec_cat >/dev/null || skip 'srecord is not installed'
	firmware
	srec_cat fw -binary -offset 0x18000 -o fw.hex -intel
	expect 0 edit fw.hex --index 2 --serial 5 -o fw.hex
	expect 0 edit fw --index 2 --serial 5 -o fw
	srec_cat fw.hex -intel -offset -0x18000 -o - -binary | same - fw
}

test_windows_overrides() {
	ddctool edit sim:demo --name $'"5%;],\\' -o edid
	expect 0 convert edid -f inf -o edid.inf
	has edid.inf '^Name="""5%%;\],\\ \(EDID override\)"'
	has edid.inf 'MONITOR\\DDC2026'
	expect 2 convert edid -f reg
	expect 2 convert edid -f reg --reg-key $'DISPLAY\\A\\1]\n[-HKEY_X'
	expect 0 convert edid -f reg --reg-key 'DISPLAY\DDC2026\5&1&UID1' -o edid.reg
	has edid.reg '^\[HKEY_LOCAL_MACHINE\\SYSTEM\\CurrentControlSet\\Enum\\DISPLAY\\DDC2026\\5&1&UID1\\Device Parameters\\EDID_OVERRIDE\]'
	iconv -t UTF-16 edid.reg >wide.reg
	expect 0 convert wide.reg -f reg
	same out edid.reg
	expect 0 diff edid.inf edid
	expect 0 diff edid.reg edid
}

test_structure_is_checked_behind_a_good_checksum() {
	local offset value kind at
	while read -r offset value kind at; do
		mksample edid 2 >./edid
		sealed_poke edid "$offset" "$value"
		expect 0 info edid --json
		json "any(.findings[]; .kind == \"$kind\" and .offset == $((at)) and (.fatal | not))"
	done <<-'END'
		0x8e ff cta-length 0x8e
		0x82 02 cta-offset 0x82
		0xfe 01 cta-padding 0xfe
		0x5c 01 descriptor 0x5c
		0x58 00 descriptor-padding 0x58
		0x71 ff range 0x71
		0x37 00 timing 0x36
		0x41 c0 timing 0x39
		0x10 36 week 0x10
	END
	sealed_poke edid 0x12 00
	expect 3 info edid
	has out 'Linux discards'
	mksample edid 2 >./edid
	poke edid 0xa0 77
	expect 3 info edid --json
	json '.findings[0] | .fatal and .linux_tolerates'
}

test_repair_seals_nothing_that_is_shifted() {
	local lost
	mksample edid 2 >./edid
	for lost in 20 40 70 100 118; do
		{ head -c $lost edid; tail -c +$((lost + 2)) edid; printf '\377'; } >shifted
		expect 3 edit shifted --repair
		lacks out .
	done
}

test_repair_writes_no_block_off() {
	mksample edid 2 >./edid
	head -c 128 edid >base
	poke base 0x14 7f
	expect 3 convert base -f hex -o log
	expect 3 edit log --repair
	equal "$(od -An -j126 -N1 -tu1 out | xargs)" 1
	cp edid chip
	sealed_poke chip 126 00
	expect 0 edit sim:24c02,file=chip --repair
	same out edid
}

test_repair_keeps_the_block_map_right() {
	mksample edid 2 >two
	{ head -c 128 two; printf '\360\2\160'; head -c 125 /dev/zero; tail -c 128 two; mksample blank 128; } >./edid
	poke edid 126 03
	seal edid
	equal "$(od -An -j128 -N3 -tx1 edid | xargs)" 'f0 02 00'
	expect 0 info edid --json
	json '.findings == [] and .size == 384'
	sealed_poke edid 129 70
	expect 0 info edid --json
	json '.findings[0] | .kind == "block-map" and .offset == 129'
}

test_the_shared_cases() {
	local cases=${DDCTOOL_CASES:-}
	[ -n "$cases" ] || skip 'DDCTOOL_CASES is not set'
	expect 2 info "$cases/firmware.bin" --json
	json '[.edids[].offset] == [6656, 11063]'
	expect 0 info "$cases/cta-block-overrun.bin" --json
	json "any(.findings[]; .offset == $(differences "$cases"/{two,cta-block-overrun}.bin | awk 'NR == 1 { print $1 - 1 }'))"
	expect 3 info "$cases/version-zero.bin"
	expect 3 edit "$cases/shifted.bin" --repair
	lacks out .
	expect 3 edit "$cases/first-block-only.txt" --repair
}

test_an_inf_file_matches_the_monitor_as_it_is() {
	expect 0 edit sim:demo --maker ABC --product 1 -f inf
	has out 'MONITOR.DDC2026'
	expect 0 convert sim:demo -f inf --reg-key 'DISPLAY\DEL40F7\5&1a2b&0&UID4353'
	has out 'MONITOR.DEL40F7'
}

run_tests_strictly
