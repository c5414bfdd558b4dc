#!/usr/bin/env bash
# The STV0502 through /dev/gpiochip0.
. "$(dirname "$0")/board.sh"

chip=gpio:gpiochip0,sclk=5,sdata=6

test_set_get_and_reset() {
	place 24c02
	expect 0 stv0502 set $chip gain=12.5 black-level=21 mic-agc=on
	expect 0 stv0502 set $chip high-gain=on
	shows reg0=94 reg1=53 reg2=1
	expect 0 stv0502 get $chip black-level
	has out '^black-level=21$'
	expect 0 probe $chip
	expect 0 stv0502 reset $chip
	shows reg0=0 reg1=16 reg2=0 violations=0 contentions=0 sdata/host=2
}

test_a_reset_brings_the_bus_back_in_step() {
	local clock
	place 24c02 reg0=7
	for clock in 1 0 1 0 1 0; do
		gpioset gpiochip0 5=$clock
	done
	expect 0 stv0502 reset $chip
	shows reg0=0
}

test_the_other_polarity() {
	place 24c02 read_bit=0
	expect 0 stv0502 set $chip reg0=0x5a --invert-rw
	shows reg0=90 violations=0
}

test_absent() {
	place 24c02 has_stv0502=0
	expect 4 stv0502 get $chip
	has err 'no STV0502 answers'
}

run_tests
