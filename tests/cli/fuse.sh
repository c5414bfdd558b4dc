#!/usr/bin/env bash
. "$(dirname "$0")/../support/lib.sh"

chip=(--chip 24lcs21 --yes)

test_the_fuse_is_never_a_surprise() {
	mksample edid 1 >new
	expect 7 write sim:24lcs21,file=chip new "${chip[@]}"
	expect 2 write sim:24lcs21,file=chip new "${chip[@]}" --set-fuse --keep-fuse
	expect 7 write sim:24c02,file=chip new --yes --chip 24c02 --set-fuse
	[ ! -e chip ]
	printf 'keep\ny\n' | script -qec 'ddctool write sim:24lcs21,file=chip new --chip 24lcs21' /dev/null >out
	cmp -n 127 chip new
	[ ! -e chip.fuse ]
}

test_keep_then_lock_with_proof() {
	mksample edid 1 1 >new
	mksample edid 1 2 >other
	expect 0 write sim:24lcs21,file=chip,wp=0 new "${chip[@]}" --keep-fuse
	expect 6 lock-fuse sim:24lcs21,file=chip,wp=gpio "${chip[@]}" --expect other
	expect 7 lock-fuse sim:24lcs21,file=chip,wp=gpio --chip 24lcs21
	[ ! -e chip.fuse ]
	expect 0 lock-fuse sim:24lcs21,file=chip,wp=gpio "${chip[@]}" --expect new --json
	json '.lock_proven and .fuse_set and .simulator.write_cycles == 1'
	same chip new
	expect 5 write sim:24lcs21,file=chip,wp=0 other "${chip[@]}" --set-fuse
	same chip new
}

test_set_fuse_writes_7f_even_if_it_is_right() {
	mksample edid 1 | tee new >chip
	expect 0 write sim:24lcs21,file=chip new "${chip[@]}" --set-fuse --json
	json '.simulator | .fuse and .write_cycles == 1'
}

test_a_write_that_shows_nothing_is_not_taken_on_trust() {
	mksample edid 1 | tee new >chip
	expect 5 lock-fuse sim:24lcs21,file=chip,vclk=0 "${chip[@]}"
	expect 0 lock-fuse sim:24lcs21,file=chip,write-us=0 "${chip[@]}"
	has err unproven
	same chip new
	[ -e chip.fuse ]
}

test_what_is_not_fit_to_lock() {
	expect 7 lock-fuse sim:24lcs21 "${chip[@]}"
	has err blank
	mksample edid 1 >chip
	expect 2 lock-fuse sim:24lcs21,file=chip --yes
	expect 7 lock-fuse sim:st24lc21,file=chip --chip st24lc21 --yes
	poke chip 0x40 ff ff ff ff ff ff ff ff
	expect 7 lock-fuse sim:24lcs21,file=chip "${chip[@]}"
	mksample edid 1 >chip
	poke chip 3 00
	expect 7 lock-fuse sim:24lcs21,file=chip "${chip[@]}"
	[ ! -e chip.fuse ]
}

test_a_part_without_a_fuse_fails_the_proof_intact() {
	mksample edid 1 | tee new >chip
	expect 6 lock-fuse sim:st24lc21,file=chip,wp=gpio "${chip[@]}"
	has err 'does not hold'
	same chip new
}

run_tests_strictly
