# shellcheck shell=bash disable=SC2016,SC2086,SC2154
# The steps of --next-boot on each kind of system. Beyond the helpers of lib.sh, a side supplies:
#
#   system PROGRAM...     a desktop with DP-2 and HDMI-A-1, no boot files, and only those tools
#   $programs             the folder of the tools
#   follow [NAME]         the guest runs the steps for DP-2, or for that connector
#   leaves PATH LINE...   what they leave in a file. The guest checks that, and the machine writes it.

ours=drm.edid_firmware=DP-2:edid/ddctool-DP-2.bin
file=/lib/firmware/edid/ddctool-DP-2.bin

tools() {
	local each
	for each; do
		echo '#!/bin/sh' >$programs/$each
		chmod +x $programs/$each
	done
}

# variable NAME TEXT: as systemd-boot or its stub sets it.
variable() {
	mkdir -p $top/sys/firmware/efi/efivars
	{ printf '\6\0\0\0' && printf %s "$2~" | sed 's/./&~/g' | tr '~' '\0'; } \
		>$top/sys/firmware/efi/efivars/$1-4a67b082-0a4c-41cf-b6c7-440b29bb8c4f
}

unified() {
	variable LoaderInfo 'systemd-boot 257'
	variable StubInfo 'systemd-stub 257'
	variable LoaderEntrySelected "$1"
	put $top/efi/EFI/Linux/$1 MZ
}

# steps LOADER INITRAMFS [OPTION...]: the two commands, as patterns of the shell.
steps() {
	local shown
	expect 0 override set DP-2 new --yes --next-boot "${@:3}"
	mapfile -t shown < <(sed -n '/then reboot:/,$s/^  //p' err)
	# shellcheck disable=SC2053
	[[ ${shown[0]} = $1 && ${shown[1]} = $2 ]] || fail "not '$1' and '$2' in: $(cat err)"
}

missing() {
	expect 0 override list
	equal "$(sed -n 's/^  missing: \([a-z-]*\):.*/\1/p' out | xargs)" "$1"
	expect 0 override list --json
	json "[.overrides[].missing[]?.step] | join(\" \") == \"$1\""
}

old() { touch -d 2020-01-01 "$1"; }

test_a_pi_and_several_connectors() {
	local image=$top/boot/initramfs-linux.img
	local all=drm.edid_firmware=VGA-1:edid/x,${ours#*=},HDMI-A-1:edid/ddctool-HDMI-A-1.bin
	system mkinitcpio
	put $top/boot/firmware/cmdline.txt root=/dev/sda
	old $image
	steps "sudo sed -i '1s|\$| $ours|' /boot/firmware/cmdline.txt" 'sudo mkinitcpio -P'
	equal "$(<$top/etc/mkinitcpio.conf.d/ddctool-DP-2.conf)" "[ ! -e $file ] || FILES+=($file)"
	missing 'kernel-parameter initramfs reboot'
	follow
	leaves /boot/firmware/cmdline.txt "root=/dev/sda $ours"
	touch $image
	missing reboot
	echo VGA-1:edid/x >$parameter
	expect 0 override set HDMI-A-1 new --yes --next-boot --json
	json "(.in_force | not) and .kernel_parameter == \"$all\" and .initramfs_step == \"sudo mkinitcpio -P\""
	has $top/etc/mkinitcpio.conf.d/ddctool-HDMI-A-1.conf 'FILES.*ddctool-HDMI-A-1.bin'
	expect 0 override clear DP-2
	has err 'keeps the file until you run: sudo mkinitcpio -P'
	has err 'command line still names'
	expect 0 override clear HDMI-A-1
	lacks err 'still names'
	nothing_is_left VGA-1:edid/x
	# Older systems have the file in /boot.
	rm -r $top/boot/firmware
	put $top/boot/cmdline.txt root=/dev/sda
	old $image
	steps '* /boot/cmdline.txt' '*'
	expect 0 override set HDMI-A-1 new --yes --next-boot
	missing 'kernel-parameter initramfs reboot kernel-parameter initramfs reboot'
	follow HDMI-A-1
	leaves /boot/cmdline.txt "root=/dev/sda $all"
	rm $image
	missing 'reboot reboot'
}

test_grub_or_what_is_left_of_it() {
	local line="GRUB_CMDLINE_LINUX_DEFAULT=\"\$GRUB_CMDLINE_LINUX_DEFAULT $ours\"" entry=/boot/loader/entries/a.conf
	local append="echo '$line' | sudo tee -a /etc/default/grub"
	local edit="sudo sh -c \"sed -i '/^options/s|?\$| $ours|' /boot/loader/entries/?.conf\""
	system mkinitramfs
	put $top/etc/default/grub ''
	steps "$append && sudo grub-mkconfig -o /boot/grub/grub.cfg" '*'
	put $top$entry 'options quiet'
	steps "$edit" '*'
	echo BOOT_IMAGE=/vmlinuz >$top/proc/cmdline
	tools grub2-mkconfig kernelstub
	steps "$append && sudo grub2-mkconfig -o /boot/grub2/grub.cfg" '*'
	rm $programs/kernelstub
	: >$top/proc/cmdline
	tools update-grub
	steps "$edit" '*'
	follow
	leaves $entry "options quiet $ours"
	put $top$entry 'options quiet'
	put $top/boot/grub/grub.cfg "# linux $ours"
	steps "$append && sudo update-grub" '*'
	missing 'kernel-parameter reboot'
	put $top/boot/grub/grub.cfg "linux drm.edid_firmware=other $ours"
	missing reboot
	follow
	leaves /etc/default/grub "$line"
	variable LoaderInfo 'systemd-boot 257'
	missing 'kernel-parameter reboot'
	follow
	leaves $entry "options quiet $ours"
	missing reboot
}

test_kernelstub() {
	system mkinitramfs kernelstub
	put $top/efi/loader/entries/Pop_OS-current.conf "options $ours"
	for _ in alone beside-grub; do
		steps "sudo kernelstub --add-options '$ours'" 'sudo update-initramfs -u'
		follow
		missing 'kernel-parameter reboot'
		put $top/etc/default/grub ''
	done
	put $top/etc/kernelstub/configuration "\"$ours\""
	missing reboot
}

test_limine() {
	local own='KERNEL_CMDLINE[default]+="quiet root=/dev/sda2"'
	system mkinitcpio limine-mkinitcpio
	put $top/etc/default/limine "$own"
	put $top/boot/limine.conf '  cmdline: quiet root=/dev/sda2'
	steps '* /etc/default/limine' 'sudo limine-mkinitcpio'
	missing 'kernel-parameter initramfs reboot'
	follow
	leaves /etc/default/limine "$own" "KERNEL_CMDLINE[default]+=\" $ours\""
	missing 'initramfs reboot'
	put $top/boot/limine.conf "  cmdline: quiet root=/dev/sda2 $ours"
	missing reboot
	# A setting of ours alone would drop root= from the line that the tool falls back on.
	put $top/etc/default/limine '#KERNEL_CMDLINE[default]+=""'
	variable LoaderInfo 'Limine 10.1'
	variable StubInfo 'systemd-stub 257'
	steps '* /etc/kernel/cmdline' 'sudo limine-mkinitcpio'
	follow
	leaves /etc/kernel/cmdline "root=/dev/sda2 rw $ours"
	touch $top/boot/limine.conf
	missing reboot
}

test_sdboot_manage() {
	local entry=$top/boot/loader/entries/linux-cachyos.conf
	system mkinitcpio sdboot-manage
	variable LoaderInfo 'systemd-boot 257'
	put $top/etc/sdboot-manage.conf 'LINUX_OPTIONS="quiet"'
	put $entry "options quiet $ours"
	put $top/usr/lib/modules/$release/pkgbase linux-cachyos
	old $top/boot/initramfs-linux-cachyos.img
	steps '* /etc/sdboot-manage.conf && sudo sdboot-manage gen' 'sudo mkinitcpio -P'
	missing 'kernel-parameter initramfs reboot'
	follow
	leaves /etc/sdboot-manage.conf 'LINUX_OPTIONS="quiet"' "LINUX_OPTIONS+=\" $ours\""
	touch $top/boot/initramfs-linux-cachyos.img
	missing reboot
	put $top/etc/sdboot-manage.conf.d/own.conf 'LINUX_OPTIONS="splash"'
	steps '* /etc/sdboot-manage.conf.d/zz-edid-firmware.conf && *' '*'
}

test_entries_of_kernel_install() {
	local add="sudo kernel-install add $release" source=/etc/kernel/cmdline
	system dracut kernel-install
	put $top/efi/loader/entries/a.conf "options $ours"
	put $top/efi/token/$release/initrd ''
	for _ in with-the-tool without; do
		steps "*/efi/loader/entries/* && sudo mkdir -p /etc/kernel && * /proc/cmdline) $ours\" | sudo tee $source" \
			"$add /boot/vmlinuz-$release"
		follow
		leaves $source "root=/dev/sda2 rw $ours"
		rm -f $top$source $programs/kernel-install
	done
	old $top/efi/token/$release/initrd
	missing 'kernel-parameter initramfs reboot'
	put $top/usr/lib/kernel/cmdline root=/dev/vendor
	put $top/usr/lib/modules/$release/vmlinuz ''
	put $top/boot/initrd.img-$release ''
	steps '* /usr/lib/kernel/cmdline) *' \
		"sudo dracut -f /boot/initrd.img-$release && $add /usr/lib/modules/$release/vmlinuz /boot/initrd.img-$release"
	follow
	leaves $source "root=/dev/vendor $ours"
	put $top$source '# only a comment'
	tools mkinitramfs
	steps "* && printf * '$ours' | sudo tee -a $source" "sudo update-initramfs -u -k all && $add *initrd.img*"
	follow
	leaves $source '# only a comment' $ours
	missing 'initramfs reboot'
}

test_an_image_of_ukify() {
	system dracut kernel-install
	unified token-$release.efi
	put $top/etc/kernel/install.conf layout=uki
	put $top/etc/kernel/cmdline '' root=/dev/sda2 '# a comment' ''
	steps "sudo sed -i '2s|\$| $ours|' /etc/kernel/cmdline" 'sudo kernel-install add *'
	has err 'must be signed'
	follow
	leaves /etc/kernel/cmdline "root=/dev/sda2 $ours" '# a comment'
	missing 'initramfs reboot'
	printf 'MZ\0#\0%s\0' "$ours" >$top/efi/EFI/Linux/token-$release.efi
	missing reboot
}

test_an_image_of_dracut() {
	local drop_in=/etc/dracut.conf.d/zz-edid-firmware.conf
	system dracut mkinitramfs
	unified own.efi
	put $top/efi/EFI/Linux/a.efi MZ
	put $top/etc/dracut.conf.d/own.conf uefi=yes
	steps "sed -E *& $ours \"|' /proc/cmdline | sudo tee -a $drop_in" 'sudo dracut -f --uefi /efi/EFI/Linux/own.efi'
	missing 'kernel-parameter initramfs reboot'
	follow
	leaves $drop_in "kernel_cmdline+=\" root=/dev/sda2 rw $ours \""
	missing 'initramfs reboot'
	variable LoaderEntrySelected gone.efi
	steps "echo 'kernel_cmdline+=\" $ours \"' | sudo tee -a $drop_in" 'sudo dracut -f --uefi'
	rm $top/etc/dracut.conf.d/{own,zz-*}.conf
	put $top/efi/EFI/Linux/linux-$release.efi MZ
	steps 'sed *' "sudo dracut -f --uefi /efi/EFI/Linux/linux-$release.efi"
}

test_an_image_of_mkinitcpio() {
	local drop_in=/etc/cmdline.d/zz-edid-firmware.conf preset=$top/etc/mkinitcpio.d/linux.preset
	system mkinitcpio dracut
	variable StubInfo 'systemd-stub 257'
	echo BOOT_IMAGE=/vmlinuz >$top/proc/cmdline
	put $top/efi/EFI/Linux/a.efi MZ
	put $top/efi/EFI/Linux/arch-linux.efi MZ
	put $preset '#ALL_config="/etc/mkinitcpio.conf"' 'default_uki="/efi/EFI/Linux/arch-linux.efi"'
	put $top/etc/kernel/cmdline '# a comment' root=/dev/sda2 '# another'
	steps '* /etc/kernel/cmdline' 'sudo mkinitcpio -P'
	follow
	leaves /etc/kernel/cmdline '# a comment' "root=/dev/sda2 $ours" '# another'
	rm $top/etc/kernel/cmdline
	put $top/etc/cmdline.d/root.conf root=/dev/sda2
	steps "echo '$ours' | sudo tee -a $drop_in" 'sudo mkinitcpio -P'
	follow
	leaves $drop_in $ours
	missing 'initramfs reboot'
	rm $top$drop_in
	put $top/efi/EFI/Linux/arch-linux.efi MZ $ours
	missing 'kernel-parameter reboot'
	put $top/etc/kernel/cmdline $ours
	missing reboot
	echo 'default_options="--cmdline /etc/own"' >>$preset
	put $top/etc/own quiet
	missing 'kernel-parameter reboot'
	steps "sudo sed -i '1s|\$| $ours|' /etc/own" '*'
	unified arch-linux.efi
	missing 'kernel-parameter initramfs reboot'
	follow
	leaves /etc/own "quiet $ours"
}

test_an_image_of_unknown_origin() {
	system mkinitramfs
	put $top/efi/EFI/Linux/own.efi MZ
	steps "add this to the kernel's command line: *" '*'
	has err 'cannot tell what builds it'
	missing 'kernel-parameter initramfs reboot'
	put $top/efi/EFI/Linux/own.efi MZ $ours
	missing reboot
	put $top/etc/kernel/cmdline quiet
	steps '* /etc/kernel/cmdline' '*'
	rm $top/etc/kernel/cmdline
	unified own.efi
	steps "add this to the kernel's command line: *" '*'
	has err 'cannot tell what builds it'
}

test_a_preset_that_names_its_configuration() {
	local each
	system mkinitcpio
	put $top/boot/loader/entries/a.conf 'options quiet'
	put $top/etc/mkinitcpio.d/linux.preset "ALL_config='/etc/mkinitcpio.conf'" $'fallback_config=/etc/other.conf\r'
	put $top/etc/mkinitcpio.d/lts.preset 'ALL_config="$own"' 'default_config="/etc/mkinitcpio.conf"'
	printf 'FILES=(/key)' | tee $top/etc/other.conf >$top/etc/mkinitcpio.conf
	steps '*' '*sudo tee -a /etc/mkinitcpio.conf && *sudo tee -a /etc/other.conf && sudo mkinitcpio -P'
	equal "$(grep -o 'tee -a' err | wc -l)" 2
	follow
	for each in /etc/{mkinitcpio,other}.conf; do
		leaves $each 'FILES=(/key)' 'for f in /etc/mkinitcpio.conf.d/ddctool-*.conf; do [ ! -e "$f" ] || . "$f"; done'
	done
	steps '*' 'sudo mkinitcpio -P'
	guest_only mkinitcpio_takes "/key $file"
	expect 0 override clear DP-2
	guest_only mkinitcpio_takes /key
}

test_diagnose_keeps_the_parameter_before_it_rebuilds() {
	system dracut kernel-install
	put $top/efi/loader/entries/a.conf 'options quiet'
	put $top/efi/token/$release/initrd ''
	old $top/efi/token/$release/initrd
	put $top/etc/kernel/cmdline quiet
	mkdir $firmware
	cp new $firmware/own.bin
	echo DP-2:edid/own.bin >$parameter
	echo drm.edid_firmware=DP-2:edid/own.bin >$top/proc/cmdline
	expect 6 diagnose DP-2 --json
	json '.connectors[0].findings[0].fix | test("/etc/kernel/cmdline && .*dracut.conf.d.* && sudo kernel-install add")'
	cat $top/proc/cmdline >$top/etc/kernel/cmdline
	expect 6 diagnose DP-2 --json
	json '.connectors[0].findings[0].fix | test("^printf.*dracut.conf.d.* && sudo kernel-install add")'
}
