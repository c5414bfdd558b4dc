#!/usr/bin/env bash
# read, verify, list and chips.
. "$(dirname "$0")/../support/lib.sh"

test_binary_in_a_pipe_and_hex_on_a_terminal() {
	expect 0 read sim:demo
	equal "$(wc -c <out)" 256
	script -qec 'ddctool read sim:demo' /dev/null >out
	has out '^00 ff ff ff ff ff ff 00 '
}

test_invalid_contents_are_delivered() {
	mksample edid 2 >chip
	poke chip 40 77
	expect 3 read sim:24c02,file=chip
	same out chip
	has err checksum
	expect 3 read --json sim:24c02,file=chip -o copy
	json '.ok == false and .exit_code == 3 and .size == 256 and (.error.message | test("checksum"))'
	same copy chip
}

test_raw_is_unjudged() {
	mksample noise 512 >chip
	expect 0 read sim:cat24c208,file=chip --raw --chip cat24c208
	same out chip
	expect 0 read sim:cat24c208,file=chip --raw --size 384
	equal "$(wc -c <out)" 384
	expect 2 read sim:demo --raw --size 100
}

test_a_failed_read_leaves_the_output_file() {
	echo precious >copy
	expect 4 read sim:24c02,absent=1 -o copy
	has err 'no chip answers'
	has copy precious
}

test_reading_makes_no_simulator_file() {
	expect 3 read sim:24c02,file=chip
	[ ! -e chip ]
}

test_verify() {
	mksample edid 3 >chip
	cp chip file
	expect 0 verify sim:cat24c208,file=chip file
	poke chip 300 00 00
	expect 6 verify sim:cat24c208,file=chip file --json
	json '.match == false and .first_difference == 300'
	head -c 256 file >chip
	expect 6 verify sim:24c02,file=chip file
}

test_list_and_chips() {
	expect 0 list --json
	json '.buses | type == "array"'
	expect 0 chips --json
	json '.chips[] | select(.name == "24lcs21") | .fuse and .size == 128'
}

run_tests
