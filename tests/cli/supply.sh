#!/usr/bin/env bash
# Switching a socket off: chips with a second supply, and scalers that answer from RAM.
. "$(dirname "$0")/../support/lib.sh"

drawn=vcc=gpio,pull-ups=switched,buffer=1
station=(--ledger ledger --serials 1-99 --yes)

# The host's lines in chip.state are scl, sda, vclk, wp and vcc: 0 low, 1 high, 2 released.

test_a_good_capture_is_kept_where_switching_off_ends_ddc1() {
	local run
	mksample edid 1 >chip
	for run in 1 2; do
		expect 0 dump-ddc1 "sim:st24lc21,file=chip,start-bit=333,$drawn,second-supply=1,lines=keep" -o $run
		same $run chip
	done
}

test_a_damaged_capture_is_delivered_although_the_power_cycle_ends_ddc1() {
	mksample edid 1 >chip
	poke chip 0x30 77
	expect 3 dump-ddc1 "sim:st24lc21,file=chip,start-bit=333,$drawn,second-supply=1" -o copy
	same copy chip
	has err 'second supply'
}

test_wp_stays_high_while_a_24c02_answers() {
	local keys chip=sim:24c02,file=chip,wp=gpio,vcc=gpio,lines=keep
	mksample edid 2 >new
	for keys in second-supply=1 second-supply=1,first-nack=1 second-supply=0; do
		rm -f chip chip.state
		expect 0 program new "$chip,$keys" --chip 24c02 "${station[@]}"
		has chip.state '^host 0 0 . 1 0$'
		expect 0 audit "$chip,$keys" --chip 24c02 --ledger ledger
		has chip.state '^host 0 0 . 1 0$'
	done
	# With no part named, the polarity is unknown.
	expect 0 audit "$chip" --ledger ledger
	lacks chip.state '^host . . . 0'
}

test_a_24c02_that_cannot_be_asked_ends_protected() {
	local chip=sim:24c02,file=chip,wp=gpio,vcc=gpio,pull-ups=switched,second-supply=1,lines=keep
	mksample edid 2 >new
	expect 0 program new $chip --chip 24c02 "${station[@]}"
	expect 5 write $chip,wp=unnamed new --yes
}

test_a_socket_without_a_second_supply_ends_dead() {
	mksample edid 2 >new
	expect 0 program new "sim:24c02,file=chip,wp=gpio,$drawn,lines=keep" --chip 24c02 "${station[@]}"
	has chip.state '^host . . . 2 0$'
	has chip.state '^level 0 0 0 0 0$'
}

test_ddc1_without_scl_after_a_station() {
	local keys
	mksample edid 1 >new
	for keys in vcc=gpio $drawn; do
		rm -f chip chip.state
		expect 0 program new "sim:st24lc21,file=chip,$keys,lines=keep" "${station[@]}"
		expect 0 dump-ddc1 "sim:st24lc21,file=chip,$keys,lines=keep,scl=unnamed" -o copy
		same copy chip
	done
}

test_the_trace_shows_the_power_up() {
	mksample edid 1 >new
	expect 0 program new sim:st24lc21,file=chip,lines=keep "${station[@]}"
	expect 0 read sim:st24lc21,file=chip,lines=keep --trace trace.vcd
	equal "$(grep -xE '[01]e' trace.vcd | xargs)" '0e 1e'
	equal "$(grep -xE '1[abe]' trace.vcd | sed -n 1,3p | xargs)" '1e 1b 1a'
}

test_write_says_how_to_confirm_bytes_in_ram() {
	local command
	mksample edid 2 >'new one'
	expect 0 write sim:24c02,file=chip,ram=1 'new one' --yes --json
	json '.verified and .maybe_unsaved'
	has err 'may not be saved yet'
	command=$(sed -n 's/.*confirm with: ddctool //p' err)
	eval "expect 6 $command"
	expect 0 write sim:24c02,file=chip,ram=1,save-ms=1250 'new one' --yes
	eval "expect 0 $command"
}

test_an_eeprom_gets_no_such_note() {
	local keys
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	for keys in write-us=1000 write-us=10000 write-us=20000 adapter=ch341 adapter=smbus; do
		cp old chip
		expect 0 write sim:24c02,file=chip,$keys new --yes --json
		json '.maybe_unsaved | not'
		lacks err saved
	done
}

test_one_nack_is_no_write_cycle() {
	local at
	mksample edid 2 >new
	for at in {3..20}; do
		expect 0 write "sim:24c02,ram=1,fault=nack,at=$at" new --yes --json
		json .maybe_unsaved
	done
}

test_program_fails_a_scaler_that_forgets() {
	local keys
	mksample edid 2 1 >new
	mksample edid 2 0 >old
	for keys in vcc=gpio $drawn $drawn,save-ms=2500; do
		cp old chip
		expect 6 program new "sim:24c02,file=chip,ram=1,$keys" "${station[@]}"
		has out '^FAIL .*old bytes are back'
		same chip old
	done
	expect 0 ledger list ledger
	has out '^0 passed, 3 failed'
}

test_program_passes_a_scaler_that_saves() {
	local keys
	mksample edid 2 >new
	for keys in save-ms=1250 save-ms=1950 save-ms=1250,first-nack=1,power-up-pointer=77; do
		rm -f chip
		expect 0 program new "sim:24c02,file=chip,ram=1,$drawn,$keys" "${station[@]}" --json
		json '.maybe_unsaved | not'
		lacks err proven
		expect 0 audit sim:24c02,file=chip,ram=1 --ledger ledger
	done
}

test_program_says_when_nothing_was_proven() {
	local keys
	mksample edid 2 >new
	for keys in vcc=gpio,second-supply=1 vcc=1 "$drawn",second-supply=1{,\,adapter=smbus} \
		"$drawn,second-supply=1,fault="{errno,flip-in,flip-out,short}",at="{41..58}; do
		expect 0 program new "sim:24c02,ram=1,$keys" "${station[@]}" --json
		json '.maybe_unsaved and .inputs[0].maybe_unsaved'
		has err 'nothing was proven'
	done
	expect 0 ledger list ledger
	has out 'pass .*may not be saved'
}

test_a_second_run_does_not_pass_what_the_first_left_unsaved() {
	local chip=sim:24c02,file=chip,ram=1,lines=keep
	mksample edid 2 >new
	expect 0 program new $chip "${station[@]}"
	expect 6 program new $chip,vcc=gpio "${station[@]}"
}

test_a_capture_that_cannot_be_written_is_kept() {
	mksample edid 1 >chip
	expect 1 dump-ddc1 sim:st24lc21,file=chip -o nowhere/copy
	same chip "$(sed -n 's/.*saved in //p' err)"
}

test_a_blank_read_does_not_destroy_a_capture() {
	expect 0 dump-ddc1 sim:demo -o capture
	cp capture before
	expect 3 read sim:24c02 -o capture
	same before "$(sed -n 's/^backup: //p' err)"
}

test_a_loop_sees_a_chip_that_ignores_its_first_access() {
	mksample edid 2 >new
	timeout 60 ddctool program new "sim:24c02,$drawn,first-nack=1" "${station[@]}" --loop --count 1 >out
	has out '^PASS'
}

run_tests_strictly
