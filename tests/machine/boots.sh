#!/usr/bin/env bash
# The steps of --next-boot on each kind of system. The guest's suite "loaders" runs them.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/../scenarios/loaders.sh"

programs=usr/bin

system() {
	desktop DP-2 HDMI-A-1
	mkdir boot
	tools "$@"
}

follow() { :; }
leaves() { put ".$1" "${@:2}"; }

test_nothing_is_known() {
	system
	steps "add this to the kernel's command line: $ours" "if the graphics driver is in an initramfs, add $file to it"
	same ".$file" new
	entries ''
	was_told DP-2 ''
}

test_an_initramfs_is_listed() {
	system update-initramfs lsinitramfs
	steps '*' 'sudo update-initramfs -u'
	equal "$(stat -c %a etc/initramfs-tools/hooks/ddctool-DP-2)" 755
	has etc/initramfs-tools/hooks/ddctool-DP-2 "copy_file firmware $file$"
	echo "quiet $ours" >proc/cmdline
	put boot/initrd.img-$release usr/bin/sh
	missing 'initramfs reboot'
	put boot/initrd.img-$release "usr$file" usr/bin/sh
	missing reboot
	echo "${ours#*=}" >$parameter
	plug DP-2
	missing ''
	expect 0 override set DP-2 other --yes
	has err 'initramfs has the former file'
}

test_persist_shows_the_steps_by_hand() {
	system dracut update-initramfs
	expect 0 override set DP-2 new --yes --persist --json
	jq -r .initramfs_step out >step
	equal "$(<step)" "printf '%s\\n' '[ ! -e $file ] || install_items+=\" $file \"' |\
 sudo install -D /dev/stdin /etc/dracut.conf.d/ddctool-DP-2.conf && sudo dracut -f"
	[ ! -e etc/dracut.conf.d ]
}

test_grubby_keeps_other_video_arguments() {
	system grubby dracut
	echo 'quiet video=VGA-1:d rw' >proc/cmdline
	steps "sudo grubby --update-kernel=ALL --args='$ours'" 'sudo dracut -f'
	steps "sudo grubby --update-kernel=ALL --args='video=VGA-1:d $ours video=DP-2:e'" '*' --force-on
}

test_ostree() {
	system rpm-ostree dracut
	steps "sudo rpm-ostree kargs --append-if-missing=$ours --append-if-missing=video=DP-2:e" \
		"sudo rpm-ostree initramfs-etc --force-sync --track=$file" --force-on
	expect 0 override clear DP-2
	has err "initramfs-etc --untrack=$file$"
}

test_an_entry_with_special_characters_gets_no_command() {
	system grubby
	echo "VGA-1:it's" >$parameter
	steps "add this to the kernel's command line: *" '*'
}

test_entries_that_only_root_can_see() {
	system kernel-install
	variable LoaderInfo 'systemd-boot 257'
	steps '*bootctl -x?/loader/entries/* && *tee /etc/kernel/cmdline' '*'
}

run_tests
