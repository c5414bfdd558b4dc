#!/usr/bin/env bash
# override set, list, apply and clear, on the made-up machine.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/../scenarios/overrides.sh"

number=3
bystander=DP-100

read_only() { : >"$1/.read-only"; }
answers() { on_terminal "$1" "$2\n" override set HDMI-A-1 new; }

test_the_real_machine_is_out_of_reach() {
	desktop
	expect 0 convert /own -o /../../copy
	same copy own
	expect 1 convert "$samples/tv.yaml"
	has err 'No such file'
	rm machine/log
	expect 77 list
}

test_a_parameter_with_no_room() {
	desktop
	seq -f 'X-%g:a' 200 | paste -sd, >$parameter
	expect 7 override set HDMI-A-1 new --yes
	has err 'too many or too long'
	printf 'X:%0900d' 0 >$parameter
	expect 7 override list
	printf '%0200d:a' 0 >$parameter
	expect 7 override list
}

test_a_kernel_without_the_parameter() {
	desktop
	rm $parameter
	expect 4 override set HDMI-A-1 new --yes
	has err 'without CONFIG_DRM_LOAD_EDID_FIRMWARE'
	rm -r sys/module/drm
	expect 4 override list
	has err 'no graphics driver is loaded'
}

test_a_unit_is_taken_back_after_a_failure() {
	desktop
	# The record is written after the unit.
	mkdir -p $file.info
	expect 1 override set HDMI-A-1 new --yes --persist
	has err 'what was in force before is back'
	rmdir $file.info
	nothing_is_left
	sees HDMI-A-1 own
	mkdir $units/multi-user.target.wants
	chmod a-w $units/multi-user.target.wants
	expect 4 override set HDMI-A-1 new --yes --persist
	has err 'cannot install'
	nothing_is_left
	rm -r etc/systemd
	expect 4 override set HDMI-A-1 new --yes --persist
	has err 'needs systemd'
	runs_from '/my files/ddctool'
	expect 4 override set HDMI-A-1 new --yes --persist
	[ ! -e usr/local/libexec/ddctool ]
	nothing_is_left
}

test_a_failure_keeps_the_former_override_and_its_unit() {
	desktop
	expect 0 override set HDMI-A-1 new --yes --persist
	rm $file.info
	mkdir $file.info
	expect 1 override set HDMI-A-1 other --yes --persist
	sees HDMI-A-1 new
	same $file new
	listed '[["HDMI-A-1", true, true, true]]'
}

test_a_record_that_cannot_be_read() {
	local change
	desktop
	expect 0 override set HDMI-A-1 new --yes --persist
	cp $file.info sound
	reboot HDMI-A-1
	for change in d 's/,force.*//' 's/=1,/=0,/' 's/file=[^,]*/file=/' s/force=none/force=x/ s/ours=0/ours=2/ \
		's/monitor=[^,]*/monitor=ABC12/' 's/file=[^,]*/file=ABC123x/'; do
		sed "$change" sound >$file.info
		run_unit 7 HDMI-A-1
		has err 'empty or damaged'
	done
	sed 's/=1,/=2,/' sound >$file.info
	run_unit 7 HDMI-A-1
	has err 'newer ddctool'
	entries ''
	sed 's/^/\xef\xbb\xbf/; s/$/,later=1\r/' sound >$file.info
	run_unit 0 HDMI-A-1
	# Release 1.1 stored none.
	rm $file.info
	plug HDMI-A-1 other
	run_unit 0 HDMI-A-1
	sees HDMI-A-1 new
	expect 4 override apply HDMI-1
	has err 'did you mean HDMI-A-1'
}

test_a_connector_that_comes_late() {
	desktop
	expect 0 override set HDMI-A-1 new --yes --persist
	reboot HDMI-A-1
	mv $drm/card0-HDMI-A-1 away
	echo "/away /$drm/card0-HDMI-A-1" >machine/steps/2
	run_unit 0 HDMI-A-1
	has err 'waits for the connector'
	await grep -q '^exec /proc/self/exe' machine/log
	[ -e $drm/card0-HDMI-A-1 ]
	entries ''
	mv $drm/card0-HDMI-A-1 away
	expect 0 override clear HDMI-A-1
	nothing_is_left
	expect 4 override clear HDMI-A-1
}

test_without_debugfs_a_force_is_learnt() {
	desktop
	rm -r $debugfs
	expect 0 override set HDMI-A-1 new --yes --persist
	has err 'unknown whether HDMI-A-1 was forced'
	lacks $units/*.service force-on
	forced HDMI-A-1 unspecified
	expect 0 override clear HDMI-A-1
	force HDMI-A-1 on
	expect 0 override set HDMI-A-1 new --yes --persist
	has $units/*.service force-on
	expect 0 override clear HDMI-A-1
	forced HDMI-A-1 on
	# A record of another boot says nothing of this one, but the command line does.
	expect 0 override set HDMI-A-1 new --yes
	reboot HDMI-A-1
	expect 0 override clear HDMI-A-1
	forced HDMI-A-1 unspecified
	echo video=HDMI-A-1:D >proc/cmdline
	expect 0 override set HDMI-A-1 new --yes
	forced HDMI-A-1 digital
}

test_a_panel_is_read_only_once() {
	local driver
	machine i915
	connector eDP-1 1 own
	trait eDP-1 once
	for driver in i915 xe amdgpu nouveau vc4-drm unknown; do
		mkdir -p sys/drivers/$driver
		ln -sfn /sys/drivers/$driver sys/devices/gpu/driver
		expect 8 override set eDP-1 new --yes
		has err 'reads the EDID of eDP-1 only once'
		has err 'again with --next-boot'
		was_told eDP-1 'detect detect'
		nothing_is_left
	done
	expect 0 override set eDP-1 new --yes --next-boot
	echo eDP-1:edid/ddctool-eDP-1.bin >$parameter
	plug eDP-1
	expect 6 override clear eDP-1
	has err 'still uses its bytes'
	has err 'only once: reboot'
}

test_nvidia_needs_a_later_kernel_and_driver() {
	driver=nvidia desktop
	trait HDMI-A-1 once
	expect 8 override set HDMI-A-1 new --yes
	has err 'needs Linux 6.2 or later'
	printf 6.2.0 >machine/release
	expect 8 override set HDMI-A-1 new --yes
	has err 'hint: nvidia needs driver 535'
	nothing_is_left
}

test_amdgpu_gets_an_imitated_plug() {
	driver=amdgpu desktop
	trait HDMI-A-1 by-plug
	expect 0 override set HDMI-A-1 new --yes --json
	json .hotplug_event
	sees HDMI-A-1 new
	was_told HDMI-A-1 'detect 0 1 detect'
	expect 0 override clear HDMI-A-1
	sees HDMI-A-1 own
	rm -r $debugfs
	expect 8 override set HDMI-A-1 new --yes
	has err 'debugfs, which can imitate that, is closed'
	on_terminal 8 '\n' override set HDMI-A-1 new
	has err 'Replug the monitor, and press Enter'
	nothing_is_left
	expect 8 override set HDMI-A-1 new --yes --force-on
	forced HDMI-A-1 unspecified
	plug HDMI-A-1 /dev/null
	expect 0 override set HDMI-A-1 new --yes --force-on --persist
	has err 'the unit works only if amdgpu loads after it'
	sees HDMI-A-1 new
}

test_a_connector_that_does_not_come_back() {
	driver=amdgpu desktop
	trait HDMI-A-1 by-plug
	echo 1 >machine/card0-HDMI-A-1/fails
	expect 9 override set HDMI-A-1 new --yes
	has err 'To restore it: echo detect . sudo tee .*echo 1 . sudo tee .*trigger_hotplug.*override set'
	has machine/log '^UNDO=.*echo 1 > /sys/kernel/debug/dri/0/HDMI-A-1/trigger_hotplug.* && rm -f /run/ddctool/'
	rm machine/card0-HDMI-A-1/fails
	expect 0 override clear HDMI-A-1
	has err 'killed had left it off'
	sees HDMI-A-1 own
	nothing_is_left
}

test_clear_says_when_the_monitors_edid_is_lost() {
	desktop
	expect 0 override set HDMI-A-1 new --yes
	: >machine/i2c-3/50
	trait HDMI-A-1 plugged
	expect 6 override clear HDMI-A-1
	has err 'has not come back'
	expect 0 override set HDMI-A-1 new --yes
	expect 0 override clear HDMI-A-1
	has err 'no usable EDID of its own'
}

# runs_from PATH: ddctool is that file, which holds its own name.
runs_from() {
	put ".$1" "$1"
	ln -sfn "$1" proc/self/exe
}

unit_runs() { has "$units/ddctool-override-$1.service" "^ExecStart=$2 override"; }

test_a_unit_runs_no_file_that_a_user_can_change() {
	local copy=usr/local/libexec/ddctool
	desktop DP-1 HDMI-A-1
	runs_from /srv/shared/bin/ddctool
	chmod o+w srv/shared
	expect 0 override set DP-1 new --yes --persist
	unit_runs DP-1 /$copy
	equal "$(stat -c %a $copy) $(<$copy)" '755 /srv/shared/bin/ddctool'
	runs_from '/root/ddctool (1)'
	expect 0 override set HDMI-A-1 new --yes --persist
	expect 0 override clear DP-1
	equal "$(<$copy)" '/root/ddctool (1)'
	runs_from /opt/bin/ddctool
	expect 0 override set HDMI-A-1 new --yes --persist
	unit_runs HDMI-A-1 /opt/bin/ddctool
	[ ! -e $copy ]
	runs_from /home/user/Downloads/ddctool
	read_only usr/local/libexec
	expect 0 override set HDMI-A-1 new --yes --persist
	unit_runs HDMI-A-1 /var/lib/ddctool/ddctool
	expect 0 override clear HDMI-A-1
	[ ! -e var/lib/ddctool ]
	[ -e opt/bin/ddctool ]
}

run_tests
