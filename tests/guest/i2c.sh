#!/usr/bin/env bash
# /dev/i2c-N on a real kernel.
. "$(dirname "$0")/board.sh"

# Reads a file's worth of blocks with i2ctransfer, and compares.
cross_check() {
	local block segment
	for ((block = 0; block < $(wc -c <"$1") / 128; block++)); do
		segment=()
		((block < 2)) || segment=(w1@0x30 $((block / 2)))
		i2ctransfer -y 0 "${segment[@]}" w1@0x50 $((block % 2 * 128)) r128
	done | sed 's/0x//g' | tr -d ' \n' >seen
	equal "$(cat seen)" "$(od -An -v -tx1 "$1" | tr -d ' \n')"
}

test_sizes_128_to_512() {
	local pair
	for pair in st24lc21:1 24lcs21:1 24c02:1 24c02:2 cat24c208:2 cat24c208:3 cat24c208:4; do
		mksample edid "${pair#*:}" >new
		place "${pair%:*}"
		expect 0 write /dev/i2c-0 new --yes
		holds new
		expect 0 read /dev/i2c-0
		same out new
		expect 0 verify 0 new
		((${pair#*:} > 2)) || shows segment_accesses=0
		shows page_rollovers=0 last_byte_writes=1
		cross_check new
	done
}

test_what_i2ctransfer_wrote_is_read() {
	mksample edid 2 >old
	place 24c02 old
	i2ctransfer -y 0 w3@0x50 0x20 0x12 0x34
	poke old 0x20 12 34
	expect 3 read 0
	same out old
	has err checksum
}

test_each_adapter_reads_and_writes() {
	local name
	mksample edid 2 >new
	for name in mcp2221 amdgpu DPDDC-B nouveau NVIDIA 'NVIDIA old' bcm2835 'Synopsys DesignWare' \
		dw-hdmi 'CP2112 SMBus Bridge' 'short reads' 'one message' 'block only' 'byte only'; do
		place 24c02
		expect 0 write "$(bus "$name")" new --yes
		holds new
		expect 0 read "$(bus "$name")"
		same out new
		set_board has_eeprom=0
		expect 4 read "$(bus "$name")"
		has err 'no chip answers'
	done
}

test_adapters_with_segments() {
	local name
	mksample override 4 >new
	for name in amdgpu DPDDC-B nouveau bcm2835 ch341; do
		place cat24c208
		expect 0 write "$(bus "$name")" new --yes
		holds new
		expect 0 read "$(bus "$name")"
		same out new
	done
}

test_adapters_without_segments_say_so() {
	local name
	mksample edid 4 1 >old
	mksample edid 4 2 >new
	for name in mcp2221 NVIDIA 'NVIDIA old' 'Synopsys DesignWare' 'short reads' 'block only' 'byte only'; do
		place cat24c208 old
		expect 3 read "$(bus "$name")"
		has err 'segment pointer'
		equal "$(wc -c <out)" 256
		expect 7 write "$(bus "$name")" new --yes
		has err 'segment pointer'
		holds before
		shows last_byte_writes=0
	done
}

test_adapters_that_cannot() {
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	place 24c02 old
	expect 4 read "$(bus 'quick only')"
	has err 'supports no transfer'
	expect 0 read "$(bus DPMST)"
	expect 5 write "$(bus DPMST)" new --yes
	has err 'refuses every write'
	holds before
}

test_the_kernels_own_smbus_stub() {
	local stub
	mksample edid 2 >new
	insmod /modules/i2c-stub.ko chip_addr=0x50
	stub=$(bus 'SMBus stub driver')
	expect 7 write "$stub" new --yes
	expect 0 write "$stub" new --yes --force
	expect 0 read "$stub"
	same out new
	rmmod i2c-stub
}

test_buses_that_are_never_a_monitors() {
	mksample edid 2 >new
	place 24c02
	expect 7 write "$(bus 'SMBus I801.*')" new --yes
	has err 'never a monitor'
	expect 7 read "$(bus 'AMDGPU SMU 0')"
	shows scl_pulses=0
	expect 0 write "$(bus 'SMBus I801.*')" new --yes --force
	holds new
}

test_contents_that_are_not_a_monitors() {
	mksample edid 4 >new
	mksample spd 3 >module
	mksample noise 256 >other
	place 24c02 module
	expect 7 write 0 new --yes
	has err SPD
	shows write_cycles=0 segment_accesses=0
	place 24c02 other
	expect 7 write 0 new --yes
	shows write_cycles=0 segment_accesses=0
}

test_unconfirmed_invalid_and_identical_cost_no_cycle() {
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	place 24c02 old
	expect 7 write 0 new
	expect 0 write 0 new --dry-run
	expect 0 write 0 old --yes
	expect 6 verify 0 new
	poke new 40 77
	expect 3 write 0 new --yes
	shows write_cycles=0
}

test_too_large() {
	mksample edid 2 >two
	mksample edid 3 >three
	place 24lcs21 wp/strap=0
	expect 7 write 0 two --yes
	holds before
	shows fuse=0
	place 24c02 two
	expect 7 write 0 three --yes
	holds before
	place 24c02 ignores_segment=1
	expect 7 write 0 three --yes
	holds before
}

test_protected() {
	mksample edid 1 >new
	place 24c02 wp/strap=1
	expect 5 write 0 new --yes
	holds before
	place st24lw21 wp/strap=0
	expect 5 write 0 new --yes --chip st24lw21
	has err 'WC \(pin 3\) high'
	holds before
}

test_small_pages_and_a_lost_write() {
	mksample edid 2 >new
	place 24c02 page=4
	expect 0 write 0 new --yes
	holds new
	place 24c02 lose_writes=1 write_ns=10000000
	expect 0 write 0 new --yes
	holds new
}

test_failures_restore_or_say_how() {
	mksample edid 4 1 >old
	mksample edid 4 2 >new
	place cat24c208 old stuck_cell=300
	expect 8 write 0 new --yes
	holds before
	place cat24c208 old unplug_after=9
	expect 9 write 0 new --yes
	set_board has_eeprom=1 unplug_after=0
	restore
	holds before
}

test_signals() {
	local number
	mksample edid 4 1 >old
	mksample edid 4 2 >new
	for number in 1 2 15; do
		place cat24c208 old signal=$number signal_after=5
		expect 0 write 0 new --yes
		holds new
	done
	place cat24c208 old signal=9 signal_after=5
	expect 137 write 0 new --yes 2>/dev/null
	restore
	holds before
}

test_each_obstacle_has_its_message() {
	local status=0
	place 24c02
	expect 4 read 99
	has err 'no I2C bus 99'

	su nobody -c '/usr/bin/ddctool read 0' 2>err || status=$?
	equal "$status" 4
	has err 'no permission'

	exec 9</dev/i2c-0
	flock 9
	expect 4 read 0
	has err 'in use: another program'
	exec 9<&-

	insmod /modules/at24.ko
	echo 24c02 0x50 >/sys/bus/i2c/devices/i2c-0/new_device
	expect 4 read 0
	has err 'kernel driver'
	eval "$(sed -n 's/.*unbind the driver: //; s/sudo //p' err)" >/dev/null
	expect 3 read 0
	echo 0x50 >/sys/bus/i2c/devices/i2c-0/delete_device

	rmmod i2c-dev
	expect 4 read 0
	has err 'modprobe i2c-dev'
	expect 0 list
	insmod /modules/i2c-dev.ko
	has out 'algo-bit'
}

test_list_and_connectors() {
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	place 24c02 old
	echo detect >/sys/class/drm/card0-HDMI-A-1/status
	set_board scl_pulses=0
	expect 0 list
	has out '^/dev/i2c-0 +card0-HDMI-A-1 +ddctool demo +algo-bit$'
	has out '^/dev/i2c-3 +card0-DP-2 '
	has out 'SMBus I801.*not for displays'
	lacks out 'CP2112.*not for displays'
	shows scl_pulses=0
	expect 0 __complete read ''
	has out '^/dev/i2c-0$'
	has out '^HDMI-A-1$'
	expect 0 read card0-DP-2
	same out old
	expect 0 read DP-2
	expect 4 read card1-DP-2
	expect 4 read VGA-1
	expect 0 write HDMI-A-1 new --yes
	has err 'cached EDID'
	holds new
}

test_an_adapter_that_hides_a_nack() {
	local ms
	mksample edid 2 >new
	for ms in 3 10; do
		place 24c02 write_ns=${ms}000000
		expect 0 write "$(bus ch341)" new --yes
		holds new
	done
	set_board has_eeprom=0
	expect 4 read "$(bus ch341)"
	has err 'look alike'
}

test_a_segment_for_reads_alone() {
	local name
	mksample edid 4 1 >old
	mksample edid 4 2 >new
	for name in dw-hdmi 'DPMST hub'; do
		place cat24c208 old
		expect 7 write "$(bus "$name")" new --yes
		has err "the adapter '$name'"
		holds before
		(($(cat $board/write_cycles) <= 8))
	done
}

test_a_hat_is_untouched() {
	local name
	mksample edid 2 >new
	mksample noise 108 >hat
	for name in algo-bit ch341 'byte only'; do
		place 24c32 hat pointer=3000
		expect 7 write "$(bus "$name")" new --yes
		has err 'two address bytes'
		shows write_cycles=0
	done
}

test_larger_chips_by_name() {
	local pair
	mksample edid 4 1 >old
	mksample edid 4 2 >new
	for pair in 24c04:'byte only' 24c08:'NVIDIA old' 24c16:mcp2221 24c32:DPDDC-B 24c32:'one message' \
		cat24c208:algo-bit; do
		place "${pair%:*}" old config=247
		expect 0 write "$(bus "${pair#*:}")" new --yes --chip "${pair%:*}"
		cat new <(tail -c +513 before) >whole
		holds whole
		shows config=247
	done
}

test_a_passive_dp_adapter() {
	mksample edid 2 >old
	place 24c02 old
	expect 0 read DP-3
	same out old
	expect 0 list --json
	json '[.buses[] | select(.connector == "card0-DP-3") | [.bus, .aux]] == [[2, false], [21, true]]'
}

test_a_memory_module_is_not_to_be_unbound() {
	local number
	number=$(bus 'SMBus I801.*')
	place 24c02
	[ -d /sys/module/at24 ] || insmod /modules/at24.ko
	echo spd 0x50 >"/sys/bus/i2c/devices/i2c-$number/new_device"
	expect 4 read "$number"
	echo 0x50 >"/sys/bus/i2c/devices/i2c-$number/delete_device"
	rmmod at24
	has err 'memory module'
	lacks err unbind
}

test_a_driver_at_any_address_of_a_transfer_is_respected() {
	local devices=/sys/bus/i2c/devices/i2c-0 address
	mksample edid 4 >old
	mksample edid 4 2 >new
	for address in 0x30 0x31 0x51; do
		echo dummy $address >$devices/new_device
	done
	place cat24c208 old
	expect 3 read 0
	has err '0x30 is in use by a kernel driver'
	ddctool write 0 new --yes 2>err && fail 'it was written'
	shows segment_accesses=0 write_cycles=0
	echo 0x30 >$devices/delete_device
	set_board config=247
	expect 5 write 0 new --yes --chip cat24c208
	has err '0x31, which is in use'
	place 24c04 old
	expect 3 read 0 --chip 24c04
	has err '0x51 is in use by a kernel driver'
	echo 0x31 >$devices/delete_device
	echo 0x51 >$devices/delete_device
}

# A folder in the place of the card's own stands for its power management.
test_a_suspended_card_is_woken_or_named() {
	local card=/sys/devices/platform/ddctest.0/power
	mkdir power
	echo suspended >power/runtime_status
	echo auto >power/control
	mount --bind power $card
	place 24c02 has_eeprom=0
	ddctool read HDMI-A-1 2>err || true
	umount $card
	has err 'runtime-suspended'
	# ddctool writes no newline.
	equal "$(wc -c <power/control) $(cat power/control)" '4 auto'
}

run_tests
