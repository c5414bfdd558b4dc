#!/usr/bin/env bash
# read and write over the kernel's I2C-over-AUX helper.
. "$(dirname "$0")/link_lib.sh"
. "$(dirname "$0")/chips.sh"

echo 0 >/sys/module/ddctest/parameters/udelay

# on_aux CARD [FILE=VALUE...]
on_aux() {
	plug "$1" hd
	set_board "${@:2}"
	find_aux
}

add_bus_tests plain_ "on_aux 'i915 DP'"
add_bus_tests slow_ "on_aux 'amdgpu DP' link/defers=2 link/max_bytes=5"

test_replies_are_deferred_and_short() {
	on_aux 'i915 DP' link/defers=6 link/max_bytes=1
	expect 0 read "$name"
	same out $samples/hd
	(($(<$link/deferred) >= 6 * 256 && $(<$link/shortened) > 0))
	expect 0 diagnose "$name" --json
	has out '"max_lanes": 4'
	set_board link/defers=100
	expect 4 read "$number"
	set_board link/defers=0 link/silent=1
	expect 4 read "$number"
}

# The counters that link.sh relies on do count.
test_writes_are_counted() {
	on_aux 'i915 DP' link/{scdc,adapter}/answers=1
	poke "$aux" 0x600 01
	i2ctransfer -y "$number" w2@0x54 0x20 3 w2@0x40 0x20 1
	i2ctransfer -y "$number" r1@0x37 2>err || true
	shows link/dpcd_writes=1 link/{scdc,adapter}/writes=1 link/ddc_ci/transfers=1
}

run_tests
