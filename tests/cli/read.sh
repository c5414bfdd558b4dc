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

# replaces FILE CODE ARGUMENT...: the command replaces FILE, and leaves a copy of it.
replaces() {
	local file=$1 code=$2
	shift 2
	cp "$file" before
	expect "$code" "$@" -o "$file" --json
	has err "$file held a valid EDID"
	same before "$(jq -r .output_backup out)"
	exits_with 1 cmp -s before "$file"
}

test_invalid_bytes_replace_a_valid_file_only_after_a_backup() {
	local format
	mksample edid 1 >good
	for format in bin hex c ihex srec base64 inf yaml; do
		ddctool convert good --format $format -o "good.$format"
		replaces "good.$format" 3 read sim:24c02
	done
	cp good file
	replaces file 0 read sim:24c02 --raw
	cp good bad
	poke bad 0x20 55 aa
	cp good file
	replaces file 3 dump-ddc1 sim:24lcs21,file=bad
	cp good file
	replaces file 3 convert bad
	{ ddctool convert good --format hex && echo next && ddctool read sim:demo --format hex; } >two
	replaces two 3 read sim:24c02

	cp good file
	XDG_STATE_HOME=$PWD/good expect 7 read sim:24c02 -o file
	same good file
}

test_no_backup_where_no_valid_edid_is_lost() {
	mksample edid 1 >chip
	cp chip file
	expect 0 read sim:24c01,file=chip --raw -o file
	expect 0 read sim:demo -o file
	expect 3 read sim:24c02 -o blank
	expect 3 read sim:24c02 -o blank
	[ ! -e state ]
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

run_tests_strictly
