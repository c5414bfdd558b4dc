#!/usr/bin/env bash
# override set, list, apply and clear, on the made-up machine.
. "$(dirname "$0")/lib.sh"

ours=HDMI-A-1:edid/ddctool-HDMI-A-1.bin
file=$firmware/ddctool-HDMI-A-1.bin

desktop() {
	machine "${1:-i915}"
	connector HDMI-A-1 3 own
}

listed() {
	expect 0 override list --json
	json ".overrides | map([.connector, .in_force, .persistent, .ours]) == $1"
}

test_the_real_machine_is_out_of_reach() {
	desktop
	expect 0 convert /own -o /../../copy
	same copy own
	expect 1 convert "$samples/tv.yaml"
	has err 'No such file'
	rm machine/log
	expect 77 list
}

test_set_list_and_clear() {
	desktop
	expect 0 override set HDMI-A-1 new --dry-run --persist
	has out "^would set drm.edid_firmware=$ours$"
	has out 'and install a systemd unit'
	expect 7 override set HDMI-A-1 new
	nothing_is_left
	was_told HDMI-A-1 ''
	umask 077
	expect 0 override set HDMI-A-1 new --yes --json
	json '.in_force and .hotplug_event and (.persistent or .dry_run or .next_boot | not)'
	has err 'until the next boot'
	sees HDMI-A-1 new
	entries $ours
	was_told HDMI-A-1 'detect off detect'
	equal "$(stat -c %a $firmware $firmware/* | xargs)" '755 644 644'
	has $file.info '^version=1,monitor=([A-Z]{3}[0-9A-F]{4}),file=\1,force=none,ours=0,boot=first$'
	listed '[["HDMI-A-1", true, false, true]]'
	expect 0 override list
	has out '^HDMI-A-1 +yes +no +yes +edid/ddctool-HDMI-A-1.bin$'
	expect 0 list
	has out '^/dev/i2c-3 +card0-HDMI-A-1 .*overridden'
	expect 0 read HDMI-A-1
	same out own
	expect 0 override clear HDMI-A-1 --json
	json '.own_edid and .removed and .hotplug_event'
	sees HDMI-A-1 own
	nothing_is_left
	[ ! -e $firmware ]
	lacks machine/log UNDO
	expect 0 override clear HDMI-A-1
	has err 'there was no override'
	expect 0 override list
	has err 'there is no override'
}

test_a_prefix_and_the_entries_of_others() {
	local others
	machine i915
	connector DP-1 1 own
	connector DP-10 2 own
	connector DP-100 3 own
	mkdir $firmware
	cp other $firmware/theirs
	for others in '' DP-10:edid/theirs DP:edid/theirs edid/theirs DP-1:edid/theirs,VGA-1:edid/x; do
		echo "$others" >$parameter
		plug DP-1
		plug DP-10
		cp $drm/card0-DP-10/edid was
		expect 0 override set DP-1 new --yes
		plug DP-10
		plug DP-100
		sees DP-1 new
		sees DP-10 was
		sees DP-100 was
		expect 0 override set DP-10 new --yes
		plug DP-100
		sees DP-100 was
		expect 0 override clear DP-10
		sees DP-10 was
		expect 0 override clear DP-1
		nothing_is_left "$others"
	done
	expect 7 override clear DP-1
	listed '[["DP-1", true, false, false], ["VGA-1", false, false, false]]'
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

test_without_root() {
	desktop
	without_root
	expect 0 override set HDMI-A-1 new --dry-run
	expect 4 override set HDMI-A-1 new --yes
	has err 'no permission'
	has err 'run it as root'
	nothing_is_left
}

test_the_unit_restores_it() {
	desktop
	umask 077
	expect 0 override set HDMI-A-1 new --yes --persist --json
	json ".persistent and .kernel_parameter == \"drm.edid_firmware=$ours\""
	has err 'and will after each boot'
	equal "$(readlink $units/multi-user.target.wants/*)" /$units/ddctool-override-HDMI-A-1.service
	equal "$(stat -c %a $units/*.service)" 644
	has $units/*.service '^ExecStart=/usr/bin/ddctool override apply HDMI-A-1$'
	reboot HDMI-A-1
	listed '[["HDMI-A-1", false, true, true]]'
	run_unit 0 HDMI-A-1
	json '.in_force and (.other_monitor | not)'
	sees HDMI-A-1 new
	: >machine/log
	run_unit 0 HDMI-A-1
	was_told HDMI-A-1 ''
	plug HDMI-A-1 /dev/null
	reboot HDMI-A-1
	run_unit 0 HDMI-A-1
	has err 'waits for a monitor'
	plug HDMI-A-1 own
	sees HDMI-A-1 new
	expect 0 override clear HDMI-A-1
	nothing_is_left
	equal "$(ls $units)" ''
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
	ln -sfn '/my files/ddctool' proc/self/exe
	expect 7 override set HDMI-A-1 new --yes --persist
	has err 'install it first'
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

test_another_monitor_is_left_alone() {
	desktop
	expect 0 override set HDMI-A-1 new --yes --persist
	plug HDMI-A-1 other
	run_unit 0 HDMI-A-1
	json '.other_monitor and (.in_force | not)'
	sees HDMI-A-1 other
	entries ''
	run_unit 0 HDMI-A-1
	has err 'left alone'
	plug HDMI-A-1 own
	expect 0 override set HDMI-A-1 new --yes --any-monitor
	plug HDMI-A-1 other
	reboot HDMI-A-1
	run_unit 0 HDMI-A-1
	sees HDMI-A-1 new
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

test_a_virtual_display() {
	machine i915
	connector HDMI-A-1 3
	expect 4 override set HDMI-A-1 new --yes
	has err 'finds no monitor'
	nothing_is_left
	expect 0 override set HDMI-A-1 new --yes --force-on --persist --json
	json '.kernel_parameter | endswith(" video=HDMI-A-1:e")'
	sees HDMI-A-1 new
	reboot HDMI-A-1
	run_unit 0 HDMI-A-1
	sees HDMI-A-1 new
	forced HDMI-A-1 on
	expect 0 override clear HDMI-A-1
	has err 'nothing is connected'
	forced HDMI-A-1 unspecified
	nothing_is_left
}

test_a_force_that_is_not_ours_stays() {
	local word
	desktop
	for word in on digital; do
		force HDMI-A-1 $word
		expect 0 override set HDMI-A-1 new --yes
		has $file.info "force=$word,ours=0"
		expect 0 override clear HDMI-A-1
		has err 'stays forced on'
		forced HDMI-A-1 $word
	done
	expect 0 override set HDMI-A-1 new --yes
	force HDMI-A-1 off
	expect 0 override clear HDMI-A-1
	has err 'forced off, and not by ddctool'
	expect 4 override set HDMI-A-1 new --yes
	forced HDMI-A-1 off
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

test_a_read_only_firmware_folder() {
	local path=sys/module/firmware_class/parameters/path named
	desktop
	: >lib/firmware/.read-only
	for named in '' /own-firmware; do
		printf %s "$named" >$path
		expect 0 override set HDMI-A-1 new --yes --persist --json
		json ".kernel_parameter | endswith(\" firmware_class.path=${named:-/etc/ddctool/firmware}\")"
		same ".${named:-/etc/ddctool/firmware}/edid/ddctool-HDMI-A-1.bin" new
		reboot HDMI-A-1
		run_unit 0 HDMI-A-1
		listed '[["HDMI-A-1", true, true, true]]'
		expect 0 override clear HDMI-A-1
		equal "$(tr -d '\0' <$path) $(find etc -name '*ddctool*')" "$named "
	done
	printf '/my firmware' >$path
	expect 4 override set HDMI-A-1 new --yes
	has err 'special characters'
	: >$path
	expect 0 override set HDMI-A-1 new --yes --persist
	for named in /elsewhere /; do
		printf %s $named >$path
		run_unit 7 HDMI-A-1
		has err "names $named,"
	done
	: >$path
	: >etc/ddctool/firmware/edid/.read-only
	expect 4 override set HDMI-A-1 new --yes
	has err 'is too'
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

test_what_the_kernel_refuses_is_put_back() {
	desktop nvidia
	expect 0 override set HDMI-A-1 new --yes
	mksample override 4 >large
	expect 8 override set HDMI-A-1 large --yes
	has err HF-EEODB
	sees HDMI-A-1 new
	cp other $debugfs/HDMI-A-1/edid_override
	expect 8 override set HDMI-A-1 own --yes
	has err 'debugfs outranks'
	sees HDMI-A-1 new
	plug HDMI-A-1
	expect 8 override set HDMI-A-1 own --yes
	has err 'debugfs outranks'
	listed '[["HDMI-A-1", false, false, true], ["card0-HDMI-A-1", true, false, false]]'
	expect 0 override clear HDMI-A-1
	has err 'another override'
	: >$debugfs/HDMI-A-1/edid_override
	trait HDMI-A-1 once
	expect 8 override set HDMI-A-1 new --yes
	has err 'needs Linux 6.2 or later'
	printf 6.2.0 >machine/release
	expect 8 override set HDMI-A-1 new --yes
	has err 'hint: nvidia needs driver 535'
	nothing_is_left
}

test_amdgpu_gets_an_imitated_plug() {
	desktop amdgpu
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
	desktop amdgpu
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

test_it_reverts_unless_kept() {
	desktop
	on_terminal 7 'n\n' override set HDMI-A-1 new
	has err 'not kept; what was in force before is back'
	sees HDMI-A-1 own
	nothing_is_left
	trait HDMI-A-1 quiet
	on_terminal 0 'y\n' override set HDMI-A-1 new
	has err 'this trial has shown nothing'
	sees HDMI-A-1 new
}

run_tests
