# shellcheck shell=bash disable=SC2086,SC2154
# override set, list, apply and clear. Beyond the helpers of lib.sh, a side supplies:
#
#   $number                 the bus of HDMI-A-1
#   $bystander              a connector whose name starts with DP, other than DP-1 and DP-10
#   force NAME WORD         forces it, and "forced NAME WORD" checks that. The words are those of debugfs.
#   read_only FOLDER        puts it on a read-only file system
#   answers CODE KEY        sets "new" for HDMI-A-1 on a terminal, with the output in the file err

ours=HDMI-A-1:edid/ddctool-HDMI-A-1.bin
file=$firmware/ddctool-HDMI-A-1.bin

listed() {
	expect 0 override list --json
	json ".overrides | map([.connector, .in_force, .persistent, .ours]) == $1"
}

test_set_list_and_clear() {
	desktop
	expect 0 override set HDMI-A-1 new --dry-run --persist
	has out "^would set drm.edid_firmware=$ours$"
	has out 'and install a systemd unit'
	expect 7 override set HDMI-A-1 new
	nothing_is_left
	machine_only was_told HDMI-A-1 ''
	umask 077
	expect 0 override set HDMI-A-1 new --yes --json
	json '.in_force and (.persistent or .dry_run or .next_boot | not)'
	machine_only json .hotplug_event
	has err 'until the next boot'
	sees HDMI-A-1 new
	entries $ours
	machine_only was_told HDMI-A-1 'detect off detect'
	equal "$(stat -c %a $firmware $firmware/* | xargs)" '755 644 644'
	has $file.info "^version=1,monitor=([A-Z]{3}[0-9A-F]{4}),file=\1,force=none,ours=0,boot=$(<$top/proc/sys/kernel/random/boot_id)$"
	listed '[["HDMI-A-1", true, false, true]]'
	expect 0 override list
	has out '^HDMI-A-1 +yes +no +yes +edid/ddctool-HDMI-A-1.bin$'
	expect 0 list
	has out "^/dev/i2c-$number +card0-HDMI-A-1 .*overridden"
	expect 0 read HDMI-A-1
	same out own
	expect 0 override clear HDMI-A-1 --json
	json '.own_edid and .removed'
	machine_only json .hotplug_event
	sees HDMI-A-1 own
	nothing_is_left
	[ ! -e $firmware ]
	machine_only lacks machine/log UNDO
	expect 0 override clear HDMI-A-1
	has err 'there was no override'
	expect 0 override list
	has err 'there is no override'
	ddctool edit own --add-mode 1600x900@60 -o wide 2>err
	ddctool convert wide -f c >wide.c
	expect 0 override set HDMI-A-1 wide.c --dry-run
	lacks $drm/card0-HDMI-A-1/modes 1600x900
	expect 0 override set HDMI-A-1 wide.c --yes
	sees HDMI-A-1 wide
	has $drm/card0-HDMI-A-1/modes 1600x900
}

# unchanged NAME...: when the kernel probes, each shows what is in the file of its name.
unchanged() {
	local each
	for each; do
		plug $each
		sees $each $each
	done
}

test_a_prefix_and_the_entries_of_others() {
	local others each
	desktop DP-1 DP-10 $bystander
	ddctool edit own --serial 9 -o third 2>err
	mkdir $firmware
	cp other $firmware/theirs
	for others in '' DP-10:edid/theirs DP:edid/theirs edid/theirs DP-1:edid/theirs,VGA-1:edid/x; do
		echo "$others" >$parameter
		for each in DP-1 DP-10 $bystander; do
			plug $each
			cat $drm/card0-$each/edid >$each
		done
		expect 0 override set DP-1 new --yes
		cp new DP-1
		unchanged DP-1 DP-10 $bystander
		expect 0 override set DP-10 third --yes
		sees DP-10 third
		unchanged $bystander
		expect 0 override clear DP-10
		sees DP-10 DP-10
		expect 0 override clear DP-1
		nothing_is_left "$others"
	done
	expect 7 override clear DP-1
	listed '[["DP-1", true, false, false], ["VGA-1", false, false, false]]'
}

test_an_override_needs_root() {
	desktop
	without_root
	expect 0 override set HDMI-A-1 new --dry-run
	expect 4 override set HDMI-A-1 new --yes
	has err 'no permission'
	has err 'run it as root'
	nothing_is_left
}

test_a_second_override_says_what_it_undoes() {
	desktop
	ddctool edit own --name First -o first 2>err
	ddctool edit own --serial 9 -o second 2>err
	expect 0 override set HDMI-A-1 first --yes --json
	json '.replaces == false'
	expect 0 read HDMI-A-1
	has err 'an override hides.*/edid instead'
	expect 0 override set HDMI-A-1 second --yes --json
	json '.replaces and any(.lost[]; .from | test("First"))'
	has err 'replaces the override'
	same "$(sed -n 's,.*saved as /,'$top'/,p' err)" first
	expect 0 override set HDMI-A-1 second --yes
	lacks err replaces
}

test_the_unit_restores_it() {
	desktop
	umask 077
	expect 0 override set HDMI-A-1 new --yes --persist --json
	json ".persistent and .kernel_parameter == \"drm.edid_firmware=$ours\""
	has err 'and will after each boot'
	equal "$(readlink $units/multi-user.target.wants/*)" /etc/systemd/system/ddctool-override-HDMI-A-1.service
	equal "$(stat -c %a $units/*.service)" 644
	has $units/*.service '^ExecStart=/usr/bin/ddctool override apply HDMI-A-1$'
	reboot HDMI-A-1
	listed '[["HDMI-A-1", false, true, true]]'
	run_unit 0 HDMI-A-1
	json '.in_force and (.other_monitor | not)'
	sees HDMI-A-1 new
	machine_only truncate -s 0 machine/log
	run_unit 0 HDMI-A-1
	machine_only was_told HDMI-A-1 ''
	plug HDMI-A-1 /dev/null
	reboot HDMI-A-1
	run_unit 0 HDMI-A-1
	has err 'waits for a monitor'
	plug HDMI-A-1 own
	sees HDMI-A-1 new
	expect 0 override clear HDMI-A-1
	nothing_is_left
	equal "$(ls $units 2>&1)" ''
}

test_another_monitor_is_left_alone() {
	desktop
	expect 0 override set HDMI-A-1 new --yes --persist
	put_in_chip HDMI-A-1 other
	for _ in in-force withdrawn; do
		run_unit 0 HDMI-A-1
		json '.other_monitor and (.in_force | not)'
		has err 'left alone'
		sees HDMI-A-1 other
		entries ''
	done
	mksample blank 256 >erased
	put_in_chip HDMI-A-1 erased
	run_unit 0 HDMI-A-1
	put_in_chip HDMI-A-1 own
	reboot HDMI-A-1
	expect 0 override set HDMI-A-1 new --yes --any-monitor
	put_in_chip HDMI-A-1 other
	run_unit 0 HDMI-A-1
	sees HDMI-A-1 new
	for _ in with-a-record without; do
		reboot HDMI-A-1
		run_unit 0 HDMI-A-1
		sees HDMI-A-1 new
		# Release 1.1 stored none.
		rm -f $file.info
	done
}

test_a_virtual_display() {
	desktop DVI-D-1
	plug $name /dev/null
	expect 4 override set $name new --yes
	has err 'finds no monitor'
	nothing_is_left
	expect 0 override set $name new --yes --force-on --persist --json
	json '.kernel_parameter | endswith(" video=DVI-D-1:e")'
	sees $name new
	reboot $name
	run_unit 0 $name
	sees $name new
	forced $name on
	expect 0 override clear $name
	has err 'nothing is connected'
	has $drm/card?-$name/status '^disconnected$'
	forced $name unspecified
	nothing_is_left
}

test_a_force_that_is_not_ours_stays() {
	local word
	desktop DVI-D-1
	for word in on digital; do
		force $name $word
		expect 0 override set $name new --yes
		has $firmware/*.info "force=$word,ours=0"
		expect 0 override clear $name
		has err 'stays forced on'
		forced $name $word
	done
	for word in unspecified digital; do
		force $name $word
		expect 0 override set $name new --yes
		force $name off
		expect 0 override clear $name
		has err 'forced off, and not by ddctool'
		forced $name off
	done
	expect 4 override set $name new --yes
	forced $name off
}

test_a_read_only_firmware_folder() {
	local path=$top/sys/module/firmware_class/parameters/path named folder
	desktop
	read_only $top/lib/firmware
	for named in '' /own-firmware; do
		folder=${named:-/etc/ddctool/firmware}
		printf '%s\0' "$named" >$path
		expect 0 override set HDMI-A-1 new --yes --persist --json
		json ".kernel_parameter | endswith(\" firmware_class.path=$folder\")"
		same $top$folder/edid/ddctool-HDMI-A-1.bin new
		reboot HDMI-A-1
		run_unit 0 HDMI-A-1
		listed '[["HDMI-A-1", true, true, true]]'
		expect 0 override clear HDMI-A-1
		equal "$(tr -d '\0' <$path) $(find $top/etc $top${named:-/etc} -name '*ddctool*' 2>&1)" "$named "
	done
	printf '/my firmware' >$path
	expect 4 override set HDMI-A-1 new --yes
	has err 'special characters'
	printf '\0' >$path
	expect 0 override set HDMI-A-1 new --yes --persist
	for named in /elsewhere /; do
		printf %s $named >$path
		run_unit 7 HDMI-A-1
		has err "names $named,"
	done
	printf '\0' >$path
	read_only $top/etc/ddctool/firmware/edid
	expect 4 override set HDMI-A-1 new --yes
	has err 'is too'
}

debugfs_outranks() {
	cat $drm/card0-HDMI-A-1/edid >was
	expect 8 override set HDMI-A-1 own --yes
	has err 'debugfs outranks'
	sees HDMI-A-1 was
}

test_what_the_kernel_refuses_is_put_back() {
	# On the made-up machine, these reasons must come before those that are about this driver.
	driver=nvidia desktop
	expect 0 override set HDMI-A-1 new --yes
	if [[ $release = 6.1.* ]]; then
		mksample override 4 >large
		expect 8 override set HDMI-A-1 large --yes
		has err HF-EEODB
	fi
	cp other broken
	poke broken 20 00
	expect 3 override set HDMI-A-1 broken --yes
	expect 4 override set VGA-1 new --yes
	sees HDMI-A-1 new
	# Linux 6.1 shows these bytes at once but keeps its list of modes, so they must have the same modes.
	ddctool edit new --serial 8 -o theirs 2>err
	cat theirs >$debugfs/HDMI-A-1/edid_override
	debugfs_outranks
	plug HDMI-A-1
	debugfs_outranks
	listed '[["HDMI-A-1", false, false, true], ["card0-HDMI-A-1", true, false, false]]'
	expect 0 override clear HDMI-A-1
	has err 'another override'
	debugfs_outranks
	nothing_is_left
}

test_it_reverts_unless_kept() {
	desktop
	answers 7 n
	has err 'not kept; what was in force before is back'
	sees HDMI-A-1 own
	nothing_is_left
	# The guest's card sends no events for this connector either.
	machine_only trait HDMI-A-1 quiet
	answers 0 y
	has err 'this trial has shown nothing'
	sees HDMI-A-1 new
}
