#!/usr/bin/env bash
# Overrides and connectors, on the kernel's own DRM core. The unit goes to /dev/ttyS2, for unit.sh.
. "$(dirname "$0")/desktop_lib.sh"
. "$(dirname "$0")/../scenarios/overrides.sh"

number=0
bystander=DP-2

force() {
	local word=${2/digital/on-digital}
	echo "${word/unspecified/detect}" | tee $drm/card?-"$1"/status >/dev/null
}

forced() { equal "$(cat /sys/kernel/debug/dri/[01]/"$1"/force)" "$2"; }

read_only() {
	mount -t tmpfs -o ro none "$1"
	mounts+=("$1")
	trap 'umount "${mounts[@]}"' EXIT
}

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
	desktop
	events 2 0 override set DVI-D-1 new --yes --json --force
	json .hotplug_event
	events 2 0 override clear DVI-D-1
	events 2 0 write DVI-D-1 new --yes --reload
	forced DVI-D-1 unspecified
	expect 0 override set HDMI-A-1 other --yes
	has err 'has shown nothing'
}

without_debugfs() (
	umount /sys/kernel/debug
	trap 'mount -t debugfs debugfs /sys/kernel/debug' EXIT
	"$@"
)

test_without_debugfs_no_force_is_guessed() {
	desktop
	force HDMI-A-1 on
	without_debugfs expect 0 override set HDMI-A-1 new --yes --persist
	without_debugfs expect 0 override set DP-2 new --yes --persist
	has $units/ddctool-override-HDMI-A-1.service force-on
	has $units/ddctool-override-DP-2.service 'apply DP-2$'
	forced HDMI-A-1 on
	forced DP-2 unspecified
	set_board has_eeprom=0
	without_debugfs expect 6 override clear DP-2
	has err unknown
	forced DP-2 unspecified
}

test_apply_refuses_a_record_that_it_cannot_read() {
	local text record=/lib/firmware/edid/ddctool-HDMI-A-1.bin.info
	desktop
	expect 0 override set HDMI-A-1 new --yes --persist
	cp $record sound
	printf '\0' >$parameter
	probe
	for text in '' $'\xff\xfe' "$(head -c 31 sound)" "$(sed s/=1,/=2,/ sound)" \
		"$(sed 's/file=[^,]*/file=/' sound)" "$(sed 's/force=/forse=/' sound)"; do
		printf %s "$text" >$record
		expect 7 override apply HDMI-A-1
		has err 'damaged|newer'
		entries ''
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
	desktop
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

test_clear_undoes_what_a_killed_1_2_left() {
	desktop
	mkdir -p /lib/firmware/edid
	cp new /lib/firmware/edid/ddctool-DVI-D-1-trial.bin
	echo DVI-D-1:edid/ddctool-DVI-D-1-trial.bin >$parameter
	echo off >$drm/card1-DVI-D-1/status
	expect 0 override clear DVI-D-1
	sees DVI-D-1 own
	nothing_is_left
}

test_a_forced_connector_stays_forced() {
	desktop
	set_board has_eeprom=0
	probe
	expect 4 override set HDMI-A-1 new --yes
	nothing_is_left
	eval "$(sed -n 's/.*first: //; s/sudo //p' err)" >/dev/null
	expect 0 override set HDMI-A-1 new --yes --persist
	has err 'video=HDMI-A-1:e'
	sees HDMI-A-1 new
	expect 0 override clear HDMI-A-1
	forced HDMI-A-1 on
}

# on_terminal CODE COMMAND...: the command's output is typed once the question shows.
on_terminal() {
	local want=$1 status=0
	shift
	rm -f err
	{ await grep -q 'Keep it' err && "$@" && await grep -qE 'is back|now uses' err; } |
		SHELL=/bin/sh /usr/bin/script -qfec '/usr/bin/ddctool override set HDMI-A-1 new' err >/dev/null || status=$?
	equal $status "$want"
}

answers() { on_terminal "$1" echo "$2"; }

test_it_reverts_at_a_time_out_or_a_signal() {
	local answer
	desktop
	for answer in true 'killall -TERM ddctool'; do
		# shellcheck disable=SC2086
		on_terminal 7 $answer
		sees HDMI-A-1 own
		nothing_is_left
	done
}

test_the_unit_goes_to_the_host() {
	desktop
	ln -s /bin/true /usr/bin/dracut
	trap 'rm /usr/bin/dracut' EXIT
	expect 0 override set HDMI-A-1 new --yes --persist --json
	json '.initramfs_step | test("install_items")'
	cat $units/multi-user.target.wants/*.service >/dev/ttyS2
}

test_a_connector_with_no_bus() {
	desktop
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

test_write_reloads_or_names_the_workaround() {
	desktop
	expect 0 write HDMI-A-1 new --yes --reload
	sees HDMI-A-1 new
	expect 2 write sim:24c02 own --yes --reload
	set_board wp/strap=1
	expect 5 write HDMI-A-1 own --yes
	eval "$(sed -n 's/^hint: sudo //p' err) --yes" 2>log
	sees HDMI-A-1 own
	set_board wp/strap=0
	expect 0 write HDMI-A-1 other --yes
	has err 'override hides'
	expect 6 write HDMI-A-1 new --yes --reload
	holds new
	expect 5 write "$(bus DPMST)" own --yes
	has err 'override set'
}

test_a_program_in_a_users_folder_is_copied_for_the_unit() {
	local copy=/usr/local/libexec/ddctool
	desktop
	mkdir -p /opt/user
	cp /usr/bin/ddctool /opt/user
	chown 65534 /opt/user
	/opt/user/ddctool override set HDMI-A-1 new --yes --persist 2>err
	rm -r /opt/user
	reboot
	sh -c "$(sed -n "s,^ExecStart=\($copy .*\),\1,p" $units/*.service)" 2>err
	sees HDMI-A-1 new
	expect 0 override clear HDMI-A-1
	[ ! -e $copy ]
}

run_tests
