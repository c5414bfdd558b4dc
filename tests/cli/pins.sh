#!/usr/bin/env bash
# Control lines, speeds, dump-ddc1, probe and --trace, on the simulator.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/sigrok.sh"

test_wp_needs_the_chips_polarity() {
	local chip
	mksample edid 1 >new
	for chip in st24lw21 st24fw21 24c02; do
		expect 2 write "sim:$chip,wp=gpio" new --yes
		expect 0 write "sim:$chip,wp=gpio" new --yes --chip $chip
	done
	expect 5 write sim:st24fc21,vclk=0 new --yes --chip st24fc21
	has err 'VCLK \(pin 7\) high'
}

test_each_speed_keeps_the_timing() {
	local speed
	mksample edid 1 >new
	for speed in 10k 100 101kHz 400000; do
		expect 0 write sim:st24lc21b,stretch-us=30 new --yes --speed $speed --json
		json '.simulator | .timing_violations + .contentions == 0'
		expect 0 dump-ddc1 sim:24lcs21,file=new --speed $speed --json
		json '.simulator.timing_violations == 0'
	done
}

test_stuck_lines_are_named() {
	expect 4 read sim:demo,scl=0
	has err 'SCL is stuck low'
	expect 4 read sim:demo,sda=0
	has err 'SDA is stuck low'
	expect 2 read sim:stv0502
	has err 'scl is missing'
}

test_ddc1_stays_at_25_khz_and_gives_no_file_of_ff() {
	mksample edid 1 >chip
	expect 0 dump-ddc1 sim:st24lc21,file=chip,start-bit=9 -o copy --json
	same copy chip
	json '.simulator | .time_us >= 2 * 1152 * 40 and .scl_pulses == 0'
	expect 4 dump-ddc1 sim:st24lc21 -o nothing
	[ ! -e nothing ]
}

test_probe() {
	mksample edid 1 >chip
	expect 0 probe sim:st24lc21,file=chip --json
	json '.apparent_size == 128 and .contents == "edid" and (.addresses | length) == 8'
	json '.levels.scl == 1 and .unstable_bytes == 0 and .simulator.write_cycles == 0'
	mksample spd 4 >chip
	expect 0 probe sim:24c02,file=chip --json
	json '.contents == "spd" and .addresses == [80] and .simulator.segment_accesses == 0'
	expect 6 probe sim:demo,fault=flip-in,at=3
	has out disagree
	expect 4 probe sim:demo,sda=0
	has out 'sda=low'
	expect 0 probe sim:stv0502
}

test_sigrok_reads_the_trace() {
	command -v sigrok-cli >/dev/null || skip 'sigrok-cli is not installed'
	mksample edid 2 >new
	expect 0 write sim:24c02,stretch-us=20 new --yes --trace write.vcd
	decodes_as write.vcd new
}

test_a_trace_that_cannot_be_saved_stops_before_the_chip() {
	mksample edid 2 >new
	expect 1 write sim:24c02,file=chip new --yes --trace nowhere/write.vcd
	cp new kept
	expect 1 read sim:demo --trace kept
	has err 'something other than a trace'
	same kept new
	expect 0 read sim:demo --trace write.vcd
	[ ! -e chip ]
}

test_a_read_after_a_killed_write_stores_nothing() {
	local chip=sim:24c02,file=chip,lines=keep at=0 pair command
	only_in_whole
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	# Steps on to the first kill that leaves data in the page latch.
	until grep -qs '^latched [1-9]' chip.state; do
		((at < 99999)) || fail 'no kill left data in the page latch'
		rm -f chip.state
		cp old chip
		at=$((at + 41))
		expect 137 write "$chip,kill-at=$at" new --yes 2>/dev/null
	done
	for ((at -= 41, last = at + 90; at < last; at += 5)); do
		# The kill may come before or after a page is stored, so some commands have two exit codes.
		for pair in 'read:0 3' probe:0 'info:0 3' 'verify old:0 6' 'write new --dry-run:0'; do
			rm chip.state
			cp old chip
			expect 137 write "$chip,kill-at=$at" new --yes 2>/dev/null
			read -ra command <<<"${pair%:*}"
			exits_with "${pair#*:}" ddctool "${command[0]}" $chip "${command[@]:1}" --json >out 2>err
			json '.simulator.write_cycles == 0'
		done
	done
}

test_a_second_dump_from_a_second_supply_is_not_rotated() {
	local run
	mksample edid 1 >chip
	for run in 1 2 3; do
		expect 0 dump-ddc1 sim:st24lc21,file=chip,second-supply=1,lines=keep -o $run
		same $run chip
	done
}

test_a_station_leaves_the_socket_off() {
	mksample edid 1 >new
	expect 0 program new sim:st24lc21,file=chip,lines=keep --ledger ledger --serials 1-9 --yes --ddc1
	has chip.state '^host 0 0 0 . 0$'
	expect 0 dump-ddc1 sim:st24lc21,file=chip,lines=keep
	expect 6 program new sim:st24lc21,second-supply=1 --ledger ledger --serials 1-9 --yes --ddc1
	has err 'second supply'
}

run_tests_strictly
