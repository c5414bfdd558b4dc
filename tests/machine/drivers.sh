#!/usr/bin/env bash
# Connectors and buses as real drivers lay them out, on the made-up machine.
# shellcheck disable=SC2119
. "$(dirname "$0")/lib.sh"

holds() { same "machine/i2c-$1/50" "$2"; }
no_data_sent() { lacks machine/log "^i2c-$1 .. write ([2-9]|[0-9]{2})"; }
not_probed() { lacks machine/log "^${1:-.*} detect$"; }

# nvidia EDID EDID: monitors on DP-1 and DP-2, which have the buses 1 and 2, and a spare connector.
nvidia() {
	machine nvidia
	printf 6.12.0-1-amd64 >machine/release
	cp own broken
	poke broken 0x1c 00
	unnamed DP-1 1 'NVIDIA i2c adapter 1 at 1:00.0' "$1"
	unnamed DP-2 2 'NVIDIA i2c adapter 2 at 1:00.0' "$2"
	unnamed HDMI-A-1 3 'NVIDIA i2c adapter 3 at 1:00.0'
	trait DP-1 plugged
}

# Registers that read as erased, as zeros, as nearly all zeros, and as noise.
lighting_controllers() {
	head -c 256 /dev/zero | tee zeros sparse | tr '\0' '\377' >erased
	poke sparse 0x12 01
	tr '\0-\377' '\125-\377\0-\124' <own >noise
}

test_a_lighting_controller_is_no_monitor() {
	local registers
	nvidia own /dev/null
	lighting_controllers
	bus 4 'NVIDIA i2c adapter 4 at 1:00.0'
	for registers in erased zeros sparse noise; do
		cp $registers machine/i2c-4/50
		# Behind MST, no adapter reaches the monitor.
		put_in_chip DP-1 /dev/null
		expect 4 write DP-1 new --yes
		has err 'It may be /dev/i2c-4 \(no EDID\)'
		expect 4 read DP-1 --raw
		expect 0 diagnose DP-1 --json
		json '.connectors[0].not_checked | any(test("^the chip.*/dev/i2c-4"))'
		put_in_chip DP-1 own
		expect 0 write DP-1 new --yes
		holds 1 new
		no_data_sent 4
	done
	not_probed DP-1
}

test_a_lone_damaged_monitor_is_repaired_by_name() {
	nvidia own /dev/null
	lighting_controllers
	bus 4 'NVIDIA i2c adapter 4 at 1:00.0' erased
	put_in_chip DP-1 broken
	expect 0 repair DP-1 --library own --write --yes
	holds 1 own
	not_probed DP-1
}

test_cables_that_changed_places() {
	nvidia own other
	put_in_chip DP-1 other
	put_in_chip DP-2 own
	expect 0 list
	expect 0 diagnose
	has out 'not checked: whether the monitors have changed places'
	expect 0 read DP-1
	has err 'at the driver.s last probe'
	expect 0 write DP-1 new --dry-run
	has err 'a real write probes first'
	not_probed
	expect 0 write DP-1 new --yes --json
	json '.paired_bus == 1'
	lacks err 'last probe'
	holds 1 new
	holds 2 own
}

test_a_monitor_that_the_kernel_has_not_seen() {
	nvidia own /dev/null
	put_in_chip DP-1 other
	put_in_chip DP-2 own
	expect 0 write DP-1 new --yes
	holds 1 new
	holds 2 own
}

# The one monitor that answers has moved to DP-2, or is a twin there of one behind MST.
test_a_lone_monitor_on_another_connector() {
	nvidia own /dev/null
	put_in_chip DP-1 /dev/null
	put_in_chip DP-2 own
	chmod a-w $drm/*-*/status
	expect 0 write DP-1 new --dry-run
	has err 'last probe'
	chmod u+w $drm/*-*/status
	echo on >machine/card0-DP-1/force
	echo on >$debugfs/DP-1/force
	expect 4 write DP-1 new --yes
	holds 2 own
}

test_where_no_probe_can_be_made_the_bus_must_be_named() {
	nvidia own other
	force DP-1 on
	expect 4 write DP-1 new --yes
	has err 'forced or overridden'
	has err 'It may be /dev/i2c-1, /dev/i2c-2;'
	not_probed DP-.
	expect 0 write DP-2 new --yes
	forced DP-1 on
	was_told DP-1 ''
	force DP-1 unspecified
	rm -r $debugfs
	expect 4 write DP-1 other --yes
	has err 'only debugfs can tell'
	chmod a-w $drm/*-*/status
	expect 4 write DP-1 other --dry-run
	has err 'needs root'
	holds 1 own
	only_read
}

test_a_probe_drops_no_last_good_copy() {
	nvidia own other
	put_in_chip DP-1 broken
	expect 4 write DP-1 own --yes
	has err 'It may be /dev/i2c-1;'
	expect 0 write DP-2 other --yes
	sees DP-1 own
	expect 0 write 1 $drm/card0-DP-1/edid --yes --reload
	holds 1 own
}

test_an_undo_can_be_reloaded() {
	local words
	nvidia own other
	expect 0 write DP-1 new --yes --reload --json
	read -ra words < <(jq -r .restore_command out)
	expect 0 "${words[@]:1}"
	has err 'keeps its cached EDID'
	expect 0 write DP-1 new --yes --reload
	expect 0 "${words[@]:1}" --reload
	sees DP-1 own
}

test_what_nvidia_does_not_keep_up_to_date() {
	nvidia own /dev/null
	echo disabled >$drm/card0-DP-1/enabled
	expect 0 diagnose DP-1
	lacks out 'output is off'
	expect 0 diagnose DP-1 --json
	json '.connectors[0].link.on == null'
	put_in_chip DP-2 other
	expect 6 diagnose DP-2 --json
	json '.connectors[0].findings[0] | (.message | test("wire") | not) and (.fix | test("^echo detect"))'
	not_probed
}

# Newer kernels add an adapter with the connector's name. With the card's firmware it is the only one.
test_displayport_on_nouveau() {
	machine nouveau
	unnamed DP-1 1 nvkm-0000:01:00.0-aux-0003 own
	unnamed eDP-1 2 nvkm-0000:01:00.0-aux-0004 other
	bus 3 nvkm-0000:01:00.0-bus-0003
	expect 0 verify DP-1 own
	expect 0 verify eDP-1 other
	expect 0 write DP-1 new --yes --reload
	orphan 5 DP-1 own
	orphan 6 eDP-1 own
	expect 0 write eDP-1 other --yes --json
	json '.paired_bus == 6'
	has err 'until you reboot'
	holds 5 own
	# A passive adapter puts the monitor on the other bus.
	: >machine/i2c-5/50
	cp new machine/i2c-3/50
	expect 0 probe DP-1 --json
	json '.paired_bus == 3'
}

# orphan NUMBER ADAPTER [EDID]: a bus that is no child of the card.
orphan() {
	bus "$@"
	mv "sys/devices/gpu/i2c-$1" sys/devices/
	ln -sfn "/sys/devices/i2c-$1" "sys/bus/i2c/devices/i2c-$1"
	ln -sfn "/sys/devices/i2c-$1" "sys/class/i2c-dev/i2c-$1/device"
}

test_an_unknown_status() {
	driver=radeon desktop DVI-I-1 VGA-1
	plug VGA-1 /dev/null
	echo unknown | tee $drm/*-*/status >/dev/null
	: >"$sysfs/edid"
	expect 0 list --json
	json '.connectors | all(.status_unknown)'
	expect 6 diagnose --json --save evidence
	json '[.connectors[].findings[] | [.cause, .certain]] == [["not-probed", true], ["not-probed", false]]'
	expect 6 diagnose --from evidence
	has out 'DVI-I-1: status unknown'
	lacks out 'wire|nothing connected'
	only_read
	plug DVI-I-1
	expect 0 diagnose
	expect 6 diagnose VGA-1
	# A driver may say so of a panel behind a closed lid.
	echo unknown >"$sysfs/status"
	expect 0 diagnose DVI-I-1
}

test_a_reload_without_root() {
	desktop
	chmod a-w "$sysfs/status"
	expect 6 write HDMI-A-1 new --yes --reload
	has err 'the chip holds the new EDID'
	lacks err 'half way'
	holds 3 new
}

test_a_panel_is_not_replugged() {
	local driver
	for driver in i915 nvidia; do
		(
			mkdir $driver
			cd $driver
			desktop eDP-1
			trait eDP-1 once
			expect 0 write eDP-1 new --yes
			has err 'until you reboot'
			expect 6 write eDP-1 other --yes --reload
			has err 'hint: .*reboot'
			lacks err 'replug the'
		)
	done
}

test_a_hub_and_an_aux_channel_are_named_only_where_they_are() {
	driver=msm_dpu desktop
	mkdir "$sysfs/i2c-3"
	unnamed DP-1 4 dpu_dp_aux own
	expect 0 list
	lacks out 'AUX|MST'
	expect 0 diagnose DP-1
	lacks out MST
	unnamed DP-2 5 DPMST other
	expect 0 verify DP-2 other
}

test_a_silent_bus_leads_to_the_kernels_copy() {
	desktop
	put_in_chip HDMI-A-1 /dev/null
	expect 4 edit HDMI-A-1 --serial 5 -o edited
	has err "name /$sysfs/edid in place"
	expect 0 edit "/$sysfs/edid" --serial 5 -o edited
}

# A dock may show its monitor on the port's own AUX channel too, while that connector is empty.
test_a_monitor_that_a_dock_shows_twice() {
	desktop DP-1
	echo disconnected >"$sysfs/status"
	: >"$sysfs/edid"
	unnamed DP-5 4 DPMST own
	expect 0 diagnose
	expect 0 probe DP-5 --json
	json '.paired_bus == 4'
}

# DisplayLink's adapter passes on no EDID, and some drivers have no status or edid file.
test_drivers_that_give_less() {
	driver=evdi desktop
	unnamed DVI-I-1 4 'DisplayLink I2C Adapter' own
	: >machine/i2c-4/50
	mkdir $drm/card0-DSI-1
	expect 0 list
	expect 0 diagnose
	expect 0 convert DVI-I-1
	same out own
	expect 4 write DVI-I-1 new --yes
	lacks machine/log '^i2c-4'
}

# Adapters of a card that lead to its power controller or its lights, or to a laptop's touchpad.
test_other_adapters_see_no_traffic() {
	local adapter next=5
	nvidia own /dev/null
	for adapter in 'NVIDIA GPU I2C adapter' 'Synopsys DesignWare I2C adapter' soc:i2cdsi 'AMDGPU SMU 0' \
		'AMDGPU DM i2c OEM bus' 'SMBus PIIX4 adapter port 0'; do
		bus $((next++)) "$adapter" own
	done
	expect 0 write DP-1 new --yes
	expect 6 diagnose
	lacks machine/log '^i2c-([5-9]|10) '
}

run_tests
