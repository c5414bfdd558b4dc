#!/usr/bin/env bash
# Chips and adapters that are not what a write takes them for.
. "$(dirname "$0")/../support/lib.sh"

hat() { { mksample noise 108; mksample blank 3988; } | tee old >chip; }

test_a_hat_is_untouched_wherever_its_pointer_stands() {
	local pointer
	mksample edid 2 >new
	hat
	for pointer in 0 50 107 108 2000 3800 3900 4095; do
		expect 7 write sim:24c32,file=chip,pointer=$pointer new --yes --force --json
		json '.simulator.write_cycles == 0'
		has err 'two address bytes'
		lacks err 'are back'
	done
	same chip old
	expect 7 probe sim:24c32,file=chip,pointer=2000
	expect 7 read sim:24c32,file=chip,pointer=2000 --raw
	lacks out .
	expect 7 write sim:24c32,file=chip new --yes --chip 24c32
	expect 5 write sim:24c32 new --yes
	has err 'blank 24C32'
}

test_named_chips_keep_the_cells_beyond_the_image() {
	local pair chip
	mksample edid 2 2 >new
	for pair in m24c02:256 24c04:512 24c08:1024 24c16:2048 24c32:4096 24c64:8192; do
		chip=${pair%:*}
		{ mksample edid 2 1; mksample noise $((${pair#*:} - 256)); } | tee old >chip
		expect 0 write "sim:$chip,file=chip" new --yes --chip "$chip"
		cat new <(tail -c +257 old) | same - chip
		cp err written
		expect 0 verify "sim:$chip,file=chip" new --chip "$chip"
		expect 0 read "sim:$chip,file=chip" --raw --chip "$chip"
		same out chip
		cp written err
		restore
		same chip old
		expect 0 program new "sim:$chip" --chip "$chip" --ledger line.db --serials 1-9 --yes
	done
}

test_reading_under_a_wrong_name_writes_nothing() {
	mksample edid 2 | tee old >chip
	expect 7 read sim:24c02,file=chip,adapter=nvidia --chip 24c32
	has err 'one address byte'
	same chip old
	expect 3 read sim:24c02,adapter=nvidia --chip 24c32 --json
	json '.simulator.write_cycles == 0'
}

test_an_adapter_that_hides_a_nack() {
	local us
	mksample edid 2 >new
	for us in 3000 10000 40000; do
		rm -f chip
		expect 0 write sim:24c02,file=chip,adapter=ch341,write-us=$us new --yes --json
		same chip new
		json '.simulator.write_cycles == .planned_writes'
	done
	for absent in 0 1; do
		expect 4 read sim:24c02,adapter=ch341,absent=$absent --raw
		has err 'an absent chip and a blank one look alike'
		expect 4 probe sim:24c02,adapter=ch341,absent=$absent
	done
	expect 5 write sim:24c02,adapter=ch341,absent=1 new --yes
	has err 'look alike'
	expect 9 write sim:24c02,adapter=ch341,fault=unplug,at=60 new --yes
}

test_bytes_out_of_reach_are_unknown() {
	local lost
	mksample edid 4 | tee old >chip
	for lost in sim:cat24c208,file=chip,{segment=ignored,adapter=nvidia,adapter=designware}; do
		expect 4 read "$lost" --raw --size 512
		lacks out .
		expect 3 read "$lost" --raw
		head -c 256 old | same - out
		expect 3 edit "$lost" --repair
		head -c 256 old | same - out
		expect 0 probe "$lost"
		has out '256 out of reach$'
		expect 3 info "$lost" --json
		json '[.findings[].kind] == ["out-of-reach"]'
		expect 4 verify "$lost" old --json
		json '.differing_bytes == 0 and .unknown_bytes == 256'
		expect 4 diff "$lost" old
	done
	mksample edid 4 2 >new
	expect 7 write sim:cat24c208,file=chip,segment=ignored new --yes --backup saved
	head -c 256 old | same - saved
	expect 3 read sim:24c04,file=chip
	has err 'name it with --chip'
}

test_a_segment_for_reads_alone() {
	local adapter
	mksample edid 4 2 >new
	for adapter in dw-hdmi mst; do
		mksample edid 4 1 | tee old >chip
		expect 7 write sim:cat24c208,file=chip,adapter=$adapter new --yes --json
		json '.simulator.write_cycles <= 8'
		has err "the adapter '$adapter'"
		same chip old
	done
}

test_the_write_enable_bit_is_set_and_restored() {
	mksample edid 4 >new
	expect 5 write sim:cat24c208,we=0 new --yes
	expect 0 write sim:cat24c208,file=chip,we=0 new --yes --chip cat24c208 --json
	json '.simulator.writable == false'
	same chip new
}

test_a_dropped_extension_is_announced() {
	mksample edid 2 >chip
	mksample edid 1 >new
	expect 7 write sim:24c02,file=chip new --json
	has err 'drops extension block 1 \(CTA-861\)'
	json '.dropped_blocks == [{block: 1, offset: 128, type: "CTA-861"}]'
	mksample edid 2 2 >new
	expect 0 write sim:24c02,file=chip new --yes --json
	json '.dropped_blocks == []'
}

test_memory_that_needs_no_write_cycle() {
	mksample edid 2 >new
	expect 0 write sim:24c02,file=chip,write-us=0 new --yes
	same chip new
}

test_hints_fit_the_case() {
	expect 3 info sim:24c02
	lacks err repair\'
	mksample spd 3 >chip
	expect 0 probe sim:st24lc21,size=256,file=chip
	has out 'a memory module at each'
	expect 6 probe sim:demo,adapter=smbus,fault=flip-in,at=3
	lacks err speed
}

run_tests_strictly
