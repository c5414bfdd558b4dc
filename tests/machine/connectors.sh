#!/usr/bin/env bash
# Buses and connectors as targets, on the made-up machine.
# shellcheck disable=SC2119
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/../scenarios/connectors.sh"

holds() { same "machine/i2c-$1/50" "$2"; }

# nvidia EDID EDID: two connectors whose buses sysfs does not name.
nvidia() {
	machine nvidia
	cp own broken
	poke broken 0x1c 00
	unnamed DP-1 1 'NVIDIA i2c adapter 1 at 1:00.0' "$1"
	unnamed HDMI-A-1 2 'NVIDIA i2c adapter 2 at 1:00.0' "$2"
	bus 4 'SMBus I801 adapter' own
}

two_monitors() {
	nvidia own other
	name=DP-1 second=HDMI-A-1
}

chips_hold() {
	same "machine/card0-$name/chip" "$1"
	[ $# = 1 ] || same "machine/card0-$second/chip" "$2"
	lacks machine/log '^i2c-4'
}

break_monitor() {
	cp own broken
	poke broken 0x1c 00
	trait "$name" plugged
	plug "$name" broken
}

protect() {
	if [ "$1" = 1 ]; then : >machine/i2c-3/protected; else rm machine/i2c-3/protected; fi
}

paste_hint() {
	local words
	read -ra words < <(grep -oE 'override set [^ ]+ [^ ]+' err)
	expect 0 "${words[@]}" --yes
}

test_list_sends_nothing() {
	desktop
	connector DP-1 10
	unnamed DP-5 11 DPMST other
	bus 4 'SMBus I801 adapter'
	expect 0 list
	has out '^/dev/i2c-10 +card0-DP-1 +- .*\(AUX\)'
	has out '^/dev/i2c-4 .*not for displays'
	has out '^- +card0-DP-5 .*behind an MST hub'
	expect 0 list --json
	json '(.buses | map(.bus)) == [3, 4, 10, 11] and
		(.connectors | map([.bus, .connected, .driver])) == [[10, false, "i915"], [null, true, "i915"], [3, true, "i915"]]'
	same machine/log /dev/null
}

test_each_name_of_a_bus() {
	local name
	desktop
	for name in 3 /dev/i2c-3 HDMI-A-1 card0-HDMI-A-1; do
		expect 0 read $name
		same out own
	done
	expect 4 read HDMI-1
	has err 'did you mean HDMI-A-1\?'
	expect 4 read 9
	has err 'no I2C bus 9'
	mkdir $drm/card1-HDMI-A-1
	expect 2 read HDMI-A-1
	has err 'card0-HDMI-A-1 or card1-HDMI-A-1'
	only_read
}

test_buses_that_are_left_alone() {
	desktop
	bus 5 'AMDGPU SMU 0' own
	expect 7 read 5
	has err 'can hang the card'
	: >machine/i2c-3/owned
	expect 4 read 3
	has err 'echo 3-0050 . sudo tee'
	put sys/bus/i2c/devices/3-0050/name ee1004
	expect 4 read 3
	has err 'memory module'
	same machine/log /dev/null
}

test_an_adapter_with_only_smbus() {
	desktop
	: >machine/i2c-3/smbus
	expect 0 write 3 other --yes
	holds 3 other
	expect 0 read 3
	same out other
}

test_write_reloads() {
	desktop
	expect 0 write HDMI-A-1 other --yes
	has err 'keeps its cached EDID'
	sees HDMI-A-1 own
	expect 0 write HDMI-A-1 new --yes --reload --json
	json '.reloaded and .hotplug_event'
	sees HDMI-A-1 new
	expect 0 override set HDMI-A-1 own --yes
	expect 6 write HDMI-A-1 other --yes --reload
	has err 'an override hides it'
	holds 3 other
	expect 0 override clear HDMI-A-1
	expect 0 write HDMI-A-1 own --yes --reload
	trait HDMI-A-1 once
	expect 6 write HDMI-A-1 new --yes --reload
	has err 'replug the monitor'
	bus 5 other own
	expect 2 write 5 new --yes --reload
	holds 5 own
}

test_equal_monitors_are_not_guessed() {
	nvidia own own
	expect 4 write DP-1 new --yes
	has err 'the same EDID'
	expect 0 convert DP-1 --json
	json .kernel_copy
	only_read
}

test_an_override_misleads_no_write() {
	nvidia own other
	expect 0 override set DP-1 other --yes
	expect 0 verify DP-1 own
	expect 4 write DP-1 new --yes
	holds 1 own
	holds 2 other
}

test_diagnose_pairs_too() {
	nvidia own other
	expect 0 diagnose --json
	json '.connectors | length == 2 and all(.findings == [] and any(.checked[]; . == "the chip"))'
	cp broken machine/i2c-1/50
	trait DP-1 plugged
	plug DP-1
	expect 6 diagnose DP-1
	has out 'damaged'
	: >machine/i2c-1/50
	expect 6 diagnose DP-1 --json
	json '.connectors[0].findings[0].cause == "no-answer"'
	lacks machine/log '^i2c-4'
	only_read
}

test_a_monitor_without_hotplug_on_an_unnamed_bus() {
	nvidia /dev/null /dev/null
	printf 6.12.0-1-amd64 >machine/release
	cp own machine/i2c-2/50
	expect 6 diagnose HDMI-A-1 --json --save evidence
	json '.connectors[0].findings | length == 1 and (.[0] | .cause == "stale-copy" and (.certain | not) and
		(.fix | test("read /dev/i2c-2 -o HDMI-A-1.bin && .*override set card0-HDMI-A-1 .*--force-on")))'
	mv out live
	expect 6 diagnose --from evidence --json
	jq -se 'map(.connectors) | .[0] == .[1]' live out >/dev/null
	# With two that answer, either could be this one's.
	cp other machine/i2c-1/50
	expect 6 diagnose HDMI-A-1 --json
	json '.connectors[0].findings[0].cause == "no-monitor"'
	only_read
}

test_without_root_only_a_source_is_the_kernels_copy() {
	desktop
	without_root
	expect 0 info HDMI-A-1 --json
	json '.kernel_copy and .valid'
	has err "no permission.*kernel's copy"
	expect 4 read HDMI-A-1
	has err 'group i2c'
}

run_tests
