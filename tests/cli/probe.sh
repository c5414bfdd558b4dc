#!/usr/bin/env bash
# What probe says of the adapter and the wiring.
. "$(dirname "$0")/../support/lib.sh"

test_the_adapter() {
	expect 0 probe sim:demo --json
	json '.transfers == {read: "i2c", longest_read: 128, claimed_reads: ["i2c"], claimed_writes: ["i2c"]}'
	json '.reports_nack and .wiring == "ok" and .read_bytes_per_s > 10500 and .read_bytes_per_s < 11112'
	json '.simulator | .write_cycles == 0 and .segment_accesses == 0'
	expect 0 probe sim:demo --speed 400k
	has out '^speed: .* clock of 3[89][0-9] kHz'
	expect 0 probe sim:demo,adapter=smbus --json
	json '.transfers.read == "smbus-byte" and .transfers.longest_read == 1 and .read_bytes_per_s < 3000'
	expect 0 probe sim:demo,adapter=ch341 --json
	json '.reports_nack == false'
	expect 4 probe sim:demo,absent=1 --json
	json '.transfers.read == null and .read_bytes_per_s == null and .wiring == null'
}

test_mistakes_in_the_wiring() {
	local settings wiring text
	while read -r settings wiring text; do
		expect 4 probe "sim:24c02,$settings" --json --trace trace --log log
		json ".wiring == $wiring and .simulator.write_cycles == 0"
		has err "$text"
	done <<-'END'
		wiring=swapped "swapped" SCL and SDA are swapped
		wiring=shorted "shorted" shorted together
		scl=open "no-pull-up" : SCL has no pull-up
		sda=open "no-pull-up" : SDA has no pull-up
		scl=open,sda=open "no-pull-up" SCL and SDA have no pull-up
		wiring=shorted,sda=open "shorted" shorted together
		sda=open,drift-us=500 null SDA is stuck low
		vcc=gpio,vcc=unnamed,pull-ups=switched,buffer=1 null SCL is stuck low
		sda=0 null SDA is stuck low
		scl=0 null SCL is stuck low
		wiring=swapped,absent=1 null no chip answers
	END
	expect 0 probe sim:demo,scl=unnamed --json
	json '.wiring == null and .protocol == "ddc1"'
}

test_a_floating_scl_passes_for_clock_stretching() {
	expect 0 probe sim:demo,scl=open,drift-us=500 --json
	json '.wiring == "ok" and .read_bytes_per_s < 250'
}

run_tests_strictly
