#!/usr/bin/env bash
# The steps of --next-boot on each kind of system. The guest's suite "loaders" runs them.
# shellcheck disable=SC2016
. "$(dirname "$0")/lib.sh"

ours=drm.edid_firmware=DP-2:edid/ddctool-DP-2.bin
file=/$firmware/ddctool-DP-2.bin

# system PROGRAM...: a machine with only those tools.
system() {
	machine i915
	connector DP-2 2 own
	tools "$@"
}

# variable NAME TEXT: as systemd-boot or its stub sets it.
variable() {
	mkdir -p sys/firmware/efi/efivars
	{ printf '\6\0\0\0' && printf %s "$2~" | sed 's/./&~/g' | tr '~' '\0'; } \
		>"sys/firmware/efi/efivars/$1-4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"
}

unified() {
	variable LoaderInfo 'systemd-boot 257'
	variable StubInfo 'systemd-stub 257'
	variable LoaderEntrySelected "$1"
	put "efi/EFI/Linux/$1" MZ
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
}

old() { touch -d 2020-01-01 "$1"; }

test_nothing_is_known() {
	system
	steps "add this to the kernel's command line: $ours" "if the graphics driver is in an initramfs, add $file to it"
	same ".$file" new
	entries ''
	was_told DP-2 ''
}

test_a_pi_and_several_connectors() {
	system mkinitcpio
	connector HDMI-A-1 3 own
	put boot/firmware/cmdline.txt root=/dev/sda
	put boot/initramfs-linux.img ''
	old boot/initramfs-linux.img
	steps "sudo sed -i '1s|\$| $ours|' /boot/firmware/cmdline.txt" 'sudo mkinitcpio -P'
	equal "$(<etc/mkinitcpio.conf.d/ddctool-DP-2.conf)" "[ ! -e $file ] || FILES+=($file)"
	missing 'kernel-parameter initramfs reboot'
	put boot/firmware/cmdline.txt "root=/dev/sda $ours"
	touch boot/initramfs-linux.img
	missing reboot
	echo VGA-1:edid/x >$parameter
	expect 0 override set HDMI-A-1 new --yes --next-boot --json
	json '(.in_force | not) and (.kernel_parameter | test("=VGA-1:edid/x,DP-2:.*,HDMI-A-1:"))'
	expect 0 override clear DP-2
	has err 'keeps the file until you run: sudo mkinitcpio -P'
	has err 'command line still names'
	expect 0 override clear HDMI-A-1
	lacks err 'still names'
	nothing_is_left VGA-1:edid/x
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

test_grub_or_what_is_left_of_it() {
	local append="echo 'GRUB_CMDLINE_LINUX_DEFAULT=\"\$GRUB_CMDLINE_LINUX_DEFAULT $ours\"' | sudo tee -a /etc/default/grub"
	system mkinitramfs
	put etc/default/grub ''
	steps "$append && sudo grub-mkconfig -o /boot/grub/grub.cfg" '*'
	put boot/loader/entries/a.conf 'options quiet'
	steps "sudo sh -c \"sed -i '/^options/s|?\$| $ours|' /boot/loader/entries/?.conf\"" '*'
	echo BOOT_IMAGE=/vmlinuz >proc/cmdline
	tools grub2-mkconfig kernelstub
	steps "$append && sudo grub2-mkconfig -o /boot/grub2/grub.cfg" '*'
	rm usr/bin/kernelstub
	: >proc/cmdline
	put boot/grub/grub.cfg "# linux $ours"
	tools update-grub
	steps "$append && sudo update-grub" '*'
	missing 'kernel-parameter reboot'
	put boot/grub/grub.cfg "linux drm.edid_firmware=other $ours"
	missing reboot
	variable LoaderInfo 'systemd-boot 257'
	missing 'kernel-parameter reboot'
	put boot/loader/entries/a.conf "options $ours"
	missing reboot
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

test_kernelstub() {
	system mkinitramfs kernelstub
	put efi/loader/entries/Pop_OS-current.conf "options $ours"
	steps "sudo kernelstub --add-options '$ours'" 'sudo update-initramfs -u'
	missing 'kernel-parameter reboot'
	put etc/kernelstub/configuration "\"$ours\""
	missing reboot
}

test_an_entry_with_special_characters_gets_no_command() {
	system grubby
	echo "VGA-1:it's" >$parameter
	steps "add this to the kernel's command line: *" '*'
}

test_entries_of_kernel_install() {
	local add="sudo kernel-install add $release"
	system dracut
	put efi/loader/entries/a.conf "options $ours"
	put efi/token/$release/initrd ''
	steps "*/efi/loader/entries/* && sudo mkdir -p /etc/kernel && * /proc/cmdline) $ours\" | sudo tee /etc/kernel/cmdline" \
		"$add /boot/vmlinuz-$release"
	old efi/token/$release/initrd
	missing 'kernel-parameter initramfs reboot'
	put usr/lib/kernel/cmdline root=/dev/vendor
	put usr/lib/modules/$release/vmlinuz ''
	put boot/initrd.img-$release ''
	steps '* /usr/lib/kernel/cmdline) *' \
		"sudo dracut -f /boot/initrd.img-$release && $add /usr/lib/modules/$release/vmlinuz /boot/initrd.img-$release"
	put etc/kernel/cmdline '# only a comment'
	tools mkinitramfs
	steps "* && printf * '$ours' | sudo tee -a /etc/kernel/cmdline" "sudo update-initramfs -u -k all && $add *initrd.img*"
	put etc/kernel/cmdline "$ours"
	missing 'initramfs reboot'
}

test_entries_that_only_root_can_see() {
	system kernel-install
	variable LoaderInfo 'systemd-boot 257'
	steps '*bootctl -x?/loader/entries/* && *tee /etc/kernel/cmdline' '*'
}

test_an_image_of_ukify() {
	system dracut kernel-install
	unified token-$release.efi
	put etc/kernel/install.conf layout=uki
	put etc/kernel/cmdline '' root=/dev/sda2 '# a comment' ''
	steps "sudo sed -i '2s|\$| $ours|' /etc/kernel/cmdline" 'sudo kernel-install add *'
	has err 'must be signed'
	put etc/kernel/cmdline "$ours"
	missing 'initramfs reboot'
	printf 'MZ\0#\0%s\0' "$ours" >efi/EFI/Linux/token-$release.efi
	missing reboot
}

test_an_image_of_dracut() {
	local drop_in=/etc/dracut.conf.d/zz-edid-firmware.conf
	system dracut mkinitramfs
	unified own.efi
	put efi/EFI/Linux/a.efi MZ
	put etc/dracut.conf.d/own.conf uefi=yes
	steps "sed -E *& $ours \"|' /proc/cmdline | sudo tee -a $drop_in" 'sudo dracut -f --uefi /efi/EFI/Linux/own.efi'
	missing 'kernel-parameter initramfs reboot'
	put .$drop_in "kernel_cmdline+=\" $ours \""
	missing 'initramfs reboot'
	variable LoaderEntrySelected gone.efi
	steps "echo 'kernel_cmdline+=\" $ours \"' | sudo tee -a $drop_in" 'sudo dracut -f --uefi'
	rm etc/dracut.conf.d/{own,zz-*}.conf
	put efi/EFI/Linux/linux-$release.efi MZ
	steps 'sed *' "sudo dracut -f --uefi /efi/EFI/Linux/linux-$release.efi"
}

test_an_image_of_mkinitcpio() {
	system mkinitcpio dracut
	variable StubInfo 'systemd-stub 257'
	echo BOOT_IMAGE=/vmlinuz >proc/cmdline
	put efi/EFI/Linux/a.efi MZ
	put efi/EFI/Linux/arch-linux.efi MZ "$ours"
	put etc/mkinitcpio.d/linux.preset '#ALL_config="/etc/mkinitcpio.conf"' 'default_uki="/efi/EFI/Linux/arch-linux.efi"'
	put etc/cmdline.d/root.conf root=/dev/sda2
	steps "echo '$ours' | sudo tee -a /etc/cmdline.d/zz-edid-firmware.conf" 'sudo mkinitcpio -P'
	touch efi/EFI/Linux/arch-linux.efi
	missing 'kernel-parameter reboot'
	put etc/kernel/cmdline "$ours"
	missing reboot
	echo 'default_options="--cmdline /etc/own"' >>etc/mkinitcpio.d/linux.preset
	put etc/own quiet
	missing 'kernel-parameter reboot'
	steps "sudo sed -i '1s|\$| $ours|' /etc/own" '*'
}

test_an_image_of_unknown_origin() {
	system mkinitramfs
	put efi/EFI/Linux/own.efi MZ
	steps "add this to the kernel's command line: *" '*'
	has err 'cannot tell what builds it'
	missing 'kernel-parameter initramfs reboot'
	put efi/EFI/Linux/own.efi MZ "$ours"
	missing reboot
	put etc/kernel/cmdline quiet
	steps '* /etc/kernel/cmdline' '*'
}

test_a_preset_that_names_its_configuration() {
	system mkinitcpio
	put etc/mkinitcpio.d/linux.preset "ALL_config='/etc/mkinitcpio.conf'" $'fallback_config=/etc/other.conf\r'
	put etc/mkinitcpio.d/lts.preset 'ALL_config="$own"'
	steps '*' '*sudo tee -a /etc/mkinitcpio.conf && *sudo tee -a /etc/other.conf && sudo mkinitcpio -P'
	equal "$(grep -o 'tee -a' err | wc -l)" 2
	put etc/mkinitcpio.conf '. /etc/mkinitcpio.conf.d/ddctool-*.conf'
	cp etc/mkinitcpio.conf etc/other.conf
	steps '*' 'sudo mkinitcpio -P'
}

test_diagnose_keeps_the_parameter_before_it_rebuilds() {
	system dracut kernel-install
	put efi/loader/entries/a.conf 'options quiet'
	put efi/token/$release/initrd ''
	old efi/token/$release/initrd
	put etc/kernel/cmdline quiet
	mkdir $firmware
	cp new $firmware/own.bin
	echo DP-2:edid/own.bin >$parameter
	echo drm.edid_firmware=DP-2:edid/own.bin >proc/cmdline
	expect 6 diagnose DP-2 --json
	json '.connectors[0].findings[0].fix | test("/etc/kernel/cmdline && .*dracut.conf.d.* && sudo kernel-install add")'
	cp proc/cmdline etc/kernel/cmdline
	expect 6 diagnose DP-2 --json
	json '.connectors[0].findings[0].fix | test("^printf.*dracut.conf.d.* && sudo kernel-install add")'
}

run_tests
