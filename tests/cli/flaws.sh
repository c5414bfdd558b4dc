#!/usr/bin/env bash
# EDIDs with right checksums that do not work, and guesses that are safe to try.
. "$(dirname "$0")/../support/lib.sh"

# variant FILE OPTION...: a sound HDMI monitor, after those edits.
variant() {
	ddctool create --port hdmi --add-mode 1920x1080@60 --add-mode 1280x720@60 --audio stereo -o sound 2>err
	ddctool edit sound "${@:2}" -o "$1" 2>err || fail "$(cat err)"
}

poke() { printf '%b' "\\x$3" | dd of="$1" bs=1 seek=$(($2)) conv=notrunc status=none; }

# flawed FILE KIND: only --strict refuses it, and the cure that is named works.
flawed() {
	local cure
	expect 0 info "$1"
	has out '^Flaw:'
	expect 3 info "$1" --strict --json
	json ".valid and any(.flaws[]; .kind == \"$2\") and any(.findings[]; .kind == \"$2\")"
	cure=$(jq -r ".flaws[] | select(.kind == \"$2\") | .cure // empty" out)
	case $2 in
	cta-offset | cta-length | cta-block-size | impossible-timing | desktop-parser | displayid-timings | stereo-mode)
		empty "$cure"
		return
		;;
	esac
	[ -n "$cure" ] || fail "no cure is named for $2"
	# shellcheck disable=SC2086
	expect 0 edit "$1" ${cure/WIDTHxHEIGHT@HZ/1920x1080@60} -o cured
	expect 0 info cured --strict
}

# with_extension FILE YAML: a DisplayPort monitor with that extension.
with_extension() {
	printf 'edid_yaml: 1\nmaker: DDC\nrevision: 4\ninput: {digital: true}\ndescriptors: [{timing: 1920x1080@60}]\nextensions: [%s]\n' \
		"$2" | ddctool convert - -o "$1"
}

test_sound_edids_pass() {
	variant new --name Sound
	expect 0 info new --strict --json
	json '.flaws == []'
	expect 0 info sim:demo --strict
}

test_each_flaw_is_named_and_its_cure_works() {
	variant new --set 0x14=0
	flawed new analog-hdmi
	variant new --set revision=2
	flawed new old-revision
	variant new --set 0x81=1
	flawed new cta-revision
	variant new --set 0x82=2
	flawed new cta-offset
	variant new --set 0x82=6
	flawed new cta-length
	variant new --set 0x3a=0
	flawed new impossible-timing
	variant new --set 0x47=0x3e
	flawed new stereo-timing
	with_extension new '{cta: {revision: 3, data: [{audio: [{format: lpcm, channels: 2}]}, {speakers: [FC]}]}}'
	flawed new no-front-speakers
	with_extension new '{cta: {revision: 3, data: [{other: {tag: 6, raw: {1: 03 0c 00}}}]}}'
	ddctool edit new --set 0x84=0x63 -o new 2>err
	flawed new hdmi-length
	with_extension new '{cta: {revision: 3, data: [{other: {tag: 6, raw: {1: 01}}}]}}'
	ddctool edit new --set 0x84=0x81 -o new 2>err
	flawed new desktop-parser
	with_extension new '{displayid: {version: 2, data: [{other: {tag: 0x70, raw: {3: 01 02 03}}}]}}'
	ddctool edit new --set 0x85=0x22 -o new 2>err
	flawed new displayid-timings
	with_extension new '{displayid: {version: 2, data: [{cta_data: {data: [{hdr_static: {transfer: [pq], max_luminance_nits: 400}}]}}]}}'
	flawed new hdr-in-displayid
	printf 'edid_yaml: 1\nmaker: DDC\nrevision: 4\ndescriptors: [{name: Empty}]\n' | ddctool convert - -o new
	flawed new no-mode
}

test_what_else_linux_skips() {
	local block
	variant new --add-mode 1400x1000@61
	ddctool edit new --set 0x59=0x3e -o new 2>err
	flawed new stereo-mode
	for block in 'd8 5d c4 01 78 00:0x66' '79 00 00 01 78 00:0xe6' '06 05:0xe2' '00 4a 00:0xe3'; do
		with_extension new "{cta: {revision: 3, data: [{other: {tag: 6, raw: {1: ${block%:*}}}}]}}"
		ddctool edit new --set "0x84=${block#*:}" -o new 2>err
		flawed new cta-block-size
	done
}

# Two changes that cancel out in the block's checksum, one of them outside the section.
test_displayid_has_a_checksum_of_its_own() {
	with_extension new '{displayid: {version: 2}}'
	poke new 0x84 01
	poke new 0xfe ff
	flawed new displayid-checksum
}

test_commands_that_install_it_warn() {
	variant new --set 0x14=0
	expect 0 repair new -o repaired
	same new repaired
	has err 'marked analog.*ddctool edit --set'
	lacks err 'intact'
	expect 0 write sim:24c02,file=chip new --yes
	has err 'warning: new: .*marked analog'
	expect 0 write sim:24c02,file=chip sound --yes
	lacks err 'warning'
}

test_a_guess_restores_a_byte_of_the_first_timing() {
	local at
	variant new --serial 77
	for at in 0x37 0x38 0x3a 0x3b 0x3d 0x47; do
		cp new broken
		poke broken $at 00
		expect 3 repair broken --guess -o guess
		same guess new
		lacks err 'serial'
	done
}

test_a_timing_beyond_repair_gives_way_to_a_listed_mode() {
	variant broken --add-mode vic:16
	poke broken 0x3a 00
	poke broken 0x3d 00
	expect 3 repair broken --guess -o guess
	expect 0 info guess --strict --json
	json '.linux.modes[0] | .width == 1920 and .height == 1080 and .refresh_hz == 60'
	printf 'edid_yaml: 1\nmaker: DDC\nrevision: 4\ndescriptors: [{timing: 1920x1080@60}]\n' | ddctool convert - -o broken
	poke broken 0x3a 00
	poke broken 0x3d 00
	expect 3 repair broken --guess -o none
	has err 'no usable guess'
	[ ! -e none ] || fail 'a guess was delivered'
}

test_a_listed_mode_keeps_the_size_of_the_timing_that_it_replaces() {
	variant broken --add-mode vic:16
	poke broken 0x3a 00
	poke broken 0x3d 00
	expect 3 repair broken --guess -o guess
	cmp -i $((0x42)) -n 3 broken guess || fail 'the size has changed'
}

# stray SERIAL: four stray bytes push the end of the serial's descriptor out of the block.
stray() {
	local n
	mkdir -p donors
	for n in 1 2 3 4 5 6 unit; do
		printf 'edid_yaml: 1\nmaker: DDC\nproduct: 7\nrevision: 4\ndescriptors: [{timing: 1920x1080@60}, {timing: 1280x720@60}, {name: Stray}, {serial_text: "%s"}]\n' \
			"$([ $n = unit ] && echo "$1" || echo "D$n")" | ddctool convert - -o donors/$n
	done
	mv donors/unit unit
	{ head -c 56 unit; printf '\x3a\x3a\x3a\x3a'; tail -c +57 unit; } | head -c 128 >broken
}

test_a_serial_that_was_pushed_out_is_not_invented() {
	stray AB12
	expect 0 repair broken --library donors -o repaired
	same repaired unit
	stray AB1234567890X
	expect 3 repair broken --library donors -o repaired
}

run_tests_strictly
