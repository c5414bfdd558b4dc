#!/usr/bin/env bash
# Connectors whose bus sysfs does not name, and what follows a write that a chip refuses.
. "$(dirname "$0")/drivers_lib.sh"
. "$(dirname "$0")/board.sh"
. "$(dirname "$0")/../scenarios/connectors.sh"

top=''
own=$samples/own new=$samples/new other=$samples/other

echo 0 >/sys/module/ddctest/parameters/udelay
mksample edid 2 >$own
ddctool edit $own --add-mode 1600x900@60 --serial 7 -o $new 2>/dev/null
ddctool edit $own --product 77 -o $other 2>/dev/null
cp $own $samples/broken
poke $samples/broken 0x1c 00
echo >$samples/silent

# start CARD MONITOR [STATUS MONITOR]: the last two are of a second connector, which is then $second.
start() {
	card=$1
	event mend
	rm -rf $firmware /run/ddctool
	printf '\0' >$parameter
	monitor "$2"
	load
	[ $# != 2 ] || return 0
	cat "$samples/$4" >$control/neighbour
	echo "$3" >$control/second
	read -r second _ <$control/second
}

desktop() {
	cp $samples/{own,new,other,broken} .
	start "${card:-i915 HDMI}" own "$@"
}

two_monitors() {
	card=${card:-nvidia HDMI}
	desktop connected other
}

break_monitor() { start "$card" broken; }
protect() { set_board "wp/strap=$1"; }

chips_hold() {
	same $control/monitor "$samples/$1"
	[ $# = 2 ] || return 0
	same $control/neighbour "$samples/$2"
	has $control/second ' 0$'
}

# as_nobody CODE ARGUMENTS
as_nobody() {
	local got=0
	su nobody -c "$(command -v ddctool) $2" >out 2>err || got=$?
	[ $got = "$1" ] || fail "ddctool $2: exit $got: $(cat err)"
}

test_each_driver_has_its_buses_paired() {
	for card in 'nvidia DP' 'nouveau HDMI' 'nouveau DP' 'nouveau eDP' 'i915 MST' 'amdgpu MST'; do
		reads_both_monitors
	done
	expect 0 probe "$name" --json
	json '.adapter == "DPMST" and .paired_bus > 0'
}

test_a_chip_behind_the_stand_in_is_repaired_and_restored() {
	start 'nvidia DP' broken disconnected silent
	expect 0 repair "$name" --library $own --write --yes
	chips_hold own
	restore
	chips_hold broken
	has $control/second ' 0$'
}

# repairs_by_the_hint: beside a second monitor, the bus must be named.
repairs_by_the_hint() {
	expect 4 repair "$name" --library $own --write --yes
	chips_hold broken other
	expect 0 repair "$(grep -om1 '/dev/i2c-[0-9]*' <(grep ^hint err) | head -n 1)" --library $own --write --yes --reload
	same "$sysfs/edid" $own
	chips_hold own other
}

test_a_damaged_chip_beside_another_monitor() {
	start 'nvidia HDMI' broken connected other
	repairs_by_the_hint
	start 'nouveau HDMI' broken connected other
	has "$sysfs/status" disconnected
	repairs_by_the_hint
}

test_the_lights_are_no_monitor() {
	start 'nvidia DP' own disconnected silent
	event silent
	expect 4 write "$name" $new --yes
	has err 'no EDID'
	ddctool diagnose "$name" >out || [ $? = 6 ]
	lacks out blank-chip
	has $control/second ' 0$'
}

test_a_write_probes_cables_that_changed_places() {
	start 'nvidia HDMI' own connected other
	monitor other
	cat $own >$control/neighbour
	expect 0 write "$name" $new --dry-run
	same "$sysfs/edid" $own
	expect 0 write "$name" $new --yes
	chips_hold new own
}

test_a_write_is_reloaded() {
	start 'nvidia HDMI' broken disconnected silent
	expect 0 write "$name" $new --yes --reload
	same "$sysfs/edid" $new
}

test_a_written_chip_stays_paired_while_the_copy_is_stale() {
	start 'nvidia DP' own disconnected silent
	expect 0 write "$name" $new --yes
	has err 'keeps its cached EDID'
	expect 0 write "$name" $other --yes
	same $control/monitor $other
}

test_twins_are_not_guessed() {
	start 'nvidia HDMI' own connected own
	expect 4 read "$name"
	has err 'the same EDID'
	has err 'may be /dev/i2c-[0-9]+, /dev/i2c-[0-9]+;'
	expect 4 write "$second" $new --yes
	expect 0 convert "$name" --json
	json .kernel_copy
	chips_hold own own
}

test_a_write_misses_a_monitor_that_the_kernel_does_not_show() {
	start 'nvidia DP' own disconnected other
	event silent
	expect 4 write "$name" $new --yes
	chips_hold own other
	start 'nvidia DP' own connected own
	echo off >"/sys/class/drm/$second/status"
	event silent
	expect 4 write "$name" $new --yes
	chips_hold own own
}

test_an_override_pairs_nothing() {
	start 'nouveau HDMI' own disconnected other
	expect 0 override set "$name" $other --yes
	expect 4 write "$name" $new --yes
	expect 4 read "$name"
	chips_hold own other
	echo >$control/neighbour
	expect 0 convert "$name"
	same out $own
	has err 'override hides'
}

test_a_disconnected_connector_is_not_guessed() {
	start 'nouveau HDMI' broken disconnected silent
	expect 4 repair "$name" --library $own --write --yes
	chips_hold broken
}

test_diagnose_reads_each_bus_once() {
	local before one_read once
	start 'i915 HDMI' own
	before=$(<$board/scl_pulses)
	expect 0 read "$name"
	one_read=$(($(<$board/scl_pulses) - before))
	# Beyond the EDID, it asks whether an adapter answers.
	before=$(<$board/scl_pulses)
	expect 0 diagnose "$name"
	once=$(($(<$board/scl_pulses) - before))
	((once < one_read * 11 / 10)) || fail "$once pulses, and a read takes $one_read"
	start 'nvidia HDMI' own connected other
	before=$(<$board/scl_pulses)
	ddctool diagnose "$name" >out 2>err || [ $? = 6 ]
	equal $(($(<$board/scl_pulses) - before)) $once
	monitor broken
	expect 6 diagnose "$name" --json
	has out "the chip itself holds damaged bytes"
	chips_hold broken other
}

test_without_permission_only_a_source_is_the_kernels_copy() {
	start 'i915 HDMI' own
	as_nobody 0 "info $name --json"
	json '.kernel_copy and .valid'
	has err "no permission.*kernel's copy"
	as_nobody 4 "convert $name"
	as_nobody 4 "repair $name"
	start 'nvidia HDMI' own
	as_nobody 0 "convert $name"
	same out $own
	as_nobody 4 "read $name"
	has err 'no permission'
}

test_a_source_is_whole_where_the_bus_reaches_only_256_bytes() {
	mksample edid 4 >$samples/long
	start 'i915 MST' long
	echo 1 >$board/ignores_segment
	expect 0 convert "$name"
	same out $samples/long
	has err "only 256 bytes.*kernel's copy"
	expect 3 read "$name"
}

# Runs the whole of the hint, as it would be pasted.
paste_hint() {
	local hint
	hint=$(sed -n 's/^hint: sudo //p' err)
	echo y | script -qec "$hint" /dev/null >log || fail "$hint: $(cat log)"
}

test_an_mst_hub_refuses_a_write_clearly() {
	start 'i915 MST' own
	expect 5 write "$name" - --yes <$new
	has err 'behind an MST hub'
	paste_hint
	same "$sysfs/edid" $new
}

run_tests
