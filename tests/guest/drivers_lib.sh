# shellcheck shell=bash
# The test module's graphics cards, from inside the guest, and the rule that every command must keep.
. "$(dirname "$0")/../support/lib.sh"

control=/proc/ddctest
parameter=/sys/module/drm/parameters/edid_firmware
firmware=/lib/firmware/edid
units=/etc/systemd/system
samples=/tmp/samples
mkdir -p $units $samples

event() { echo "$*" >$control/event; }
monitor() { cat "$samples/$1" >$control/monitor; }

# Loads the card in $card, such as "amdgpu DP". Sets $sysfs and $name to its connector's.
load() {
	echo "${card:?}" >$control/card
	read -r name <$control/card
	sysfs=/sys/class/drm/$name
	name=${name#*-}
}

# As after a boot, with the monitor "own".
fresh() {
	event mend
	rm -rf $firmware "${units:?}"/* /run/ddctool
	printf '\0' >$parameter
	monitor own
	load
}

# Sets $state to a digest of the connector's status, modes and EDID.
look() {
	state=$(cd "$sysfs" && exec md5sum status modes edid)
}

# expected SAMPLE: sets $state to what this card shows when it loads with that monitor.
expected() {
	state=$(<"$samples/$card $1")
}

learn_states() {
	local sample
	[ ! -e "$samples/$card own" ] || return 0
	printf '\0' >$parameter
	for sample in new other own; do
		monitor $sample
		load
		same "$sysfs/edid" $samples/$sample
		look
		echo "$state" >"$samples/$card $sample"
	done
}

describe() {
	local sample edid
	edid="$(wc -c <"$sysfs/edid") other bytes"
	for sample in own new other; do
		! cmp -s "$sysfs/edid" $samples/$sample || edid=$sample
	done
	echo "$(<"$sysfs/status"), EDID $edid, $(wc -l <"$sysfs/modes") modes"
}

broken() { fail "${step:-}: $1; exit ${code:-none}; $(describe); it said: $(tail -n 4 err)"; }

# sees SAMPLE
sees() {
	local want
	expected "$1"
	want=$state
	look
	[ "$state" = "$want" ] || broken "the connector does not show $1"
}

# attempt ARGUMENT...: runs ddctool. Sets $before and $code, and $writes and $happened from the card.
# $fault names an event for the card, and when it is due.
attempt() {
	look
	before=$state
	step="$* ${fault:+with $fault}"
	code=0
	event "${fault:-none}"
	{ ddctool "$@" >out 2>err; } 2>/dev/null || code=$?
	# shellcheck disable=SC2034
	read -r writes happened <$control/event
}

exits() { [ "$code" = "$1" ] || broken "the exit code is not $1"; }

# run_printed COMMAND: a command that ddctool printed. There is no sudo here.
run_printed() {
	sh -c "${1//sudo /}" >log 2>&1 || broken "$1 failed: $(cat log)"
}

# keeps_the_rule [SAMPLE]: the connector shows the sample that was asked for, or else what it showed
# before, and only the first is exit 0. If it shows neither, the message has a command that restores
# it once the fault is gone. A desktop's next probe must change nothing.
keeps_the_rule() {
	local asked=nothing command shown
	[ $# = 0 ] || { expected "$1" && asked=$state; }
	look
	[ "$code" != 0 ] || [ "$state" = "$asked" ] || broken 'exit 0 without what was asked for'
	event mend
	command=$(sed -n 's/\r$//; s/^hint: .*To restore it: //p' err)
	if [ -n "$command" ] || { [ "$state" != "$asked" ] && [ "$state" != "$before" ]; }; then
		[ -n "$command" ] || broken 'it shows neither, and the message has no command that restores it'
		run_printed "$command"
		look
		[ "$state" = "$asked" ] || [ "$state" = "$before" ] || broken "$command did not restore it"
	fi
	shown=$state
	event probe
	look
	# A driver that reads at each probe may find the chip's new contents by itself.
	[ "$state" = "$shown" ] || { [ "$state" = "$asked" ] && [[ $step = write* ]]; } ||
		broken "a desktop's probe changed what it shows"
}
