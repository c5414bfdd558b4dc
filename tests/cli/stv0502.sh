#!/usr/bin/env bash
. "$(dirname "$0")/../support/lib.sh"

chip=sim:stv0502,file=registers
registers() { od -An -tx1 registers | tr -d ' '; }

test_fields_do_not_disturb_one_another() {
	expect 0 stv0502 set $chip gain=12.5 black-level=21 mic-agc=on
	equal "$(registers)" 5e1501
	expect 0 stv0502 set $chip test-mode=adc-in
	expect 0 stv0502 set $chip high-gain=on
	expect 0 stv0502 set $chip black-level=0
	equal "$(registers)" 5ee001
	expect 0 stv0502 get $chip gain reg1
	equal "$(xargs <out)" 'gain=24.52 reg1=0xe0'
	expect 0 stv0502 reset $chip --json
	json '.gain_db == 6 and .black_level == 16 and .mic_agc == false and .test_mode == "off"'
	equal "$(registers)" 001000
}

test_the_datasheets_gains() {
	local pair
	for pair in 6:00 6.07:01 7.12:10 7.19:11 23.63:fe 23.7dB:ff; do
		expect 0 stv0502 set $chip "gain=${pair%:*}" black-level=1
		equal "$(registers)" "${pair#*:}0100"
	done
	expect 0 stv0502 set $chip gain=35.7
	equal "$(registers)" ff2100
}

test_nothing_is_sent_unless_all_is_right() {
	local bad
	for bad in gain=5.9 gain=36 gain=nan gain= black-level=32 test-mode=1 reg0=256 volume=1 gain \
		'gain=7 gain-code=1' 'gain=7 high-gain=on' reg2=0; do
		# shellcheck disable=SC2086
		expect 2 stv0502 set $chip mic-agc=on $bad
	done
	expect 2 stv0502 get $chip volume
	[ ! -e registers ]
}

test_an_absent_chip_is_no_reading() {
	expect 4 stv0502 get sim:stv0502,absent=1
	expect 4 stv0502 get sim:stv0502,sdata=0
	expect 4 stv0502 set sim:stv0502,absent=1 reg0=255
	expect 4 stv0502 reset sim:stv0502,absent=1
	expect 0 stv0502 set $chip reg0=255 reg1=255 reg2=255
	expect 4 stv0502 get $chip
	has err 'registers hold 0xff'
	equal "$(registers)" ffffff
	expect 0 stv0502 set $chip reg0=1
	equal "$(registers)" 01ffff
}

test_a_bus_with_no_pull_up() {
	expect 0 stv0502 set $chip,sdata=open reg0=0x81 --json
	json '.simulator | .timing_violations + .contentions == 0'
	equal "$(registers)" 811000
	expect 0 stv0502 reset $chip,sdata=open
	equal "$(registers)" 001000
	expect 4 stv0502 get sim:stv0502,sdata=open,absent=1
}

test_polarity_and_timing() {
	local speed
	for speed in 10k 1M; do
		expect 0 stv0502 set sim:stv0502 reg0=0x55 --speed $speed --json
		json '.simulator | .timing_violations + .contentions == 0'
		expect 0 stv0502 reset sim:stv0502,read-bit=0 --invert-rw --speed $speed --json
		json '.simulator | .timing_violations + .contentions == 0'
	done
	expect 4 stv0502 reset sim:stv0502,read-bit=0
	has err invert-rw
}

test_whatever_may_have_written_says_so() {
	local command
	for command in "stv0502 get $chip --invert-rw" "stv0502 get $chip,read-bit=0" "probe $chip,read-bit=0" \
		"stv0502 set $chip,read-bit=0 gain=7" "stv0502 set $chip gain=7 --invert-rw"; do
		expect 0 stv0502 reset $chip
		# shellcheck disable=SC2086
		expect 4 $command
		has err 'may have changed'
		[ "$(registers)" != 001000 ]
	done
	expect 0 stv0502 reset $chip
	expect 0 stv0502 get $chip
	[ ! -s err ]
	expect 0 stv0502 get $chip,read-bit=0,sdata=open --invert-rw
	has err 'no pull-up.*may have changed'
}

test_a_reset_with_the_wrong_polarity_leaves_the_power_on_values() {
	expect 4 stv0502 reset $chip --invert-rw
	equal "$(registers)" 001000
	expect 4 stv0502 reset $chip,read-bit=0
	equal "$(registers)" 001000
}

test_the_test_for_a_chip_puts_back_what_it_found() {
	expect 0 stv0502 set $chip black-level=0 mic-agc=on
	expect 0 stv0502 set $chip,sdata=open reg0=5
	equal "$(registers)" 050001
}

run_tests_strictly
