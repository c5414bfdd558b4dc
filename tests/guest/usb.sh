#!/usr/bin/env bash
# The kernel's own drivers for USB bridges, each on an emulated device; and the example udev rule.
. "$(dirname "$0")/board.sh"

for module in usb-common usbcore usbip-core vhci-hcd hid usbhid industrialio hid-cp2112 hid-mcp2221 hid-ft260 \
	i2c-tiny-usb i2c-smbus i2c-piix4; do
	[ ! -e /modules/$module.ko ] || insmod /modules/$module.ko
done
declare -A adapters=([cp2112]='CP2112 .* on .*' [cp2112-first]='CP2112 .* on .*' [mcp2221]='MCP2221 .*' [ft260]='FT260 .*'
	[tiny-usb]='i2c-tiny-usb .*')

is_plugged() { [ -e "/dev/i2c-$(bus "${adapters[$kind]}")" ]; }
is_gone() { [ ! -e /sys/bus/usb/devices/1-1 ] && grep -q 'hs  0000 004' /sys/devices/platform/vhci_hcd.0/status; }

# plug [WRITES]: a bridge of $kind, as $usb.
plug() {
	killall bridge 2>/dev/null || true
	await is_gone
	bridge "$kind" "$@" >/dev/console 2>&1 &
	await is_plugged
	usb=$(bus "${adapters[$kind]}")
}

drives() {
	local kind=$1 usb
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	mksample edid 4 >large
	place 24c02
	plug
	expect 0 write "$usb" new --yes
	holds new
	expect 0 read "$usb"
	same out new
	expect 0 probe "$usb" --json
	json '.addresses == [80]'
	place 24c02 old wp/strap=1
	expect 5 write "$usb" new --yes
	holds before
	place 24c02 write_ns=20000000
	expect 0 write "$usb" new --yes
	holds new
	set_board has_eeprom=0
	expect 4 read "$usb"
	has err 'no chip answers'

	# Only one of them can join messages to two addresses. Any can reach a chip with banks.
	place cat24c208 large
	if [ "$kind" = tiny-usb ]; then
		expect 0 read "$usb"
		same out large
		place cat24c208
		expect 0 write "$usb" large --yes
	else
		expect 3 read "$usb"
		has err 'segment pointer'
		expect 7 write "$usb" large --yes
		place 24c04
		expect 0 write "$usb" large --yes --chip 24c04
	fi
	holds large

	mksample noise 256 >other
	place 24c02 old
	plug 9
	expect 9 write "$usb" other --raw --yes
	has err 'adapter has been unplugged'
	plug
	restore
	holds before
}

# switches KIND LABEL: the bridge's own lines lift the protection, and put it back.
switches() {
	local kind=$1 usb
	[[ $(uname -r) = 6.* ]] || skip "Debian's later kernels lack the GPIO interface of libgpiod 1"
	mksample edid 1 >new
	plug
	place 24c02 wp/strap=1
	await ddctool probe "$usb" --pins "$2,vclk=1"
	expect 0 write "$usb" new --yes --chip 24c02 --pins "$2,wp=0"
	holds new
	expect 0 read "$usb"
	shows writable=0
	place st24lc21 vclk/strap=0
	expect 0 write "$usb" new --yes --pins "$2,vclk=1"
	holds new
	expect 0 read "$usb"
	shows writable=0
}

test_cp2112() { drives cp2112; }
test_cp2112_of_the_first_revision() { drives cp2112-first; }
test_cp2112_lines() { switches cp2112 cp2112_gpio; }
test_mcp2221() { drives mcp2221; }
test_mcp2221_lines() { switches mcp2221 mcp2221_gpio; }
test_ft260() { drives ft260; }
test_tiny_usb() { drives tiny-usb; }

# The module hangs amdgpu's buses from QEMU's graphics card. PIIX4's is a real memory bus.
test_the_udev_rule() {
	local kind=cp2112 usb name
	mkdir -p /etc/udev/rules.d /run
	echo dialout:x:20: >/etc/group
	sed 's/^#SUBSYSTEM/SUBSYSTEM/' /tests/60-ddctool.rules >/etc/udev/rules.d/60-ddctool.rules
	plug
	udevadm test "/sys/class/i2c-dev/i2c-$(bus amdgpu)" >out 2>&1
	has out '^TAGS=:uaccess:'
	udevadm test "/sys/class/i2c-dev/i2c-$usb" >out 2>&1
	equal "$(stat -c '%G %a' "/dev/i2c-$usb")" 'dialout 660'
	for name in 'SMBus PIIX4.*' 'SMBus I801.*' 'AMDGPU SMU 0' 'Synopsys DesignWare'; do
		udevadm test "/sys/class/i2c-dev/i2c-$(bus "$name")" >out 2>&1
		has out '^DEVNAME='
		lacks out '^TAGS='
		equal "$(stat -c '%g %a' "/dev/i2c-$(bus "$name")")" '0 600'
	done
}

trap 'killall bridge' EXIT
run_tests
