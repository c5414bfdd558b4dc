#!/usr/bin/env bash
# What diagnose blames, and what it tells the owner of a dark screen to do.
. "$(dirname "$0")/../support/evidence.sh"

steps() { "$jq" -r '.connectors[0].next_steps[]' out >steps && has steps "$1"; }
silent() { connector '.chip = "silent" | del(.chip_edid, .kernel_edid) | .modes = []'; }

test_an_unknown_limit_includes_the_driver() {
	tv
	machine nvidia HDMI-A-1 tv '.refresh_hz < 100'
	finds mode-refused --mode 3840x2160@120
	says 'may be the driver, the graphics card, the cable'
	lacks message likely
	steps '^Reboot'
}

test_a_forced_connector_with_no_monitor_has_no_cable() {
	tv
	machine nvidia HDMI-A-1 tv '.refresh_hz < 100'
	connector '.chip = "silent" | del(.chip_edid) | .overridden = true | .force = "on"'
	finds mode-refused --mode 3840x2160@120
	expect 6 diagnose --from evidence --mode 3840x2160@120
	lacks out 'cable|adapter|mains'
}

test_every_limit_is_named() {
	create wide --port hdmi --add-mode 2560x1440@60 --add-mode 2560x1440@120
	edit wide --set cta.hdmi.max_tmds_mhz=0 --set cta.hdmi_forum.max_tmds_mhz=0
	machine vc4-drm HDMI-A-1 wide "$(below 300)"
	finds mode-refused --mode 2560x1440@120
	json '.connectors[0].findings[0] | .limit == "driver" and .limits == ["driver"]'
	steps 'hdmi_enable_4kp60=1'
	edit wide --set cta.hdmi.max_tmds_mhz=300
	machine vc4-drm HDMI-A-1 wide "$(below 300)"
	finds mode-refused --mode 2560x1440@120
	json '.connectors[0].findings[0] | .limit == "edid" and .limits == ["edid", "driver"]'
	says 'takes 300 MHz.*hdmi_enable_4kp60=1'
	steps "TV's menu"
}

test_a_read_that_repeats_is_not_blamed_on_the_chip() {
	office
	machine i915 HDMI-A-1 office
	silent
	connector ".chip = \"read\" | .damage = \"its header is wrong\" | .chip_edid = [\"$(printf '00ffffff%.0s' {1..32})\"]"
	finds corrupt-edid
	json '.connectors[0].findings[0].certain == false'
	says 'repeats the same 4 bytes.*the driver'
}

test_the_generic_edid_spares_a_slow_crt() {
	office
	machine radeon VGA-1 office
	silent
	finds no-answer --mode 720x480i@60
	run_fix
	expect 0 info fixed --json
	json '.timings | all(.line_hz < 16000)'
}

test_the_generic_edid_prefers_the_mode_asked_for() {
	office
	machine i915 DP-1 office
	silent
	finds no-answer
	says '--mode'
	steps '^Unplug the monitor from the mains'
	finds no-answer --mode 2560x1440
	run_fix
	expect 0 info fixed --json
	json '.linux.modes | (.[0] | .width == 2560 and .refresh_hz == 60) and any(.width == 1024)'
	system 'del(.asked_connector)'
	finds no-answer --mode 2560x1440@75
	fix_is '2560x1440@75'
	amend .connectors '. + [.[0] | .connector = "card0-DP-2" | .buses = [4]]'
	finds 'no-answer no-answer' --mode 2560x1440@75
	fix_is '1920x1080@60'
}

test_a_mode_that_cannot_get_through_is_not_preferred() {
	office
	machine vc4-drm HDMI-A-1 office
	silent
	finds no-answer --mode 3840x2160@60
	says 'No EDID was found that would get 3840x2160@60 through'
	fix_is 1920x1080@60
	connector '.driver = "amdgpu"'
	finds no-answer --mode 2560x1440@144
	fix_is '2560x1440@144,rb2'
}

test_an_override_comes_with_its_keep_and_undo() {
	office
	machine i915 DP-1 office
	expect 6 diagnose --from evidence --mode 1600x900@60
	has out 'to keep it after a reboot: ddctool override set card0-DP-1 DP-1.bin .*--persist$'
	has out 'to undo it: ddctool override clear card0-DP-1$'
}

test_a_stale_copy_tells_the_desktop() {
	office
	machine i915 DP-1 office
	edit office --serial 7
	connector ".chip_edid = $(blocks office)"
	finds stale-copy
	fix_is "sh -c 'trap .*echo off > .*; sleep 1; echo detect > [^;]*'$"
	connector '.driver = "amdgpu"'
	finds stale-copy
	fix_is 'echo 0 > .*trigger_hotplug; sleep 1; echo 1 '
	lacks fix 'echo off'
}

test_the_report_says_what_then_what_to_do_then_why() {
	tv
	machine nvidia HDMI-A-1 tv '.refresh_hz < 100'
	connector '.on = true | .active_mode = "3840x2160 60000 594000"'
	expect 6 diagnose --from evidence --mode 3840x2160@120
	has out 'driver: nvidia, on Linux 6.12; mode in use: 3840x2160 at 60 Hz'
	equal "$(grep -oE '^ *(mode-refused|try|details|link)' out | uniq | xargs)" 'mode-refused try details link'
}

test_with_no_fault_the_steps_are_given_once() {
	office
	machine i915 eDP-1 office
	finds ''
	steps brightness
	lacks steps 'menu|cable|input'
	system 'del(.asked_connector)'
	amend .connectors '. + [.[0] | .connector = "card0-DP-2" | .port = "dp"]'
	expect 0 diagnose --from evidence
	equal "$(grep -c 'still dark' out)" 1
	has out "still dark: Check the monitor's power"
}

test_a_fault_with_two_findings_is_printed_and_counted_once() {
	create fast --port dp --add-mode 2560x1440@60
	machine i915 HDMI-A-1 fast false
	finds 'no-modes mode-refused' --mode 2560x1440@60
	json '[.connectors[0].findings[].follows] == [false, true]'
	expect 6 diagnose --from evidence --mode 2560x1440@60
	lacks out mode-refused
	has err 'found 1 fault$'
}

test_an_override_over_a_sound_chip_is_a_suspect() {
	office
	tv
	machine nvidia HDMI-A-1 tv
	connector ".overridden = true | .chip_edid = $(blocks office) | .active_mode = \"3840x2160 60000 594000\""
	finds ''
	notes '3840x2160, comes from the override'
	notes 'another model than the monitor, which is DDC 0001'
	steps 'override clear'
	finds mode-not-in-edid --mode 1600x900@60
	json '.connectors[0].next_steps[0] | test("override clear")'
}

test_a_copy_that_is_cut_short_is_stale() {
	tv
	machine amdgpu HDMI-A-1 tv
	connector '.kernel_edid |= .[:1]'
	finds stale-copy
}

test_a_panel_with_only_the_fallback_modes_lacks_its_edid() {
	office
	machine amdgpu eDP-1 office
	silent
	connector '.modes = ["640x480 59940 25175"]'
	finds no-answer
	expect 6 diagnose --from evidence
	lacks out 'cable|menu|mains'
}

test_the_report_hides_a_serial_in_the_name() {
	create named --port dp --add-mode 1920x1080@60 --name 'HP CNC9423' --serial-text CNC9423
	machine i915 DP-1 named
	expect 0 diagnose --from evidence
	lacks out CNC9423
}

run_tests_strictly
