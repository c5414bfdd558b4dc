#!/bin/bash
# The first process of the system that boot.sh starts. The serial number names the stage.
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
	json '[.overrides[].missing[].step] == ["kernel-parameter", "initramfs", "reboot"]'
	cat steps
	# shellcheck source=/dev/null
	. ./steps
	only_the_reboot_is_missing
}

only_the_reboot_is_missing() {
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
		"GRUB_CMDLINE_LINUX_DEFAULT='$(cat /boot/cmdline.txt)'" >/etc/default/grub
	rm /boot/cmdline.txt
	follow_the_printed_steps
	has steps update-grub
}

# GRUB's settings are left over, and there is no /etc/kernel/cmdline.
use_systemd_boot() {
	rm /boot/cmdline.txt
	mkdir -p /boot/grub
	touch /etc/default/grub /boot/grub/grub.cfg
	echo debian >/etc/kernel/entry-token
}

# Each of these ends as a kernel's update does, while /proc/cmdline still lacks the parameter.
test_systemd_boot_entries() {
	use_systemd_boot
	follow_the_printed_steps
	rm /efi/loader/entries/*.conf
	/etc/kernel/postinst.d/zz-systemd-boot "$(uname -r)" "/boot/vmlinuz-$(uname -r)"
	has /efi/loader/entries/*.conf '^options .*edid_firmware'
	only_the_reboot_is_missing
}

test_systemd_boot_unified() {
	use_systemd_boot
	rm /usr/sbin/{mkinitramfs,update-initramfs}
	follow_the_printed_steps
	rm /efi/EFI/Linux/*.efi
	dracut -q --uefi
	only_the_reboot_is_missing
}

test_the_console_has_the_overrides_size() {
	equal "$(cat /sys/class/graphics/fb0/virtual_size)" 1152,720
	expect 0 override list --json
	json '.overrides | map([.in_force, .missing]) == [[true, []]]'
	expect 6 override clear Virtual-1
	has err reboot
	equal "$(find /etc /lib/firmware -name '*ddctool*' 2>&1)" ''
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

plug() {
	cat "$1" >/sys/kernel/debug/ddctest/cells
	echo detect | tee /sys/class/drm/card*-*/status >/dev/null
}

load_the_driver() {
	modprobe -a i2c-algo-bit i2c-dev drm_shmem_helper drm_display_helper
	insmod /tests/ddctest.ko
	echo 24c02 >/sys/kernel/debug/ddctest/chip
	plug "$1"
}

# cmp goes by the size, which sysfs gives as 0, unless it reads a pipe.
shows() { cmp -s <(cat /sys/class/drm/card?-"$1"/edid) "$2"; }

# The override of DP-2 is for another monitor. That of DVI-D-1 has no record, as with version 1.1.
test_persist() {
	cd /root
	mksample edid 2 >own
	ddctool edit own --product 0x7777 -o other
	ddctool edit own --add-mode 1600x900@60 -o new
	ddctool edit other --add-mode 1600x900@60 -o other.new
	cp /usr/bin/ddctool current
	[ ! -e /tests/old ] || cp /tests/old /usr/bin/ddctool
	ddctool --version
	load_the_driver other
	expect 0 override set DP-2 other.new --yes --persist
	plug own
	expect 0 override set HDMI-A-1 new --yes --persist
	expect 0 override set DVI-D-1 new --yes --persist
	rm /lib/firmware/edid/ddctool-DVI-D-1.bin.info
	cp current /usr/bin/ddctool
	mkdir -p /etc/modprobe.d
	# udev would load it, and it would take a bus number that the test card needs.
	echo 'blacklist i2c_piix4' >/etc/modprobe.d/late.conf
	boot_systemd_next
}

boot_systemd_next() {
	printf '%s\n' '[Unit]' After=multi-user.target '[Service]' ExecStart=/tests/booted.sh >/etc/systemd/system/stage.service
	ln -s ../stage.service /etc/systemd/system/multi-user.target.wants
	sed -i 's,init=[^ ]*,init=/lib/systemd/systemd systemd.unit=multi-user.target,' /boot/cmdline.txt
}

nothing_waits() { ! grep -q . /sys/fs/cgroup/system.slice/ddctool-override-*/cgroup.procs; }

test_late_driver() {
	local units=(ddctool-override-{HDMI-A-1,DP-2,DVI-D-1}.service)
	equal "$(systemctl is-active "${units[@]}" | xargs)" 'active active active'
	lacks /sys/module/drm/parameters/edid_firmware DP-2
	! nothing_waits || fail 'no unit waits for its connector'
	# A real monitor is there when its driver loads. The test card's is filled in afterwards.
	systemctl kill --signal=STOP "${units[@]}"
	load_the_driver /root/own
	systemctl kill --signal=CONT "${units[@]}"
	await shows HDMI-A-1 /root/new
	await shows DVI-D-1 /root/new
	await nothing_waits
	plug /root/own
	shows DP-2 /root/own
	lacks /sys/module/drm/parameters/edid_firmware DP-2
	journalctl -o cat -u 'ddctool-override-*'
}

test_enable_a_station() {
	mkdir -p /etc/ddctool/m24
	cd /etc/ddctool/m24
	ddctool create --add-mode 1920x1080@60 -o vga.yaml
	printf '%s\n' 'ddctool_job: 1' 'ledger: /var/lib/ddctool/line.db' 'label: "^SN(.*)"' 'hook: hook' \
		'inputs: {vga: {template: vga.yaml}}' 'fixtures: {left: {vga: "sim:24c02,file=socket,hotplug=1"}}' >job.yaml
	cat >hook <<-'END'
		#!/bin/sh
		[ "$1" = before ] || exit 0
		[ ! -e /run/refuse ] || exit 1
		touch /run/begun
		while [ -e /run/hold ]; do sleep 0.1; done
	END
	chmod +x hook
	systemctl enable ddctool-station@m24
	boot_systemd_next
}

station_is() { [ "$(systemctl show --value -p "$1" ddctool-station@m24)" = "$2" ]; }
station_said() { [ "$(journalctl -o cat -u ddctool-station@m24 | grep -c "$2")" -ge "$1" ]; }

# A pseudo-terminal hangs up as a USB serial device does.
plug_the_scanner() {
	# shellcheck disable=SC2016
	script -qc 'ln -sf "$(tty)" scanner; exec sleep infinity' /dev/null <&7 >/dev/null &
	scanner=$!
}

test_the_station() {
	cd /etc/ddctool/m24
	mkfifo /run/labels
	exec 7<>/run/labels
	touch first /run/refuse
	ln -s first socket
	plug_the_scanner
	await station_said 1 'scan the serial'
	kill -KILL $scanner
	await station_said 1 'the scanner has gone away'
	await station_said 1 'status=4'
	plug_the_scanner
	await station_said 2 'scan the serial'
	echo SN1 >&7
	await station_said 1 '^FAIL left'
	rm socket /run/refuse
	await station_said 3 'waiting for a unit'
	touch second /run/hold
	ln -s second socket
	await station_said 3 'scan the serial'
	echo SN2 >&7
	await test -e /run/begun
	systemctl stop --no-block ddctool-station@m24
	await station_is SubState stop-sigterm
	rm /run/hold
	await station_is ActiveState inactive
	station_is Result success
	await station_said 1 '^PASS left serial=2 '
	journalctl -o cat -u ddctool-station@m24
}

offers() { wayland-info | grep -q "width: $1 px"; }
offers_no() { wayland-info >info && grep -q 'width: .* px' info && ! grep -q "width: $1 px" info; }

test_weston_offers_the_new_modes() {
	mksample edid 2 >own
	load_the_driver own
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
mountpoint -q /sys/kernel/debug || mount -t debugfs debugfs /sys/kernel/debug
if [ -d /sys/firmware/efi ]; then
	modprobe efivarfs
	mount -t efivarfs efivarfs /sys/firmware/efi/efivars
	mount --mkdir -t vfat /dev/vdb1 /efi
fi
ONLY=$(cat /sys/class/dmi/id/product_serial)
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
