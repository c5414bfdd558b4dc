#!/usr/bin/env bash
. "$(dirname "$0")/../support/lib.sh"

test_mistakes_are_named() {
	expect 2
	expect 2 raed sim:demo
	has err "did you mean 'read'"
	expect 2 read
	has err 'TARGET is missing'
	expect 2 read sim:demo extra
	expect 2 read sim:demo --form hex
	expect 2 read sim:demo --yes
	expect 2 read sim:demo --format
	expect 2 read sim:demo --format png
	expect 2 read sim:demo --chip 24c99
	expect 2 read sim:demo --speed 2M
	expect 2 read sim:24c99
	expect 2 read sim:demo,colour=red
	has err "unknown key 'colour'"
	expect 2 read sim:demo,wp=2
	expect 2 read sim:demo,page=0
	expect 2 read ''
	expect 4 read /dev/null
}

test_options_stand_anywhere() {
	expect 0 --format hex read sim:demo
	mv out first
	expect 0 read -fhex -- sim:demo
	same out first
	expect 0 read sim:demo --format=hex
	same out first
}

test_failures_are_json_too() {
	expect 2 read --nonsense --json
	json '.ok == false and .exit_code == 2 and .json_version == 1'
	expect 2 --json read $'sim:\xff\e[31m'
	json '.error.message | test("unknown chip")'
	lacks err $'\e'
}

test_version() {
	expect 0 --version
	has out '^ddctool [0-9]+\.[0-9]+'
}

test_swapped_operands() {
	local words
	mksample edid 1 >file
	while read -ra words; do
		expect 2 "${words[@]}"
		has err 'operands are swapped'
	done <<-END
		write file sim:24c02,file=chip --yes
		write - sim:24c02,file=chip --yes
		verify file sim:demo
		override set file HDMI-A-99 --dry-run
		program sim:24c02,file=chip file --ledger db --serials 1-9 --yes
		program sim:24c02,file=chip sim:24c02 file --ledger db --serials 1-9 --yes
		program 998+999 file --ledger db --serials 1-9 --yes
		audit --ledger sim:24c02 file
	END
	[ ! -e chip ]
	[ ! -e db ]
	# A file may have a target's name.
	cp file 3
	expect 0 write sim:24c02,file=chip 3 --yes
	expect 0 verify sim:24c02,file=chip 3
}

test_the_commands_of_ddcutil_point_to_it() {
	local words
	for words in 'getvcp 10' 'setvcp 10 50' detect capabilities '--bus 3 getvcp 10' '-d 1 setvcp 60 0x11' 'detect --help'; do
		# shellcheck disable=SC2086
		expect 2 $words
		has err "^hint: try 'ddcutil [a-z]+'"
	done
}

test_the_options_of_edit_are_grouped() {
	expect 0 edit --help
	equal "$(grep -A1 '^Modes:' out | grep -o -- '--[a-z-]*')" --add-mode
	equal "$(sed -n '/^Buses/,/^$/s/^  \(-., \|    \)\(--[a-z]*\) .*/\2/p' out | xargs)" '--chip --pins --speed --trace --log --force'
	equal "$(grep ':$' out | tail -n 2 | cut -c 1-5 | xargs)" 'Buses Examp'
}

test_the_hint_for_a_protected_chip_starts_with_the_command() {
	ddctool read sim:demo -o new.bin
	expect 5 write sim:24c02,wp=1 new.bin --yes
	has err '^hint: sudo ddctool override set CONNECTOR new.bin$'
	has err '^      That command has Linux use the file instead\.$'
}

test_a_full_disk_is_an_error() {
	local status=0
	ddctool read sim:demo >/dev/full 2>err || status=$?
	equal "$status" 1
	expect 1 read sim:demo -o /dev/full
	has err 'No space'
}

run_tests_strictly
