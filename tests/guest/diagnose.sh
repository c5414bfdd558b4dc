#!/usr/bin/env bash
# Makes each fault on a real kernel, runs the fix that diagnose prints, and checks that it is gone.
. "$(dirname "$0")/desktop_lib.sh"
. "$(dirname "$0")/../scenarios/diagnose.sh"

port=card1-DVI-D-1

# monitor FILE [FILE=VALUE...]: plugs it in.
monitor() {
	rm -rf /lib/firmware/edid
	mkdir -p /lib/firmware/edid
	printf '\0' >$parameter
	place 24c02 "$@"
	plug DVI-D-1
}

own() {
	mksample edid 2 305419896 >own
	monitor own "$@"
}

# finds CAUSE [OPTION...]
finds() {
	expect 6 diagnose $port "${@:2}" --json
	json ".connectors[0].findings[0].cause == \"$1\""
}

# run_fix [OPTION...]
run_fix() {
	local fix
	fix=$(jq -er '.connectors[0].findings[0].fix' out)
	bash -c "$fix" >log 2>&1 || fail "$fix: $(cat log)"
	expect 0 diagnose $port "$@" --json
}

# mends CAUSE [OPTION...]
mends() {
	finds "$@"
	run_fix "${@:2}"
}

test_a_sound_monitor_is_only_read() {
	own
	probe
	expect 0 diagnose
	has out "$port: connected, .*no fault found"
	lacks out '305419896|12345678'
	shows write_cycles=0 segment_accesses=0
	expect 0 diagnose $port --mode 1920x1080@60 --json
	json '.connectors | length == 1 and .[0].not_checked == []'
	expect 4 diagnose HDMI-A-9
}

# DVI-D-1, DP-2 and DP-3 each have a quirky adapter of their own.
test_the_buses_are_read_at_the_same_time() {
	own
	probe
	set_board linger_ms=300
	expect 0 diagnose
	shows max_at_once=3
}

test_no_monitor() {
	own has_eeprom=0
	mends no-monitor
	json '.connectors[0].overridden'
	ddctool override clear $port 2>err
}

test_no_answer() {
	own has_eeprom=0 plugged=1
	mends no-answer
}

test_blank_chip() {
	own
	place 24c02
	mends blank-chip
	holds own
	monitor
	mends blank-chip
}

test_corrupt_edid() {
	own
	cp own bad
	poke bad 0x38 11
	monitor bad
	DDCTOOL_LIBRARY=$PWD/own mends corrupt-edid
	holds own
	poke bad 0x0c ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff
	monitor bad
	finds corrupt-edid
	json '.connectors[0].findings[0].repairable == false'
	mends corrupt-edid
	holds bad
}

test_unstable_link() {
	own
	set_board noise=200
	mends unstable-link
	shows write_cycles=0
}

test_stale_copy_and_no_probe() {
	own
	ddctool edit own --name Other -o new 2>err
	place 24c02 new
	finds stale-copy
	same $drm/$port/edid own
	mends stale-copy
}

test_mode_not_in_edid() {
	own
	mends mode-not-in-edid --mode 1920x1080@75
}

test_mode_refused() {
	ddctool create --port hdmi --add-mode 1280x720@60 --add-mode 1920x1080@60 -o hd 2>err
	monitor hd max_khz=140000
	finds mode-refused --mode 1920x1080@60
	has out '148.[45] MHz.*allows 165 MHz.*the graphics card, the cable or an adapter'
	mends mode-refused --mode 1920x1080@60
	ddctool edit hd --set cta.hdmi.max_tmds_mhz=100 -o slow 2>err
	monitor slow heeds_limit=1
	finds mode-refused --mode 1920x1080@60
	has out 'the EDID itself is the limit'
	mends mode-refused --mode 1920x1080@60
}

test_hdr_and_vrr_that_linux_does_not_read() {
	ddctool convert "$(dirname "$0")/../samples/panel.yaml" -o panel
	monitor panel
	finds hdr-not-seen
	bash -c "$(jq -r '.connectors[0].findings[0].fix' out)" 2>err
	# This connector has no property vrr_capable.
	expect 0 diagnose $port --json
	json 'any(.connectors[].notes[]; test("no variable refresh here"))'
}

# This connector's adapter cannot send the segment pointer.
test_blocks_out_of_reach_are_no_fault() {
	own
	mksample edid 3 >large
	place eddc large
	plug DVI-D-1
	expect 0 diagnose $port --json
	json '.connectors[0] | .findings == [] and any(.not_checked[]; test("last 128 bytes"))'
}

run_tests
