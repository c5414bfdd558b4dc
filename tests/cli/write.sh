#!/usr/bin/env bash
. "$(dirname "$0")/../support/lib.sh"

prepare() {
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	cp old chip
}

test_a_write_is_backed_up_and_can_be_undone() {
	prepare
	expect 0 write sim:24c02,file=chip new --yes --json
	same chip new
	json '.old.serial == 1 and .new.serial == 2 and .verified and .simulator.write_cycles == 2'
	same "$(jq -r .backup out)" old
	restore
	same chip old
	equal "$(find state/ddctool -type f | wc -l)" 2
}

test_under_sudo_the_printed_restore_command_has_sudo() {
	prepare
	SUDO_UID=1000 expect 0 write sim:24c02,file=chip new --yes --json
	has err '^to undo: sudo ddctool write '
	json '.restore_command | startswith("ddctool write ")'
}

test_one_byte_is_counted_in_the_singular() {
	prepare
	cp old one
	printf '\1' | dd of=one bs=1 seek=20 conv=notrunc status=none
	expect 0 write sim:24c02,file=chip one --raw --dry-run
	has err '^plan: 1 byte differs; 1 write cycle$'
}

test_a_blank_chip_has_no_backup() {
	prepare
	expect 0 write sim:24c02,file=fresh - --yes <new
	same fresh new
	[ ! -e state ]
}

test_no_backup_no_write() {
	prepare
	echo precious >taken
	expect 7 write sim:24c02,file=chip new --yes --backup taken
	has taken precious
	XDG_STATE_HOME=$PWD/taken expect 7 write sim:24c02,file=chip new --yes
	same chip old
}

test_confirmation() {
	prepare
	expect 7 write sim:24c02,file=chip new
	expect 0 write sim:24c02,file=chip new --dry-run
	has out 'would write 0x0c-0x0c'
	echo n | script -qc 'ddctool write sim:24c02,file=chip new' /dev/null >out
	has out 'not confirmed'
	same chip old
	echo y | script -qec 'ddctool write sim:24c02,file=chip new' /dev/null >out
	same chip new
}

test_an_invalid_file_needs_raw() {
	prepare
	poke new 40 77
	expect 3 write sim:24c02,file=chip new --yes
	same chip old
	expect 0 write sim:24c02,file=chip new --yes --raw
	same chip new
}

test_what_is_not_a_monitors_needs_force() {
	local kind
	mksample edid 2 >new
	for kind in 'spd 2' 'spd 3' 'spd 4' 'spd 5' 'noise 256'; do
		# shellcheck disable=SC2086
		mksample $kind | tee old >chip
		expect 7 write sim:24c02,file=chip new --yes
		same chip old
		expect 0 write sim:24c02,file=chip new --yes --force
		restore
		same chip old
	done
}

test_a_damaged_edid_needs_no_force() {
	prepare
	poke chip 0 12 34 56 78 9a bc de f0
	cp chip old
	expect 0 write sim:24c02,file=chip new --yes
	restore
	same chip old
}

test_the_restore_command_survives_any_name() {
	local name=$'it\'s $(a) "chip"\e[2J'
	prepare
	mv chip "$name"
	expect 0 write "sim:24c02,file=$name" new --yes --backup "$name.old"
	lacks err $'\e'
	restore
	same "$name" old
}

test_messages_never_reach_the_chip() {
	prepare
	ddctool write sim:24c02,file=chip new --yes <&- >&- 2>&-
	same chip new
}

test_a_signal_leaves_old_or_new() {
	local number at
	prepare
	for number in 1 2 15; do
		for at in 1 4 5 8 10; do
			cp old chip
			if ddctool write "sim:24c02,file=chip,fault=signal,number=$number,at=$at" new -y 2>err; then
				same chip new
			else
				equal $? 1
				has err 'interrupted; nothing changed'
				same chip old
			fi
		done
		same chip new
	done
}

test_a_chip_that_goes_away_is_restored_by_the_printed_command() {
	prepare
	expect 9 write sim:24c02,file=chip,fault=unplug,at=12 new --yes
	has err '^hint: .*ddctool write .* --raw'
	restore
	same chip old
}

test_a_simulator_file_that_cannot_be_saved_is_no_success() {
	prepare
	expect 9 write sim:24c02,file=nowhere/chip new --yes
}

test_a_blank_chip_that_was_cut_off_can_be_written_again() {
	local chip at
	mksample edid 1 >new
	for chip in 24c02 st24lc21; do
		for ((at = 10; at < 40; at += 2)); do
			rm -f chip
			expect 9 write "sim:$chip,file=chip,fault=unplug,at=$at" new --yes
			expect 0 write sim:$chip,file=chip new --yes
		done
	done
}

run_tests_strictly
