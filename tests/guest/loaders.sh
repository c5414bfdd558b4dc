#!/usr/bin/env bash
# The steps of --next-boot on each kind of system. The files are real; the tools are empty stand-ins.
. "$(dirname "$0")/desktop_lib.sh"
. "$(dirname "$0")/../scenarios/loaders.sh"

programs=/usr/sbin
PATH=$PATH:$programs
mounts=(/boot /efi "$programs" /etc /lib/firmware /usr/lib/{kernel,modules} /sys/firmware)

sudo() { "$@"; }
# ddctool names these two where it sees only mkinitramfs, or only the entries of kernel-install.
update-initramfs() { :; }
kernel-install() { :; }

system() {
	local path
	desktop DP-2 HDMI-A-1
	for path in "${mounts[@]}"; do
		mkdir -p "$path"
		mount -t tmpfs none "$path"
	done
	echo 'initrd=\old root=/dev/sda2 rw' >cmdline
	mount --bind cmdline /proc/cmdline
	trap 'umount /proc/cmdline "${mounts[@]}"' EXIT
	tools "$@"
}

follow() {
	local step
	expect 0 override set "${1:-DP-2}" new --yes --next-boot --json
	jq -r '"  " + (.boot_loader_step, .initramfs_step)' out >printed
	equal "$(grep '^  .*sudo ' err)" "$(cat printed)"
	while read -r step; do
		eval "$step" >/dev/null </dev/null || fail "$step failed"
	done <printed
}

# Empty lines and extra spaces do not count.
leaves() { equal "$(sed 's/^ *//; /^$/d' "$1" | tr -s ' ')" "$(printf '%s\n' "${@:2}")"; }

mkinitcpio_takes() { equal "$(bash -ec '. /etc/mkinitcpio.conf; echo "${FILES[*]}"')" "$1"; }

test_dracut_gets_a_command_line_with_special_characters() {
	local kernel_cmdline=''
	system dracut
	unified own.efi
	put /etc/dracut.conf.d/own.conf uefi=yes
	# shellcheck disable=SC2016
	echo 'root=/dev/sda2 acpi_osi="Windows 2020" memmap=4K$0x10' >cmdline
	steps '*' 'sudo dracut -f --uefi /efi/EFI/Linux/own.efi'
	follow
	follow
	eval "$(cat /etc/dracut.conf.d/zz-*.conf)"
	equal "$kernel_cmdline" " $(cat cmdline) $ours  $ours "
}

run_tests
