#!/usr/bin/env bash
# boot.sh BUILD: boots a whole Debian system in QEMU, and runs the stages of booted.sh in it. It
# needs root. A run whose name starts with systemd_boot has UEFI firmware and that loader. In the
# others this script is the boot loader where the disk has a cmdline.txt, and otherwise GRUB is.
# OLD_DDCTOOL names an earlier release, which then installs the overrides for the late driver.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
. "$here/../../.ci/packages.sh"
build=$(realpath "$1")
release=$(cat "$build/guest/release")
packages=("linux-image-$release" initramfs-tools dracut-core udev kmod weston wayland-utils jq zstd
	grub2-common grub-pc-bin systemd systemd-boot binutils libi2c0 libgpiod2 libjansson4 libxcvt0 libyaml-0-2 libdrm2)
tree=${XDG_CACHE_HOME:-$HOME/.cache}/ddctool/boot-$(cksum <<<"${packages[*]}" | cut -d ' ' -f 1)
disk=$build/guest/disk.img
esp=$build/guest/esp.img
cmdline='root=/dev/vda rw console=ttyS0 quiet panic=-1 cryptomgr.notests init=/tests/booted.sh'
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

# make_esp RUN: an EFI system partition, as kernel-install or dracut --uefi leaves it.
make_esp() {
	local files=$tree/tmp/esp
	rm -rf "$files"
	mkdir -p "$files"/{EFI/Linux,loader/entries}
	install -D "$tree/usr/lib/systemd/boot/efi/systemd-bootx64.efi" "$files/EFI/BOOT/BOOTX64.EFI"
	install -D -t "$files/EFI/systemd" "$tree/usr/lib/systemd/boot/efi/systemd-bootx64.efi"
	if [[ $1 = systemd_boot_unified* ]]; then
		# shellcheck disable=SC2016
		unshare --mount chroot "$tree" sh -c 'mount -t proc proc /proc && dracut -q "$@"' sh --uefi --kver "$release" \
			--kernel-image "/boot/vmlinuz-$release" --kernel-cmdline "$cmdline" "/tmp/esp/EFI/Linux/linux-$release.efi"
	else
		install -D "$tree/boot/vmlinuz-$release" "$files/debian/$release/linux"
		cp "$tree/boot/initrd.img-$release" "$files/debian/$release"
		printf '%s\n' "linux /debian/$release/linux" "initrd /debian/$release/initrd.img-$release" "options $cmdline" \
			>"$files/loader/entries/debian-$release.conf"
	fi
	truncate -s 300M "$esp"
	echo 'start=2048, size=256MiB, type=uefi' | sfdisk -q --label gpt "$esp"
	mformat -i "$esp@@1M" -F -T 524288 ::
	mcopy -i "$esp@@1M" -s "$files"/* ::
	rm -r "$files"
}

# boot STAGE: the stage's name goes in as the machine's serial number, which no loader changes.
boot() {
	local loader=(-kernel "$disk.image")
	if [ -e "$esp" ]; then
		loader=(-bios /usr/share/ovmf/OVMF.fd -drive "file=$esp,format=raw,if=virtio,cache=unsafe")
	elif [ -n "$(from_disk /boot/cmdline.txt)" ]; then
		from_disk "/boot/initrd.img-$release" >"$disk.image"
		loader=(-kernel "$tree/boot/vmlinuz-$release" -initrd "$disk.image" -append "$(from_disk /boot/cmdline.txt)")
	else
		from_disk /boot/grub/core.img >"$disk.image"
	fi
	timeout 3000 qemu-system-x86_64 -accel tcg -m 1024 -nodefaults -display none -no-reboot -device bochs-display,romfile= \
		-drive "file=$disk,format=raw,if=virtio,cache=unsafe" "${loader[@]}" -smbios "type=1,serial=$1" \
		-serial "file:$disk.console" -serial stdio </dev/null |
		sed -u 's/\r$//' | tee "$disk.log"
	grep -qx '# guest exit 0' "$disk.log"
}

mkdir -p "$(dirname "$tree")"
[ -d "$tree" ] || make_tree >"$build/guest/bootstrap.log" 2>&1
install "$build/ddctool" "$build/tests/mksample" "$tree/usr/bin"
install -D -t "$tree/tests" "$here/booted.sh" "$here/../support/lib.sh" "$build/guest/module/ddctest.ko"
sed 's,^ExecStart=[^ ]*,ExecStart=/usr/bin/ddctool,' "$build/packaging/ddctool-station@.service" \
	>"$tree/lib/systemd/system/ddctool-station@.service"
# ddctool loads this only for a ledger.
install /usr/lib/x86_64-linux-gnu/libsqlite3.so.0 "$tree/usr/lib/x86_64-linux-gnu"
rm -f "$tree/tests/old"
[ -z "${OLD_DDCTOOL:-}" ] || install "$OLD_DDCTOOL" "$tree/tests/old"
echo "$cmdline" >"$tree/boot/cmdline.txt"
# Each run is a list of boots from one disk. RUNS names others.
runs=(weston {initramfs_tools,dracut,grub,systemd_boot_entries,systemd_boot_unified}',the_console'
	'by_hand,diagnose_finds,diagnose_is' 'persist,late_driver' 'enable_a_station,the_station')
for run in ${RUNS:-${runs[*]}}; do
	rm -f "$disk" "$esp"
	[[ $run != systemd_boot* ]] || make_esp "$run"
	mke2fs -q -t ext4 -d "$tree" "$disk" 3G >/dev/null
	for stage in ${run//,/ }; do
		boot "$stage"
	done
done
