#!/bin/bash
# The first process of the system that boot.sh starts. The kernel's command line sets ONLY.
# shellcheck source=../support/lib.sh
. /tests/lib.sh
export PATH=/usr/sbin:/usr/bin XDG_RUNTIME_DIR=/run

sudo() { "$@"; }

follow_the_printed_steps() {
	ddctool create --add-mode 1152x720@60 -o new 2>err
	expect 8 override set Virtual-1 new --yes
	has err 'only once'
	has err next-boot
	expect 0 override set Virtual-1 new --yes --next-boot
	grep '^  .*sudo ' err >steps
	expect 0 override list --json
	json '[.overrides[].missing[].step] == ["initramfs", "kernel-parameter", "reboot"]'
	# shellcheck source=/dev/null
	. ./steps
	expect 0 override list --json
	json '[.overrides[].missing[].step] == ["reboot"]'
}

test_initramfs_tools() { follow_the_printed_steps; }

test_dracut() {
	rm /usr/sbin/{mkinitramfs,update-initramfs}
	follow_the_printed_steps
}

# The next boot goes through GRUB, and needs the arguments that were there before.
test_grub() {
	mkdir -p /boot/grub
	cp -r /usr/lib/grub/i386-pc /boot/grub/
	grub-mkimage -O i386-pc -p '(hd0)/boot/grub' -o /boot/grub/core.img biosdisk ext2
	printf '%s\n' GRUB_TIMEOUT=0 GRUB_TERMINAL=console GRUB_DISABLE_LINUX_UUID=true \
		"GRUB_CMDLINE_LINUX_DEFAULT='$(cat /boot/cmdline.txt) ONLY=the_console'" >/etc/default/grub
	rm /boot/cmdline.txt
	follow_the_printed_steps
	has steps update-grub
}

test_the_console_has_the_overrides_size() {
	equal "$(cat /sys/class/graphics/fb0/virtual_size)" 1152,720
	expect 0 override list --json
	json '.overrides | map([.in_force, .missing]) == [[true, []]]'
	expect 6 override clear Virtual-1
	has err reboot
	equal "$(find /etc /lib/firmware -name '*ddctool*')" ''
}

# Someone has set an override up by hand, and forgotten the initramfs.
test_by_hand() {
	mkdir -p /lib/firmware/edid
	ddctool create --add-mode 1152x720@60 -o /lib/firmware/edid/own.bin
	sed -i 's,$, drm.edid_firmware=Virtual-1:edid/own.bin,' /boot/cmdline.txt
}

test_diagnose_finds_that_the_initramfs_lacks_it() {
	expect 6 diagnose Virtual-1 --json
	json '.connectors[0].findings[0] | .cause == "override-not-in-force" and (.message | test("initramfs lacks"))'
	eval "$(jq -r '.connectors[0].findings[0].fix' out)"
}

test_diagnose_is_content() {
	equal "$(cat /sys/class/graphics/fb0/virtual_size)" 1152,720
	expect 0 diagnose Virtual-1 --json
	json '.connectors[0].overridden'
}

offers() { wayland-info | grep -q "width: $1 px"; }
offers_no() { wayland-info >info && grep -q 'width: .* px' info && ! grep -q "width: $1 px" info; }

test_weston_offers_the_new_modes() {
	modprobe -a i2c-algo-bit i2c-dev drm_shmem_helper
	insmod /tests/ddctest.ko
	echo 24c02 >/sys/kernel/debug/ddctest/chip
	mksample edid 2 | tee own >/sys/kernel/debug/ddctest/cells
	ddctool edit own --add-mode 1600x900@60 -o new 2>err
	/lib/systemd/systemd-udevd --daemon
	udevadm trigger --settle --subsystem-match=drm
	chmod 700 /run
	export WAYLAND_DISPLAY=screen
	weston --backend=drm-backend.so --use-pixman --tty=2 --continue-without-input --shell=kiosk-shell.so --socket=screen \
		--drm-device="$(basename /sys/devices/platform/ddctest.1/drm/card*)" >/dev/console 2>&1 &
	await offers_no 1600
	expect 0 override set DVI-D-1 new --yes
	await offers 1600
	expect 0 override clear DVI-D-1
	await offers_no 1600
}

mountpoint -q /proc || mount -t proc proc /proc
mount -t debugfs debugfs /sys/kernel/debug
[ -e /dev/fd ] || ln -s /proc/self/fd /dev/fd
{
	run_tests
	echo "# guest exit $?"
} >/dev/ttyS1 2>&1
sync
sleep 1
echo u >/proc/sysrq-trigger
sleep 1
echo b >/proc/sysrq-trigger
