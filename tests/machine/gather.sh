#!/usr/bin/env bash
# What diagnose gathers from the made-up machine, and its watch.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/../scenarios/diagnose.sh"
. "$(dirname "$0")/../scenarios/link.sh"

# finds CAUSE [CONDITION] [OPTION...]: on the first finding.
finds() {
	expect 6 diagnose "$name" --json "${@:3}"
	json ".connectors[0].findings[0] | .cause == \"$1\" and (${2:-true})"
}

# sound CONDITION [OPTION...]: on the connector.
sound() {
	expect 0 diagnose "$name" --json "${@:2}"
	json ".connectors[0] | $1"
}

output_on() {
	echo enabled >"$drm/card0-$name/enabled"
	echo On >"$drm/card0-$name/dpms"
}

# A receiver of four lanes at 8.1 Gbit/s, with two in use at 2.7.
displayport() {
	desktop "${1:-DP-1}"
	ddctool create --port dp --add-mode 1920x1080@60 -o own 2>err
	plug "$name" own
	mkdir "$drm/card0-$name/drm_dp_aux0"
	dpcd=dev/drm_dp_aux0
	truncate -s 16K $dpcd
	dpcd 0 14 1e 84 00 00 00 01
	dpcd 0x100 0a 82
	dpcd 0x202 77 00 01
	dpcd 0x210 00 80 00 80
	dpcd 0x600 01
	output_on
}

dpcd() { poke "$dpcd" "$@"; }

hdmi() {
	desktop
	output_on
}

hdmi_2() {
	desktop
	ddctool create --port hdmi --add-mode 1920x1080@60 --add-mode vic:97 --rgb-only -o uhd 2>err
	plug "$name" uhd
	scdc=machine/i2c-3/54
	truncate -s 256 $scdc
	poke $scdc 0x40 0f
	poke $scdc 0x50 00 80 00 80 00 80 80
	output_on
}

# step N FILE [OFFSET HEX...]: before the watch's poll N + 1, FILE changes so, or becomes empty.
step() {
	: >"step-$1"
	[ $# = 2 ] || { cat "$2" >"step-$1" && poke "step-$1" "${@:3}"; }
	echo "/step-$1 /$2" >>"machine/steps/$1"
}

will_drop_out() {
	: >silent
	cp "$1" back
	echo '/silent /machine/i2c-3/50' >machine/steps/2
	echo '/back /machine/i2c-3/50' >machine/steps/4
}

will_fall_asleep() {
	step 2 "$drm/card0-$name/dpms"
	step 3 "$dpcd" 0x202 00 00 00
}

bytes_read() { equal "$(awk '/^i2c-3 50 read/ { n += $4 } END { print n }' machine/log)" "$1"; }

# watch_shows CODE EVENTS
watch_shows() {
	expect "$1" diagnose "$name" --watch 2 --json
	json "[.connectors[0].watch.events[].event] == $2"
	only_read
}

test_a_sound_monitor_is_read_once() {
	desktop
	connector DP-1 1
	connector DP-2 2 other
	expect 0 diagnose
	has out 'card0-HDMI-A-1: connected, .*no fault found'
	has out 'card0-DP-2: connected, .*no fault found'
	bytes_read 256
	lacks machine/log '^i2c-1|^i2c-2 40| 54 '
	only_read
	expect 4 diagnose HDMI-A-9
}

test_the_machine_is_saved() {
	desktop
	put proc/device-tree/compatible ''
	printf 'raspberrypi,4\0brcm,bcm2711\0' >proc/device-tree/compatible
	put 'proc/asound/card0/eld#2.0' 'sad_count 1'
	sound '.not_checked == []' --save evidence
	json '.machine | .kernel == "6.1" and .privileged and .can_override' evidence
	has evidence '"brcm,bcm2711"'
	lacks evidence amd64
	mv out live
	expect 0 diagnose --from evidence --json
	jq -se 'map(.connectors) | .[0] == .[1]' live out >/dev/null
}

test_a_bus_that_is_no_monitors_gets_no_traffic() {
	desktop
	echo 'SMBus I801' >sys/class/i2c-dev/i2c-3/name
	sound '.not_checked != []'
	same machine/log /dev/null
}

test_two_connectors_on_one_bus() {
	desktop
	cp -a $drm/card0-HDMI-A-1 $drm/card0-HDMI-A-2
	cp new machine/i2c-3/50
	expect 6 diagnose --json
	json '[.connectors[].findings[].cause] == ["stale-copy", "stale-copy"]'
	# Twice for both, since no copy of the kernel's confirms the first read.
	bytes_read 512
}

test_a_stale_copy_that_differs_only_in_its_second_block() {
	desktop
	cmp -sn 128 own new
	cp new machine/i2c-3/50
	finds stale-copy
	sees HDMI-A-1 own
}

test_a_panels_stale_copy_needs_a_boot() {
	desktop eDP-1
	cp new machine/i2c-3/50
	sound 'any(.notes[]; test("if you changed the chip, reboot"))'
}

test_each_state_of_the_chip() {
	desktop
	: >machine/i2c-3/noisy
	finds unstable-link
	rm machine/i2c-3/noisy
	plug HDMI-A-1 /dev/null
	finds no-monitor
	trait HDMI-A-1 plugged
	plug HDMI-A-1
	finds no-answer
	mksample blank 256 >erased
	plug HDMI-A-1 erased
	finds blank-chip
	force HDMI-A-1 off
	finds forced-off
	only_read
}

test_a_damaged_chip_is_repaired_or_overridden() {
	desktop
	cp own broken
	poke broken 0x38 11
	trait HDMI-A-1 plugged
	plug HDMI-A-1 broken
	DDCTOOL_LIBRARY=/own finds corrupt-edid '.repairable and (.fix | test("repair .*--write"))'
	: >machine/i2c-3/protected
	expect 5 write HDMI-A-1 own --yes
	DDCTOOL_LIBRARY=/own finds corrupt-edid '.fix | test("override set") and (test("--write") | not)'
}

# backup STAMP EDID
backup() {
	mkdir -p state/ddctool
	cp "$2" "state/ddctool/$1-model-serial-1.bin"
}

test_the_right_backup_is_offered() {
	desktop
	trait HDMI-A-1 plugged
	mksample blank 256 >erased
	ddctool edit own --serial 9 -o sibling 2>err
	backup 20200101T000000Z own
	backup 20210101T000000Z sibling
	backup 20220101T000000Z other
	backup 20230101T000000Z erased
	plug HDMI-A-1 erased
	finds blank-chip '.fix | test("20220101T")'
	connector DP-1 1 other
	finds blank-chip '.fix | test("20210101T")'
	{ head -c 32 own && head -c 224 erased; } >torn
	plug HDMI-A-1 torn
	finds corrupt-edid '.fix | test("20200101T")'
}

test_a_backup_of_an_unknown_monitor_must_suit_the_port() {
	desktop
	trait HDMI-A-1 plugged
	mksample blank 256 >erased
	ddctool create --port vga --add-mode 1024x768@60 -o analog 2>err
	backup 20200101T000000Z own
	backup 20210101T000000Z analog
	plug HDMI-A-1 erased
	finds blank-chip '.fix | test("20200101T")'
	backup 20220101T000000Z own
	name=VGA-1
	connector $name 4
	trait $name plugged
	plug $name erased
	finds blank-chip '.fix | test("20210101T")'
	name=eDP-1
	connector $name 5
	trait $name plugged
	plug $name erased
	finds blank-chip '.fix == null'
}

test_the_dpcd_is_read() {
	displayport
	sound '.link | .lanes == 2 and .lane_gbit_s == 2.7 and .max_lanes == 4 and .max_lane_gbit_s == 8.1 and .adapter == null'
	dpcd 0x0e 80
	dpcd 0x2200 14 14 84 00 00 15 01 81
	dpcd 0x80 0b 78 02 00
	dpcd 0x500 00 1c f8 44 6f 63 6b
	dpcd 0x60 01
	sound '.link | .max_lane_gbit_s == 5.4 and .dsc_offered and .adapter.name == "Dock" and .adapter.max_mhz == 300'
	dpcd 0x202 17
	finds link-fault
	echo Off >"$drm/card0-$name/dpms"
	sound '.findings == []'
	: >$dpcd
	sound 'any(.not_checked[]; test("DPCD does not answer"))'
}

test_a_panels_table_of_rates() {
	displayport eDP-1
	dpcd 0x10 30 2a
	dpcd 0x100 00 82
	sound '.link.lane_gbit_s == 2.16'
}

test_a_sleeping_card_is_woken_and_let_go() {
	displayport
	mv "$drm/card0-$name" sys/devices/gpu/drm
	ln -s "../../devices/gpu/drm/card0-$name" $drm
	echo suspended >sys/devices/gpu/power/runtime_status
	echo auto >sys/devices/gpu/power/control
	sound '.link.lanes == 2'
	equal "$(wc -c <sys/devices/gpu/power/control) $(<sys/devices/gpu/power/control)" '4 auto'
}

test_scdc_and_a_passive_adapter() {
	hdmi_2
	printf 'DP-HDMI ADAPTOR\4\xa0\0\0\0\0\0\0\0\0\0\0\0\0\x78\0\0' >machine/i2c-3/40
	sound '.link | .locked and .adapter.kind == "type-2" and .adapter.max_mhz == 300'
	rm $scdc
	sound 'any(.not_checked[]; test("SCDC"))'
	only_read
}

test_only_the_chip_can_offer_scdc() {
	hdmi_2
	expect 0 override set HDMI-A-1 uhd --yes
	plug HDMI-A-1 own
	sound .overridden
	lacks machine/log ' 54 '
}

test_watch_an_unplug() {
	hdmi
	step 2 machine/i2c-3/50
	echo plug card0-HDMI-A-1 >>machine/steps/2
	put machine/steps/3 '/own /machine/i2c-3/50' 'plug card0-HDMI-A-1'
	expect 6 diagnose HDMI-A-1 --watch 1
	cat out err >all
	has all 'the kernel lost the monitor'
	has all 'the kernel found the monitor'
}

test_watch_the_lanes() {
	displayport
	step 1 $dpcd 0x202 17
	step 2 $dpcd 0x202 77
	step 3 $dpcd 0x212 09
	step 4 $dpcd 0x212 0c
	step 5 $dpcd 0x100 06
	watch_shows 6 '["lock-lost", "lock-back", "errors", "retrained"]'
	json '.connectors[0].watch.events[2].count == 12'
}

test_watch_a_count_that_reaches_its_top() {
	displayport
	step 2 $dpcd 0x212 ff ff
	watch_shows 6 '["errors"]'
	json '.connectors[0].watch.events[0].count == 32767'
	rm machine/steps/2
	dpcd 0x210 ff ff
	watch_shows 0 '[]'
	json 'any(.connectors[0].not_checked[]; test("no valid counts"))'
}

test_watch_a_panel_that_refreshes_itself() {
	displayport eDP-1
	dpcd 0x170 01
	step 2 $dpcd 0x210 40 80 33 80
	watch_shows 0 '[]'
}

test_watch_registers_that_stop_answering() {
	displayport
	cp $dpcd sound
	step 2 $dpcd
	echo "/sound /$dpcd" >machine/steps/4
	watch_shows 0 '["registers-lost", "registers-back"]'
	json 'any(.connectors[0].not_checked[]; test("did not answer"))'
}

test_watch_scrambling_that_is_switched_off() {
	hdmi_2
	poke $scdc 0x20 03 01
	step 2 $scdc 0x20 00 00
	watch_shows 0 '["scrambling-off"]'
}

test_watch_hdmis_errors() {
	hdmi_2
	step 2 $scdc 0x52 07 80 00 80 79
	watch_shows 6 '["errors"]'
	json '.connectors[0].watch.events[0].count == 7'
}

run_tests
