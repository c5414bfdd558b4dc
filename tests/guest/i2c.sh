#!/usr/bin/env bash
# /dev/i2c-N on a real kernel.
. "$(dirname "$0")/board.sh"
. "$(dirname "$0")/chips.sh"

add_bus_tests '' number=0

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

test_probe_tells_adapters_apart() {
	local name kind longest nack
	mksample edid 2 >old
	while IFS=: read -r name kind longest nack; do
		place 24c02 old
		expect 0 probe "$(bus "$name")" --json
		json "[.transfers.read, .transfers.longest_read, .reports_nack, .wiring] == [\"$kind\", $longest, $nack, null]"
		json '.read_bytes_per_s > 0'
		shows write_cycles=0 segment_accesses=0
	done <<-'END'
		amdgpu:i2c:128:true
		DPDDC-B:i2c:16:true
		ch341:i2c:128:false
		one message:read-write:128:true
		block only:smbus-block:32:true
		byte only:smbus-byte:1:true
	END
	json '.transfers.claimed_writes == ["smbus-byte"]'
}

test_the_log_names_the_adapter_and_each_fallback() {
	mksample edid 2 >new
	place 24c02
	expect 0 write "$(bus DPDDC-B)" new --yes --log log
	has log "adapter: /dev/i2c-[0-9]+, 'DPDDC-B', driver "
	has log 'abilities: I2C_FUNCS 0x[0-9a-f]{8}, plain I2C'
	has log 'reads of up to 128 bytes as i2c: turned down, so falling back; EOPNOTSUPP'
	has log 'reads of up to 16 bytes as i2c: taken'
	expect 7 read "$(bus 'AMDGPU SMU 0')" --log "/dev/i2c-$(bus DPDDC-B)"
	has err 'cannot write the log'
	holds new
	set_board has_eeprom=0
	expect 4 read "$(bus DPDDC-B)" --log log
	has log ' -> EREMOTEIO, '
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
