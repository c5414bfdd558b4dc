#!/usr/bin/env bash
# diagnose on the link's registers.
# shellcheck disable=SC2016
. "$(dirname "$0")/link_lib.sh"
. "$(dirname "$0")/../scenarios/link.sh"

echo 0 >/sys/module/ddctest/parameters/udelay
seeds=40
[ -z "${EVERY:-}" ] || seeds=1000
uhd=3840x2160@60

# diagnoses CODE [OPTION...]: it exits so, writes no register and stays off DDC/CI.
diagnoses() {
	expect "$1" diagnose "$name" --json "${@:2}"
	only_read
}

only_read() { shows link/dpcd_writes=0 link/{scdc,adapter}/writes=0 link/ddc_ci/transfers=0 write_cycles=0; }
connector_has() { json ".connectors[0] | $1"; }
link_has() { connector_has ".link | $1"; }
# finding CAUSE [CONDITION]
finding() { connector_has "any(.findings[]; .cause == \"$1\" and (${2:-true}))"; }

# agrees PROGRAM: on each seed's registers. The jq program turns $kernel and a link into pairs that must be equal.
agrees() {
	local seed
	for ((seed = 1; seed <= seeds; seed++)); do
		echo $seed >$link/seed
		cat $link/decoded
		ddctool diagnose "$name" --json 2>err || [ $? = 6 ]
	done >results
	only_read
	jq -rs 'def known: if . == 0 then null else . end;
		[range(0; length; 2) as $i | .[$i] as $kernel | .[$i + 1].connectors[0].link | '"$1"' |
			to_entries[] | {seed: ($i / 2 + 1), key, value, $kernel}] |
		(map(select(.value[0] != .value[1])) | group_by(.key)[] | "\(length) differ, as [ours, theirs] in \(.[0])"),
		"\(length) values compared on \(.[-1].seed) seeds"' results >verdict
	head -n 12 verdict
	[[ $(wc -l <verdict) = 1 && $(<verdict) = *"on $seeds seeds" ]]
}

# Where a branch's port is no converter, ddctool leaves depth and 4:2:0 unknown, and the kernel assumes them.
dpcd_agrees() {
	agrees '{max_lanes: [.max_lanes, $kernel.max_lanes], max_rate: [.max_lane_gbit_s, $kernel.max_rate / 100000],
		lanes: [.lanes, $kernel.lanes], rate: [.lane_gbit_s, $kernel.rate / 100000],
		locked: [.locked, $kernel.locked == 1], dsc_offered: [.dsc_offered, $kernel.dsc_offered == 1],
		branch: [.adapter != null, $kernel.branch == 1],
		mhz: [.adapter.max_mhz, (($kernel.tmds_khz + $kernel.dot_khz) / 1000 | known)],
		fixed_rate: [.adapter.max_gbit_s, ($kernel.frl | known)]} +
		if .adapter.kind == "branch" then {unknown: [[.adapter | .max_bits, .ycbcr420], [null, null]]}
		else {bits: [.adapter.max_bits, ($kernel.bits | known)],
			ycbcr420: [.adapter.ycbcr420 == true, $kernel.passes_420 + $kernel.makes_420 > 0]} end'
}

test_agrees_on_dpcd_before_an_hdmi_monitor() {
	plug 'amdgpu DP' uhd
	output on
	dpcd_agrees
}

# A DP++ port of a dock is a converter only for a monitor that is not DisplayPort.
test_agrees_on_dpcd_before_a_dp_monitor() {
	plug 'i915 DP' dp
	output on
	dpcd_agrees
}

# The kernel takes anything that answers for a DVI adapter of type 1. ddctool wants a sign of that.
test_agrees_on_passive_adapters_and_scdc() {
	plug 'i915 HDMI' uhd
	output on $uhd
	agrees '{"type 1 HDMI": "type-1", "type 2 HDMI": "type-2", "type 2 DVI": "type-2", lspcon: "lspcon"}[$kernel.type] as $kind |
		{kind: [.adapter.kind, $kind], mhz: [.adapter.max_mhz, ($kind and true | if . then $kernel.tmds_khz / 1000 else null end)],
		scrambling: [.scrambling, $kernel.scrambling == 1]}'
}

narrow_use() { dpcd 0x100 0a 82; }

test_line_for_each_card() {
	local each
	for each in {i915,amdgpu}\ {DP,eDP}; do
		plug "$each" hd narrow_use
		output on
		expect 0 diagnose "$name"
		has out 'DisplayPort, 2 lanes at 2.7 Gbit/s .*4 at 8.1'
	done
}

test_saved_evidence_has_the_link() {
	plug 'i915 DP' hd converter Dock 0b 78 02 00
	output on
	diagnoses 0 --save evidence
	link_has '.adapter | .name == "Dock" and .max_mhz == 300 and .max_bits == 12 and .kind == "hdmi-converter"'
	mv out live
	expect 0 diagnose --from evidence --json
	jq -se 'map(.connectors[0].link) | .[0] == .[1]' live out >/dev/null
}

# refuses CONDITION: the driver refuses 4K at 60 Hz, and the finding says so.
refuses() {
	lacks $control/view "^$uhd"
	diagnoses 6 --mode $uhd
	finding mode-refused "$1"
}

test_limit_link() {
	plug 'i915 DP' dp capability 1 0a 84
	refuses '.limit == "link" and .available_gbit_s == 8.64 and .needed_gbit_s > 8.64 and (.would_fit | length > 0)'
}

test_limit_is_not_the_rate_in_use() {
	plug 'i915 DP' dp set_board max_khz=300000
	narrow_use
	output on
	refuses '.limit == null or .limit == "driver"'
}

test_limit_converter() {
	plug 'i915 DP' uhd converter Dock 0b 78 00 00
	refuses '.limit == "adapter" and .needed_mhz > 593 and .available_mhz == 300'
	plug 'i915 DP' uhd converter Dock 0b f0 00 00
	diagnoses 0 --mode $uhd
}

test_limit_passive_adapter() {
	plug 'i915 HDMI' uhd passive_adapter a0 78
	refuses '.limit == "adapter" and .needed_mhz > 593 and .available_mhz == 300'
	plug 'i915 HDMI' uhd passive_adapter ff ff
	set_board link/adapter/ignores_offset=1
	refuses '.limit == "adapter" and .available_mhz == 165'
}

test_limit_edid() {
	ddctool convert $samples/uhd -f yaml | sed -E 's/max_tmds_mhz: [56]../max_tmds_mhz: 400/' >text
	ddctool convert text -o $samples/understated 2>err
	plug 'i915 HDMI' understated
	refuses '.limit == "edid" and .needed_mhz > 593 and .available_mhz == 400'
}

# The kernel derives 59.94 Hz from the same code.
test_limit_is_for_the_rate_that_was_asked_for() {
	plug 'vc4-drm HDMI' uhd
	refuses '.needed_mhz == 594'
}

test_limit_driver() {
	plug 'vc4-drm HDMI' uhd
	refuses '.limit == "driver"'
}

test_limit_unsettled() {
	plug 'amdgpu HDMI' uhd set_board max_khz=300000
	refuses '.limit == null'
}

# Each of the three bits of the last lane, and the lanes' alignment.
test_fault_of_a_lane() {
	local bytes
	plug 'amdgpu DP' dp
	output on
	for bytes in '67 01' '57 01' '37 01' '77 00'; do
		# shellcheck disable=SC2086
		dpcd 0x203 $bytes
		diagnoses 6
		has out '"link-fault"'
	done
	narrow_use
	dpcd 0x203 00 01
	diagnoses 0
}

test_fault_needs_an_output_that_is_on() {
	plug 'i915 DP' dp dpcd 0x202 00 00 00
	diagnoses 0
	output asleep
	diagnoses 0
	output on
	diagnoses 6
	dpcd 0x600 02
	diagnoses 0
	link_has .asleep
}

test_fault_of_scrambling() {
	plug 'i915 HDMI' uhd
	output on 1920x1080@60
	diagnoses 0
	output on $uhd
	diagnoses 0
	scdc 0x20 00 00
	diagnoses 6
	finding link-fault
	output asleep $uhd
	scdc 0x20 00 00
	diagnoses 0
	output off
	diagnoses 0
}

test_fault_of_an_hdmi_lane() {
	plug 'amdgpu HDMI' uhd
	output on $uhd
	scdc 0x40 0b
	diagnoses 6
	finding link-fault
}

# watches CODE COMMAND...: each command runs a second after the one before it.
watches() {
	local step
	for step in "${@:2}"; do
		sleep 1
		eval "$step"
	done &
	diagnoses "$1" --watch $(($# + 1))
	wait $!
}

events_are() { connector_has "[.watch.events[].event] == $1"; }

displayport() {
	cp $samples/dp own
	plug 'i915 DP' dp set_board link/keeps_counts=1
	output on
}

hdmi() {
	cp $samples/hd own
	ddctool edit own --serial 7 -o new 2>err
	plug 'amdgpu HDMI' hd
	output on
}

will_drop_out() { changes=('event silent' "cat $1 >$board/cells; event mend"); }
will_fall_asleep() { changes=('output asleep; dpcd 0x600 02; dpcd 0x202 00 00 00'); }

watch_shows() {
	watches "$1" "${changes[@]}"
	events_are "$2"
}

test_watch_a_lost_lock() {
	plug 'i915 DP' dp
	output on
	watches 6 'dpcd 0x202 17' 'dpcd 0x202 77'
	events_are '["lock-lost", "lock-back"]'
}

test_watch_a_sleeping_monitor_that_stops_answering() {
	plug 'i915 HDMI' hd
	output asleep
	watches 0 'event silent'
}

counted() { connector_has "[.watch.events[] | select(.event == \"errors\").count] | add == $1"; }

test_watch_counts_that_reading_clears() {
	plug 'i915 HDMI' uhd
	output on $uhd
	watches 6 'scdc 0x52 07' 'scdc 0x52 05'
	counted 12
}

test_watch_counts_that_stay() {
	plug 'i915 HDMI' uhd set_board link/keeps_counts=1
	output on $uhd
	watches 6 'scdc 0x52 07' 'scdc 0x52 0c'
	counted 12
}

test_watch_symbol_errors() {
	plug 'amdgpu DP' dp
	output on
	watches 6 'dpcd 0x216 09'
	counted 9
}

test_only_where_scdc_is_offered() {
	plug 'i915 HDMI' hd
	set_board link/scdc/answers=1
	output on
	watches 0
	shows link/scdc/transfers=0
	plug 'i915 HDMI' uhd
	output on
	diagnoses 0
	(($(<$link/scdc/transfers) > 0))
}

test_only_where_the_chip_offers_scdc() {
	plug 'i915 HDMI' hd
	mkdir -p $firmware
	cp $samples/uhd $firmware/uhd.bin
	echo "$name:edid/uhd.bin" >$parameter
	event probe
	printf '\0' >$parameter
	same "$sysfs/edid" $samples/uhd
	output on $uhd
	ddctool diagnose "$name" --watch 1 >out 2>err || [ $? = 6 ]
	shows link/scdc/transfers=0
	set_board has_eeprom=0
	ddctool diagnose "$name" >out 2>err || [ $? = 6 ]
	shows link/scdc/transfers=0
}

test_only_some_buses_are_asked_for_an_adapter() {
	local each
	for each in {nvidia,nouveau}\ DP {i915,amdgpu}\ {MST,eDP}; do
		plug "$each" hd passive_adapter a0 78
		ddctool diagnose "$name" >out 2>err || [ $? = 6 ]
		echo "$each $(<$link/adapter/transfers)" >count
		has count ' 0$'
	done
	# Its ddc link leads to other wires than AUX.
	plug 'amdgpu DP' hd passive_adapter a0 78
	diagnoses 0
	shows link/adapter/transfers=0
	set_board link/passive=1
	diagnoses 0
	link_has '.adapter.max_mhz == 300 and .lanes == null'
}

test_only_one_try_for_what_is_silent() {
	plug 'i915 HDMI' uhd
	set_board link/scdc/answers=0
	output on $uhd
	diagnoses 0
	link_has '.adapter == null and .scrambling == null and .locked == null'
	(($(<$link/adapter/transfers) <= 2 && $(<$link/scdc/transfers) <= 2))
	plug 'i915 DP' dp
	output on
	set_board link/silent=1
	ddctool diagnose "$name" --json >out 2>err || [ $? = 6 ]
	link_has '.lanes == null and .max_lanes == null and .locked == null'
	lacks out link-fault
	# The kernel tries a read of DPCD 32 times.
	(($(<$link/timeouts) < 64)) || fail "$(<$link/timeouts) requests timed out"
}

test_names_stay_text() {
	local text
	for text in '\e[2J\n"' '\x9b\xff%n\x5c\a' '$(id)\0'; do
		plug 'i915 DP' uhd converter "$text" 0b 78 00 00
		diagnoses 6 --mode $uhd --save evidence
		link_has '.adapter.max_mhz == 300'
		expect 6 diagnose --from evidence
		equal "$(tr -d '\n -~' <out | wc -c)" 0
	done
}

run_tests
