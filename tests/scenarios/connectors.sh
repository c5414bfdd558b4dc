# shellcheck shell=bash disable=SC2086,SC2154
# Connectors as targets. Of the helpers of lib.sh, these need $top and desktop. A side also supplies:
#
#   $sysfs              the folder of the connector $name
#   two_monitors        "own" on $name and "other" on $second, on buses that sysfs does not name
#   chips_hold A [B]    the chips of $name and $second do, and no bus without a monitor has seen traffic
#   break_monitor       the monitor becomes "broken", which is "own" with a bad byte, and the kernel probes
#   protect 1|0         whether the chip is write-protected
#   paste_hint          runs the override that the file err offers

reads_both_monitors() {
	two_monitors
	expect 0 read $name
	same out own
	expect 0 verify $second other
	chips_hold own other
}

test_each_monitor_is_read_on_its_own_bus() {
	reads_both_monitors
	expect 0 probe $second --json
	expect 0 verify "$(jq .paired_bus out)" other
	expect 0 write $name new --yes
	# The kernel's copy is now stale, and ddctool remembers the bus.
	ddctool edit own --serial 9 -o third 2>err
	expect 0 write $name third --yes
	expect 0 write $name new --yes --reload
	chips_hold new other
}

test_a_protected_chip_gets_an_override_to_paste() {
	local refused
	desktop
	protect 1
	expect 5 write $name new --yes
	has err "sudo ddctool override set (card[0-9]+-)?$name ($PWD/|/)?new"
	[ -e $top/run/ddctool/${sysfs##*/}.refused ]
	expect 5 write $name - --yes <other
	paste_hint
	same $sysfs/edid other
	expect 0 override clear $name
	break_monitor
	protect 1
	expect 5 repair $name --library own --write --yes
	has err '^hint: sudo ddctool override set '
	has err '^  *That command has Linux use '
	has err '^  *A 24C02 needs WP \(pin 7\)'
	paste_hint
	same $sysfs/edid own
	# diagnose needs the note without root too.
	refused=$top/run/ddctool/${sysfs##*/}.refused
	equal "$(stat -c %a ${refused%/*} $refused | xargs)" '755 644'
	equal "$(<$refused)  -" "$(head -c 128 broken | sha256sum)"
	protect 0
	expect 0 write $name own --yes
	[ ! -e $refused ]
}

test_a_whole_repair() {
	desktop
	break_monitor
	same $sysfs/edid /dev/null
	ddctool edit own --serial 8 -o donor 2>err
	expect 0 repair $name --library donor --write --yes --reload
	same $sysfs/edid own
	restore
	chips_hold broken
}
