#!/usr/bin/env bash
# boot.sh BUILD: boots a whole Debian system in QEMU, and runs the stages of booted.sh in it. It
# needs root. Where the disk has a cmdline.txt, this script is the boot loader; otherwise GRUB is.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
. "$here/../../.ci/packages.sh"
build=$(realpath "$1")
release=$(cat "$build/guest/release")
packages=("linux-image-$release" initramfs-tools dracut-core udev kmod weston wayland-utils jq zstd
	grub2-common grub-pc-bin libi2c0 libgpiod2 libjansson4 libxcvt0 libyaml-0-2 libdrm2)
tree=${XDG_CACHE_HOME:-$HOME/.cache}/ddctool/boot-$(cksum <<<"${packages[*]}" | cut -d ' ' -f 1)
disk=$build/guest/disk.img
PATH=$PATH:/usr/sbin:/sbin

make_tree() {
	local codename mirror
	codename=$(. /etc/os-release && echo "$VERSION_CODENAME")
	# shellcheck disable=SC2016
	mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Created-By: Packages' "Release: $codename" | sed -n 1p)
	rm -rf "$tree.new"
	debootstrap --variant=minbase "$codename" "$tree.new" "$mirror"
	cp /etc/hosts "$tree.new/etc"
	cp -r /etc/apt/sources.list* "$tree.new/etc/apt"
	apt-config dump Acquire::http Acquire::https >"$tree.new/etc/apt/apt.conf.d/host"
	# The graphics driver loads from the initramfs, which is the hard case.
	mkdir -p "$tree.new"/etc/{initramfs-tools/conf.d,dracut.conf.d} "$tree.new/usr/share/initramfs-tools/modules.d"
	printf 'MODULES=list\nCOMPRESSLEVEL=1\n' >"$tree.new/etc/initramfs-tools/conf.d/small"
	printf '%s\n' virtio_pci virtio_blk ext4 bochs >"$tree.new/usr/share/initramfs-tools/modules.d/small"
	printf '%s\n' 'dracutmodules="base rootfs-block kernel-modules udev-rules fs-lib"' 'compress=cat' \
		'drivers="virtio_pci virtio_blk ext4 bochs"' >"$tree.new/etc/dracut.conf.d/small.conf"
	chroot "$tree.new" apt-get -qq update
	DEBIAN_FRONTEND=noninteractive chroot "$tree.new" apt-get -qq -o DPkg::Options::=--force-unsafe-io \
		install --no-install-recommends "${packages[@]}" </dev/null
	mv "$tree.new" "$tree"
}

from_disk() { debugfs -R "cat $1" "$disk" 2>/dev/null; }

# boot STAGE
boot() {
	local loader=(-kernel "$disk.image")
	if [ -n "$(from_disk /boot/cmdline.txt)" ]; then
		from_disk "/boot/initrd.img-$release" >"$disk.image"
		loader=(-kernel "$tree/boot/vmlinuz-$release" -initrd "$disk.image" -append "$(from_disk /boot/cmdline.txt) ONLY=$1")
	else
		from_disk /boot/grub/core.img >"$disk.image"
	fi
	timeout 3000 qemu-system-x86_64 -accel tcg -m 1024 -nodefaults -display none -no-reboot -device bochs-display,romfile= \
		-drive "file=$disk,format=raw,if=virtio,cache=unsafe" "${loader[@]}" -serial "file:$disk.console" -serial stdio </dev/null |
		sed -u 's/\r$//' | tee "$disk.log"
	grep -qx '# guest exit 0' "$disk.log"
}

mkdir -p "$(dirname "$tree")"
[ -d "$tree" ] || make_tree >"$build/guest/bootstrap.log" 2>&1
install "$build/ddctool" "$build/tests/mksample" "$tree/usr/bin"
install -D -t "$tree/tests" "$here/booted.sh" "$here/../support/lib.sh" "$build/guest/module/ddctest.ko"
echo 'root=/dev/vda rw console=ttyS0 quiet panic=-1 cryptomgr.notests init=/tests/booted.sh' >"$tree/boot/cmdline.txt"
# Each run is a list of boots from one disk. RUNS names others.
for run in ${RUNS:-weston initramfs_tools,the_console dracut,the_console grub,the_console by_hand,diagnose_finds,diagnose_is}; do
	rm -f "$disk"
	mke2fs -q -t ext4 -d "$tree" "$disk" 3G >/dev/null
	for stage in ${run//,/ }; do
		boot "$stage"
	done
done
