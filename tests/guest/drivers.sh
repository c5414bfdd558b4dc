#!/usr/bin/env bash
# Overrides and reloads on a model of each graphics driver, with debugfs open and then under lockdown.
# Tests are named MODE_DRIVER_PORT_CHECK. The basic checks run on every card, and the others on a few;
# EVERY=1 runs those on every card too.
. "$(dirname "$0")/drivers_lib.sh"

cards=(amdgpu\ {DP,HDMI,MST,eDP} i915\ {DP,HDMI,MST,eDP} nvidia\ {DP,HDMI} 'nouveau HDMI' 'vc4-drm HDMI' 'unknown HDMI')
new=$samples/new

# The bus runs without delays, since no test here is about its timing.
echo 0 >/sys/module/ddctest/parameters/udelay
mksample edid 2 >$samples/own
ddctool edit $samples/own --add-mode 1600x900@60 --serial 7 -o $new 2>/dev/null
ddctool edit $samples/own --product 77 -o $samples/other 2>/dev/null

is_6_1() { [[ $(</proc/sys/kernel/osrelease) = 6.1.* ]]; }

# What the drivers' sources allow. Where they allow nothing, a test asks only for the rule.
reads_again() {
	case $card in
	'amdgpu DP' | 'amdgpu HDMI') [ "$mode" = debugfs ] ;;
	amdgpu* | *eDP | unknown* | 'nvidia DP') false ;;
	esac
}

takes_overrides() {
	[[ $card = nvidia* ]] || { reads_again; return; }
	! is_6_1
}

passes_writes() { [[ $card != *MST ]]; }

# An override that was in force when the driver loaded, stored as version 1.1 did.
load_overridden() {
	mkdir -p $firmware
	cp $new "$firmware/ddctool-$name.bin"
	echo "$name:edid/ddctool-$name.bin" >$parameter
	load
}

nothing_is_left() {
	[ -z "$(<$parameter)" ] || broken "the parameter is still $(<$parameter)"
	! compgen -G "$firmware/*" || broken 'files are left'
}

basic_set_list_and_clear() {
	attempt override set "$name" $new --yes
	keeps_the_rule new
	if takes_overrides || [ "$code" = 0 ]; then
		exits 0
		expect 0 override list --json
		has out '"in_force": ?true'
	else
		exits 8
		nothing_is_left
	fi
	attempt override clear "$name"
	exits 0
	keeps_the_rule own
	nothing_is_left
}

check_set_and_not_keep() {
	local text
	look
	before=$state step='override set, not kept'
	mkfifo keys
	exec 7<>keys
	SHELL=/bin/sh /usr/bin/script -qfec "/usr/bin/ddctool override set $name $new" err <keys |
		while read -r -d '?' text; do
			[[ $text != *'Keep it'* ]] || echo n >&7
		done
	code=${PIPESTATUS[0]}
	keeps_the_rule
	! takes_overrides || exits 7
	nothing_is_left
}

check_force_on() {
	[[ $card != *eDP ]] || skip 'a panel cannot be unplugged'
	event unplug
	attempt override set "$name" $new --yes --force-on
	keeps_the_rule new
	[[ $card != i915* && $card != vc4* ]] || exits 0
	[ "$code" != 0 ] || expect 0 override clear "$name"
	equal "$(<"$sysfs/status")" disconnected
	event plug
	sees own
}

check_force_on_with_a_monitor() {
	attempt override set "$name" $new --yes --force-on
	keeps_the_rule new
	attempt override clear "$name"
	keeps_the_rule own
	! takes_overrides || exits 0
}

check_clear_with_a_silent_chip() {
	takes_overrides || skip 'it takes no override at once'
	expect 0 override set "$name" $new --yes --any-monitor
	event silent
	attempt override clear "$name"
	keeps_the_rule own
}

check_persist_and_apply() {
	attempt override set "$name" $new --yes --persist
	keeps_the_rule new
	takes_overrides || return 0
	exits 0
	printf '\0' >$parameter
	load
	attempt override apply "$name"
	exits 0
	keeps_the_rule new
}

check_clear_after_a_boot() {
	load_overridden
	attempt override clear "$name"
	keeps_the_rule own
	! takes_overrides || exits 0
	load
	sees own
}

# 6.1 refuses a file with an HF-EEODB. Later kernels take what ddctool takes, unless debugfs outranks it.
check_a_refused_file() {
	if is_6_1; then
		mksample override 4 >file
	else
		[ "$mode" = debugfs ] || skip 'this kernel refuses no valid file'
		cp $new file
		cat $samples/own >"$(echo /sys/kernel/debug/dri/[0-9]/"$name")/edid_override"
	fi
	attempt override set "$name" file --yes
	exits 8
	keeps_the_rule
	nothing_is_left
}

basic_reload() {
	attempt write "$name" $new --yes --reload
	keeps_the_rule new
	if ! passes_writes; then
		exits 5
		same $control/monitor $samples/own
		return
	fi
	same $control/monitor $new
	if reads_again; then exits 0; else [ "$code" = 0 ] || exits 6; fi
}

check_list_and_diagnose() {
	local fix
	attempt list
	exits 0
	has out "$name +ddctool demo"
	monitor new
	attempt diagnose "$name" --json
	# A laptop's firmware may supply its panel's EDID, so there a difference is no proof of a fault.
	if [[ $card = *eDP ]]; then
		has out 'if you changed the chip, reboot'
		return
	fi
	exits 6
	sees own
	fix=$(jq -r '.connectors[0].findings[] | select(.cause == "stale-copy") | .fix // "none"' out)
	case $fix in
	'') broken 'it finds no stale copy' ;;
	*reboot) ! reads_again && load ;;
	none | *[Pp]lug\ *) ! reads_again && event unplug && event plug ;;
	*) run_printed "$fix" ;;
	esac || broken "the fix is $fix"
	step+=", then $fix"
	sees new
}

# prepare COMMAND: sets $command, and "$asked" to the sample that it asks for.
prepare() {
	fresh
	case $1 in
	set) command=(override set "$name" "$new" --yes) asked=new ;;
	reload) command=(write "$name" "$new" --yes --reload) asked=new ;;
	clear)
		load_overridden
		command=(override clear "$name") asked=own
		;;
	esac
}

# A card that reads again gets writes, so a test whose fault never happened has checked nothing.
was_struck() { ! reads_again || ((struck > 0)) || fail 'the fault never happened'; }

# inject EVENT: at each write to the connector in turn, of each command.
inject() {
	local kind at fault struck=0
	for kind in set reload clear; do
		[ $kind != reload ] || passes_writes || continue
		for ((at = 1; ; at++)); do
			prepare $kind
			fault="$1 $at"
			attempt "${command[@]}"
			[ "$happened" = 1 ] || break
			struck=$((struck + 1))
			# Nothing can be shown while the monitor is away, so the rule is for when it is back.
			[ "$1" != unplug ] || [[ $card = *eDP ]] || event plug
			keeps_the_rule "$asked"
			[ "$1" != unplug ] || [ "$code" != 0 ] || sees "$asked"
			[ $at -lt "$writes" ] || break
		done
	done
	was_struck
}

fault_silent() { inject silent; }
fault_corrupt() { inject corrupt; }
fault_unplug() { inject unplug; }
fault_one_write_fails() { inject refuse; }
fault_writes_fail() { inject refuse-all; }
fault_sigterm() { inject term; }

# A ddctool that is killed while the connector is off says nothing, so the connector must come back.
fault_sigkill() {
	local kind fault='kill 0' struck=0
	for kind in set clear reload; do
		prepare $kind
		attempt "${command[@]}"
		[ "$happened" = 1 ] || continue
		struck=$((struck + 1))
		sleep 2
		keeps_the_rule "$asked"
	done
	was_struck
}

fault_sigkill_for_all() {
	local kind fault struck=0
	for kind in set clear reload; do
		prepare $kind
		fault='kill-all 0'
		attempt "${command[@]}"
		[ "$happened" = 1 ] || continue
		struck=$((struck + 1))
		fault=''
		attempt override clear "$name"
		exits 0
		if [ $kind = reload ]; then sees new; else sees own; fi
	done
	was_struck
}

events_the_desktop_is_told() {
	local kind
	for kind in set clear reload; do
		prepare $kind
		udevadm monitor --kernel --property >uevents &
		await grep -q KERNEL uevents
		attempt "${command[@]}"
		sleep 1
		kill $!
		exits 0
		has uevents '^HOTPLUG=1'
		sees "$asked"
		rm uevents
	done
}

once_a_late_driver() {
	local plugged
	expect 0 override set "$name" $new --yes --persist
	for plugged in other own; do
		echo none >$control/card
		printf '\0' >$parameter
		monitor $plugged
		step="apply before the driver, with the monitor $plugged"
		expect 0 override apply "$name"
		sleep 2
		load
		sleep 10
		sees ${plugged/own/new}
	done
}

once_a_bad_record() {
	local record
	expect 0 override set "$name" $new --yes --persist
	sed 's/version=[0-9]*/version=99/' $firmware/*.info >newer
	echo '%$ garbled' >garbled
	: >empty
	for record in empty garbled newer; do
		cp $record $firmware/*.info
		printf '\0' >$parameter
		monitor other
		load
		attempt override apply "$name"
		step+=" with the $record record"
		exits 7
		keeps_the_rule
	done
	expect 0 override clear "$name"
	nothing_is_left
}

# start MODE CARD. Lockdown cannot be left, so its tests sort last.
start() {
	mode=$1 card=$2
	if [ "$mode" = lockdown ] && [[ $(</sys/kernel/security/lockdown) = *'[none]'* ]]; then
		echo integrity >/sys/kernel/security/lockdown
	fi
	learn_states
	fresh
}

# add_tests MODE PREFIX CARD...: a test for each function with that prefix, on each card.
add_tests() {
	local card check checks
	checks=$(compgen -A function "$2_") || fail "no function starts with $2_"
	for card in "${@:3}"; do
		for check in $checks; do
			eval "test_$1_${card//[ -]/_}_${check#"$2"_}() { start $1 '$card'; $check; }"
		done
	done
}

mount -t securityfs none /sys/kernel/security
add_tests debugfs basic "${cards[@]}"
add_tests lockdown basic "${cards[@]}"
add_tests debugfs once 'amdgpu DP'
add_tests debugfs events 'amdgpu DP' 'amdgpu HDMI'
if [ -n "${EVERY:-}" ]; then
	for mode in debugfs lockdown; do
		add_tests $mode check "${cards[@]}"
		add_tests $mode fault "${cards[@]}"
	done
else
	add_tests debugfs check 'amdgpu DP' 'amdgpu eDP' 'nvidia DP' 'i915 eDP'
	add_tests lockdown check 'amdgpu HDMI' 'i915 DP'
	add_tests debugfs fault 'amdgpu DP'
	add_tests lockdown fault 'i915 DP'
fi
run_tests
