#!/usr/bin/env bash
# Overrides and connectors, on the kernel's own DRM core. The unit goes to /dev/ttyS2, for unit.sh.
. "$(dirname "$0")/board.sh"

parameter=/sys/module/drm/parameters/edid_firmware
drm=/sys/class/drm
units=/etc/systemd/system
mkdir -p $units

sees() { cmp -s $drm/card?-"$1"/edid "$2" || fail "$1 does not show $2"; }
probe() { echo detect | tee $drm/card*-*/status >/dev/null; }

# The monitor has "own", and "new" is the file for it.
fresh() {
	mksample edid 2 >own
	ddctool edit own --add-mode 1600x900@60 --serial 7 -o new 2>/dev/null
	ddctool edit own --serial 8 -o theirs 2>/dev/null
	rm -rf /lib/firmware/edid "${units:?}"/*
	printf '\0' >$parameter
	place 24c02 own
	probe
}

nothing_is_left() {
	equal "$(cat $parameter)" "${1:-}"
	equal "$(find /lib/firmware $units -name '*ddctool*' 2>/dev/null)" ''
}

test_set_list_and_clear() {
	fresh
	lacks $drm/card0-HDMI-A-1/modes 1600x900
	expect 0 override set HDMI-A-1 new --dry-run
	expect 7 override set HDMI-A-1 new
	nothing_is_left
	ddctool convert new -f c >new.c
	expect 0 override set HDMI-A-1 new.c --yes --json
	json '.in_force and (.persistent | not)'
	sees HDMI-A-1 new
	has $drm/card0-HDMI-A-1/modes 1600x900
	expect 0 override list --json
	json '.overrides | map([.connector, .in_force, .persistent, .ours]) == [["HDMI-A-1", true, false, true]]'
	expect 0 list
	has out 'card0-HDMI-A-1 .*overridden'
	expect 0 read HDMI-A-1
	same out own
	expect 0 override clear HDMI-A-1 --json
	json .own_edid
	sees HDMI-A-1 own
	nothing_is_left
	expect 0 override clear HDMI-A-1
}

test_a_prefix_and_the_entries_of_others() {
	local others
	for others in '' DP-10:edid/theirs DP:edid/theirs edid/theirs DP-1:edid/theirs,VGA-1:edid/x; do
		fresh
		mkdir -p /lib/firmware/edid
		cp theirs /lib/firmware/edid/theirs
		echo "$others" >$parameter
		probe
		cat $drm/card0-DP-10/edid >was
		expect 0 override set DP-1 new --yes
		probe
		sees DP-1 new
		sees DP-10 was
		expect 0 override set DP-10 own --yes
		sees DP-10 own
		expect 0 override clear DP-10
		sees DP-10 was
		expect 0 override clear DP-1
		nothing_is_left "$others"
	done
	expect 7 override clear DP-1
	expect 0 override list --json
	json '.overrides | map([.in_force, .ours]) == [[true, false], [false, false]]'
}

force_of() { cat /sys/kernel/debug/dri/[01]/"$1"/force; }

# events COUNT CODE ARGUMENT...: ddctool has the kernel send that many hotplug events at least.
events() {
	local want=$1
	shift
	udevadm monitor --kernel --property >uevents &
	await grep -q KERNEL uevents
	expect "$@"
	await awk -v want="$want" '/^HOTPLUG=1/ { n++ } END { exit n < want }' uevents
	kill $!
}

test_the_desktop_is_told() {
	fresh
	events 2 0 override set DVI-D-1 new --yes --json --force
	json .hotplug_event
	events 2 0 override clear DVI-D-1
	events 2 0 write DVI-D-1 new --yes --reload
	equal "$(force_of DVI-D-1)" unspecified
	expect 0 override set HDMI-A-1 theirs --yes
	has err 'has shown nothing'
}

test_a_virtual_display() {
	fresh
	set_board has_eeprom=0
	probe
	expect 0 override set DVI-D-1 new --yes --force-on --persist
	sees DVI-D-1 new
	printf '\0' >$parameter
	probe
	sed -n 's/^ExecStart=//p' $units/*.service | xargs env 2>err
	sees DVI-D-1 new
	expect 0 override clear DVI-D-1
	equal "$(cat $drm/card1-DVI-D-1/status) $(force_of DVI-D-1)" 'disconnected unspecified'
	nothing_is_left
}

test_without_debugfs_no_force_is_guessed() {
	fresh
	echo on >$drm/card0-HDMI-A-1/status
	umount /sys/kernel/debug
	ddctool override set HDMI-A-1 new --yes --persist 2>forced || true
	ddctool override set DP-2 new --yes --persist 2>free || true
	mount -t debugfs debugfs /sys/kernel/debug
	has $units/ddctool-override-HDMI-A-1.service force-on
	lacks $units/ddctool-override-DP-2.service force-on
	equal "$(force_of HDMI-A-1) $(force_of DP-2)" 'on unspecified'
	set_board has_eeprom=0
	umount /sys/kernel/debug
	ddctool override clear DP-2 2>err || true
	mount -t debugfs debugfs /sys/kernel/debug
	has err unknown
	equal "$(force_of DP-2)" unspecified
}

test_a_read_only_firmware_folder() {
	local path=/sys/module/firmware_class/parameters/path named
	fresh
	mkdir -p /lib/firmware
	mount -t tmpfs -o ro none /lib/firmware
	trap 'umount /lib/firmware; printf "\0" >/sys/module/firmware_class/parameters/path' EXIT
	for named in '' "$PWD/firmware"; do
		printf '%s\0' "$named" >$path
		expect 0 override set HDMI-A-1 new --yes --persist
		printf '\0' | tee $path >$parameter
		probe
		sed -n 's/^ExecStart=//p' $units/*.service | xargs env 2>err
		expect 0 override list --json
		json '.overrides | map(.in_force) == [true]'
		expect 0 override clear HDMI-A-1
		equal "$(cat $path) $(find /etc . -name '*ddctool*')" "$named "
	done
}

test_another_monitor_is_left_alone() {
	local option
	for option in --persist --any-monitor; do
		fresh
		ddctool edit own --product 77 -o other 2>/dev/null
		expect 0 override set HDMI-A-1 new --yes $option
		place 24c02 other
		expect 0 override apply HDMI-A-1
		if [ $option = --persist ]; then
			has err 'left alone'
			sees HDMI-A-1 other
			place 24c02
			expect 0 override apply HDMI-A-1
			# As version 1.1 stored it.
			rm /lib/firmware/edid/*.info
			place 24c02 other
			expect 0 override apply HDMI-A-1
		fi
		sees HDMI-A-1 new
	done
}

test_apply_refuses_a_record_that_it_cannot_read() {
	local text record=/lib/firmware/edid/ddctool-HDMI-A-1.bin.info
	fresh
	expect 0 override set HDMI-A-1 new --yes --persist
	cp $record sound
	printf '\0' >$parameter
	probe
	for text in '' $'\xff\xfe' "$(head -c 31 sound)" "$(sed s/=1,/=2,/ sound)" \
		"$(sed 's/file=[^,]*/file=/' sound)" "$(sed 's/force=/forse=/' sound)"; do
		printf %s "$text" >$record
		expect 7 override apply HDMI-A-1
		has err 'damaged|newer'
		equal "$(cat $parameter)" ''
	done
	sed 's/$/,later=1\r/' sound >$record
	expect 0 override apply HDMI-A-1
	: >$record
	expect 0 override clear HDMI-A-1
	sees HDMI-A-1 own
	nothing_is_left
}

test_the_nearest_connector_is_named() {
	local name command
	fresh
	for name in HDMI-1 hdmi-a-1 HDMI1 HDMI-A-0 hdmi; do
		for command in read info probe diagnose repair 'override clear' 'override apply'; do
			# shellcheck disable=SC2086
			! ddctool $command "$name" 2>err || fail "$command $name passed"
			has err 'did you mean HDMI-A-1\?'
		done
	done
	expect 4 override set HDMI-1 new --yes
	has err 'mean HDMI-A-1'
	expect 2 write DisplayPort-1 new --yes
	has err 'mean DP-2'
	expect 1 info hdmi-1.bin
	lacks err mean
}

test_a_force_that_is_not_ours_stays() {
	fresh
	expect 0 override set DVI-D-1 new --yes
	echo off >$drm/card1-DVI-D-1/status
	expect 0 override clear DVI-D-1
	has err 'forced off, and not by ddctool'
	equal "$(force_of DVI-D-1)" off
}

test_clear_undoes_what_a_killed_1_2_left() {
	fresh
	mkdir -p /lib/firmware/edid
	cp new /lib/firmware/edid/ddctool-DVI-D-1-trial.bin
	echo DVI-D-1:edid/ddctool-DVI-D-1-trial.bin >$parameter
	echo off >$drm/card1-DVI-D-1/status
	expect 0 override clear DVI-D-1
	sees DVI-D-1 own
	nothing_is_left
}

test_a_forced_connector_stays_forced() {
	fresh
	set_board has_eeprom=0
	probe
	expect 4 override set HDMI-A-1 new --yes
	nothing_is_left
	eval "$(sed -n 's/.*first: //; s/sudo //p' err)" >/dev/null
	expect 0 override set HDMI-A-1 new --yes --persist
	has err 'video=HDMI-A-1:e'
	sees HDMI-A-1 new
	expect 0 override clear HDMI-A-1
	equal "$(cat /sys/kernel/debug/dri/0/HDMI-A-1/force)" on
}

test_what_the_kernel_refuses_is_put_back() {
	fresh
	expect 0 override set HDMI-A-1 new --yes
	mksample override 4 >large
	if [[ $(uname -r) = 6.1.* ]]; then
		expect 8 override set HDMI-A-1 large --yes
		has err HF-EEODB
		sees HDMI-A-1 new
	fi
	cat theirs >/sys/kernel/debug/dri/0/DP-1/edid_override
	cp $drm/card0-DP-1/edid before
	expect 8 override set DP-1 new --yes
	sees DP-1 before
	printf reset >/sys/kernel/debug/dri/0/DP-1/edid_override
	has err debugfs
	poke theirs 20 00
	expect 3 override set HDMI-A-1 theirs --yes
	expect 4 override set VGA-1 new --yes
	expect 0 override clear HDMI-A-1
	local status=0
	su nobody -c "/usr/bin/ddctool override set HDMI-A-1 $PWD/new --yes" 2>err || status=$?
	equal $status 4
	has err 'no permission'
	nothing_is_left
}

# on_terminal CODE COMMAND...: the command's output is typed once the question shows.
on_terminal() {
	local want=$1 status=0
	shift
	rm -f seen
	{ await grep -q 'Keep it' seen && "$@" && await grep -qE 'is back|now uses' seen; } |
		SHELL=/bin/sh /usr/bin/script -qfec '/usr/bin/ddctool override set HDMI-A-1 new' seen >/dev/null || status=$?
	equal $status "$want"
}

test_it_reverts_unless_kept() {
	local answer
	fresh
	for answer in 'echo n' true 'killall -TERM ddctool'; do
		# shellcheck disable=SC2086
		on_terminal 7 $answer
		sees HDMI-A-1 own
		nothing_is_left
	done
	on_terminal 0 echo y
	sees HDMI-A-1 new
}

test_the_unit_restores_it() {
	fresh
	ln -s /bin/true /usr/bin/dracut
	trap 'rm /usr/bin/dracut' EXIT
	expect 0 override set HDMI-A-1 new --yes --persist --json
	json '.persistent and .kernel_parameter == "drm.edid_firmware=HDMI-A-1:edid/ddctool-HDMI-A-1.bin"
		and (.initramfs_step | test("install_items"))'
	cat $units/multi-user.target.wants/*.service >unit
	cat unit >/dev/ttyS2
	printf '\0' >$parameter
	probe
	expect 0 override list --json
	json '.overrides | map([.in_force, .persistent]) == [[false, true]]'
	sed -n 's/^ExecStart=//p' unit | xargs env 2>err
	sees HDMI-A-1 new
	# With the monitor off at boot, the entry waits.
	printf '\0' >$parameter
	set_board has_eeprom=0
	probe
	sed -n 's/^ExecStart=//p' unit | xargs env 2>err
	set_board has_eeprom=1
	probe
	sees HDMI-A-1 new
	expect 0 override clear HDMI-A-1
	nothing_is_left
}

test_a_connector_with_no_bus() {
	fresh
	expect 0 list
	has out '^- +card0-DP-10 +ddctool demo +\(no bus\)'
	expect 0 convert DP-10
	same out own
	has err "kernel's copy"
	expect 0 diff DP-10 own
	expect 0 repair DP-10
	expect 4 read DP-10
	expect 4 write DP-10 new --yes
	expect 4 repair DP-10 --write --yes
}

test_write_reloads_or_points_the_way_out() {
	fresh
	expect 0 write HDMI-A-1 new --yes --reload
	sees HDMI-A-1 new
	expect 2 write sim:24c02 own --yes --reload
	set_board wp/strap=1
	expect 5 write HDMI-A-1 own --yes
	eval "$(sed -n 's/^hint: sudo //p' err) --yes" 2>log
	sees HDMI-A-1 own
	set_board wp/strap=0
	expect 0 write HDMI-A-1 theirs --yes
	has err 'override hides'
	expect 6 write HDMI-A-1 new --yes --reload
	holds new
	expect 5 write "$(bus DPMST)" own --yes
	has err 'override set'
}

test_a_whole_repair() {
	fresh
	cp own broken
	poke broken 0x1c 00
	place 24c02 broken
	probe
	sees HDMI-A-1 /dev/null
	expect 0 repair HDMI-A-1 --library theirs --write --yes --reload
	sees HDMI-A-1 own
}

run_tests
