#!/usr/bin/env bash
# The steps of --next-boot on each kind of system. The files are real; the tools are empty stand-ins.
. "$(dirname "$0")/board.sh"

parameter=/sys/module/drm/parameters/edid_firmware
ours=drm.edid_firmware=DP-2:edid/ddctool-DP-2.bin
release=$(uname -r)
sudo() { "$@"; }

# system PROGRAM...: a machine with only those tools.
system() {
	mksample edid 2 >own
	ddctool edit own --add-mode 1600x900@60 -o new 2>/dev/null
	printf '\0' >$parameter
	place 24c02 own
	echo detect | tee /sys/class/drm/card*-*/status >/dev/null
	mkdir -p /boot /efi /usr/sbin /lib/firmware /usr/lib
	mounts=(/boot /efi /usr/sbin /etc /lib/firmware /usr/lib/kernel /sys/firmware)
	local path
	for path in "${mounts[@]}"; do
		mkdir -p "$path"
		mount -t tmpfs none "$path"
	done
	echo 'initrd=\old root=/dev/sda2 rw' >cmdline
	mount --bind cmdline /proc/cmdline
	trap 'umount /proc/cmdline "${mounts[@]}"' EXIT
	for path; do
		printf '#!/bin/sh\n' >"/usr/sbin/$path"
		chmod +x "/usr/sbin/$path"
	done
	PATH=$PATH:/usr/sbin
}

# put FILE LINE...
put() {
	mkdir -p "$(dirname "$1")"
	printf '%s\n' "${@:2}" >"$1"
}

# variable NAME TEXT: as systemd-boot or its stub sets it.
variable() {
	mkdir -p /sys/firmware/efi/efivars
	{ printf '\6\0\0\0' && printf %s "$2~" | sed 's/./&~/g' | tr '~' '\0'; } \
		>"/sys/firmware/efi/efivars/$1-4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"
}

unified() {
	variable LoaderInfo 'systemd-boot 257'
	variable StubInfo 'systemd-stub 257'
	variable LoaderEntrySelected "$1"
	put "/efi/EFI/Linux/$1" MZ
}

missing() {
	expect 0 override list --json
	json "[.overrides[-1].missing[].step] | join(\" \") == \"$1\""
}

# Runs the printed steps. The second is kept in $rebuild.
follow() {
	expect 0 override set DP-2 new --yes --next-boot --json
	rebuild=$(jq -r .initramfs_step out)
	jq -r '"  " + (.boot_loader_step, .initramfs_step)' out >steps
	equal "$(grep '^  .*sudo ' err)" "$(cat steps)"
	eval "$(cat steps)" >/dev/null
}

words() { equal "$(xargs <"$1")" "$2"; }

test_a_pi_and_several_connectors() {
	system mkinitcpio
	put /boot/cmdline.txt root=/dev/sda
	touch -d 2020-01-01 /boot/initramfs-linux.img
	echo VGA-1:edid/x >$parameter
	expect 0 override set DP-2 new --yes --next-boot
	expect 0 override set HDMI-A-1 new --yes --next-boot --json
	has /etc/mkinitcpio.conf.d/ddctool-HDMI-A-1.conf 'FILES.*ddctool-HDMI-A-1.bin'
	json '.initramfs_step == "sudo mkinitcpio -P" and (.in_force | not)'
	json '.kernel_parameter | test("VGA-1:edid/x,DP-2:.*,HDMI-A-1:")'
	jq -r .boot_loader_step out >step
	missing 'kernel-parameter initramfs reboot'
	eval "$(cat step)"
	rm /boot/initramfs-linux.img
	missing reboot
	expect 0 override clear DP-2
	expect 0 override clear HDMI-A-1
	equal "$(cat $parameter)" VGA-1:edid/x
	equal "$(find /etc /lib/firmware -name '*ddctool*')" ''
}

test_grub_or_what_is_left_of_it() {
	system mkinitcpio update-grub
	put /etc/default/grub ''
	put /boot/loader/entries/a.conf 'options quiet'
	follow
	words /boot/loader/entries/a.conf "options quiet $ours"
	put /boot/grub/grub.cfg "linux $ours"
	follow
	has /etc/default/grub "$ours"
	variable LoaderInfo 'systemd-boot 257'
	put /boot/loader/entries/a.conf 'options quiet'
	missing 'kernel-parameter reboot'
	follow
	missing reboot
}

test_entries_of_kernel_install() {
	system dracut kernel-install
	put /efi/loader/entries/a.conf 'options quiet'
	put "/efi/token/$release/initrd" ''
	follow
	words /etc/kernel/cmdline "root=/dev/sda2 rw $ours"
	equal "$rebuild" "sudo kernel-install add $release /boot/vmlinuz-$release"
	rm /etc/kernel/cmdline
	touch -d 2020-01-01 "/efi/token/$release/initrd"
	missing 'kernel-parameter initramfs reboot'
	put /usr/lib/kernel/cmdline root=/dev/vendor
	follow
	words /etc/kernel/cmdline "root=/dev/vendor $ours"
}

test_kernelstub() {
	system mkinitramfs update-initramfs kernelstub
	put /etc/default/grub ''
	put /efi/loader/entries/Pop_OS-current.conf "options $ours"
	follow
	has steps "^  sudo kernelstub --add-options '$ours'$"
	missing 'kernel-parameter reboot'
	put /etc/kernelstub/configuration "\"$ours\""
	missing reboot
}

test_an_image_of_ukify() {
	system dracut kernel-install
	unified "token-$release.efi"
	put /etc/kernel/install.conf layout=uki
	put /etc/kernel/cmdline '' root=/dev/sda2 ''
	follow
	words /etc/kernel/cmdline "root=/dev/sda2 $ours"
	has steps 'kernel-install add'
	missing 'initramfs reboot'
	printf 'MZ\0#\0%s\0' "$ours" >"/efi/EFI/Linux/token-$release.efi"
	missing reboot
}

test_an_image_of_dracut() {
	local kernel_cmdline=''
	system dracut
	unified own.efi
	put /etc/dracut.conf.d/own.conf uefi=yes
	# shellcheck disable=SC2016
	echo 'root=/dev/sda2 acpi_osi="Windows 2020" memmap=4K$0x10' >cmdline
	follow
	equal "$rebuild" 'sudo dracut -f --uefi /efi/EFI/Linux/own.efi'
	follow
	eval "$(cat /etc/dracut.conf.d/zz-*.conf)"
	equal "$kernel_cmdline" " $(cat cmdline) $ours  $ours "
}

test_an_image_of_mkinitcpio() {
	system mkinitcpio
	unified arch-linux.efi
	put /etc/mkinitcpio.d/linux.preset '#ALL_config="/etc/mkinitcpio.conf"' 'default_uki="/efi/EFI/Linux/arch-linux.efi"'
	put /etc/kernel/cmdline '# a comment' root=/dev/sda2 '# another'
	follow
	equal "$rebuild" 'sudo mkinitcpio -P'
	has /etc/kernel/cmdline "^root=/dev/sda2 $ours$"
	rm /etc/kernel/cmdline
	put /etc/cmdline.d/root.conf root=/dev/sda2
	follow
	words /etc/cmdline.d/zz-*.conf "$ours"
	missing 'initramfs reboot'
	echo 'default_options="--cmdline /etc/own"' >>/etc/mkinitcpio.d/linux.preset
	put /etc/own quiet
	missing 'kernel-parameter initramfs reboot'
	follow
	words /etc/own "quiet $ours"
}

test_an_image_of_unknown_origin() {
	system mkinitramfs
	unified own.efi
	expect 0 override set DP-2 new --yes --next-boot
	has err "add this to the kernel's command line"
	has err 'cannot tell what builds it'
}

files_of() { bash -ec ". $1; echo \"\${FILES[*]}\""; }

test_a_preset_that_names_its_configuration() {
	system mkinitcpio
	put /boot/loader/entries/a.conf 'options quiet'
	put /etc/mkinitcpio.d/linux.preset "ALL_config='/etc/mkinitcpio.conf'" $'fallback_config=/etc/other.conf\r'
	put /etc/mkinitcpio.d/lts.preset 'ALL_config="/etc/mkinitcpio.conf"'
	printf 'FILES=(/key)' | tee /etc/other.conf >/etc/mkinitcpio.conf
	follow
	follow
	equal "$rebuild" 'sudo mkinitcpio -P'
	equal "$(files_of /etc/mkinitcpio.conf)" '/key /lib/firmware/edid/ddctool-DP-2.bin'
	same /etc/mkinitcpio.conf /etc/other.conf
	expect 0 override clear DP-2
	equal "$(files_of /etc/mkinitcpio.conf)" /key
}

test_diagnose_keeps_the_parameter_before_it_rebuilds() {
	system dracut kernel-install
	put /efi/loader/entries/a.conf 'options quiet'
	put "/efi/token/$release/initrd" ''
	touch -d 2020-01-01 "/efi/token/$release/initrd"
	put /etc/kernel/cmdline quiet
	mkdir /lib/firmware/edid
	cp new /lib/firmware/edid/own.bin
	echo DP-2:edid/own.bin >$parameter
	echo drm.edid_firmware=DP-2:edid/own.bin >cmdline
	expect 6 diagnose DP-2 --json
	json '.connectors[0].findings[0].fix | test("/etc/kernel/cmdline && .*dracut.conf.d.* && sudo kernel-install add")'
}

run_tests
