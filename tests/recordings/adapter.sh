#!/usr/bin/env bash
# diagnose on the answers of a real DP++ adapter, which ignores the offset.
. "$(dirname "$0")/../support/evidence.sh"

here=$(realpath "$(dirname "$0")")

# The host read only the name from offset 0, so each likely continuation is tried.
test_a_real_adapter_is_of_type_1() {
	local recording filler
	[ -n "${DDCTOOL_RECORDINGS:-}" ] || skip 'DDCTOOL_RECORDINGS is not set'
	recording=$(find "$DDCTOOL_RECORDINGS/" -name acer_al711_on_dp_dm_hdmi_vga.sr -print -quit)
	[ -n "$recording" ] || skip 'the recording of the adapter is not in DDCTOOL_RECORDINGS'
	ddctool create --port hdmi --add-mode 1920x1080@60 --add-mode vic:95 -o edid 2>err
	for filler in wrap 00 ff; do
		"$here/dual_mode.py" "$recording" 30 $filler >answer
		has answer '^ignores$'
		machine i915 HDMI-A-1 edid '.pixel_clock_hz <= 165000000'
		connector ".link = {\"dual-mode 0x0\": \"$(head -n 1 answer)\"}"
		finds mode-refused --mode 3840x2160@30
		json '.connectors[0].link.adapter | .kind == "type-1" and .max_mhz == 165'
		json '.connectors[0].findings[0] | .limit == "adapter" and .needed_mhz > 296 and .available_mhz == 165'
	done
}

# What is said here depends on outside data, and so is not stored.
after_test() { :; }

run_tests_strictly
