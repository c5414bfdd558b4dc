# shellcheck shell=bash disable=SC2086,SC2154
# diagnose and its watch on a link. Of the helpers of lib.sh, these need without_root and machine_only.
# A side also supplies:
#
#   displayport, hdmi       the monitor "own" on $name, with the output on. Reading clears no count of errors.
#   dpcd OFFSET HEX...      changes those registers
#   will_drop_out EDID      in the next watch the chip stops answering, and comes back with that EDID
#   will_fall_asleep        in the next watch the output goes off, and the lanes lose their lock
#   watch_shows CODE EVENTS it exits so with those events, and writes nothing

test_without_root_the_link_is_not_read() {
	displayport
	without_root
	expect 0 diagnose $name
	has out '(link|DPCD).*root|root.*(link|DPCD)'
	expect 0 diagnose $name --json --save evidence
	json '.connectors[0] | .link.lanes == null and any(.not_checked[]; test("root"))'
	json '.machine.privileged | not' evidence
}

test_watch_a_steady_link() {
	displayport
	dpcd 0x210 34 92
	watch_shows 0 '[]'
	# The first poll, and one each 200 ms.
	machine_only bytes_read $((12 * $(wc -c <own)))
}

test_watch_a_drop_out() {
	hdmi
	will_drop_out own
	watch_shows 6 '["edid-lost", "edid-back"]'
	json '.connectors[0] | .findings[0].cause == "unstable-link" and (.watch.events | .[0].at_s < .[1].at_s)'
	will_drop_out new
	watch_shows 6 '["edid-lost", "edid-back", "edid-changed"]'
	json '.connectors[0].findings[0].cause == "unstable-link"'
	machine_only json '[.connectors[0].watch.events[].at_s] == [0.4, 0.8, 0.8]'
}

test_watch_a_monitor_that_goes_to_sleep() {
	displayport
	will_fall_asleep
	watch_shows 0 '["output-off"]'
}
