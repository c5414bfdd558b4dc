#!/usr/bin/env bash
# --port, the order of options, and values as people type them.
. "$(dirname "$0")/../support/lib.sh"

make_edid() { ddctool create "${@:2}" -o "$1" 2>/dev/null; }
fields() { ddctool convert "$1" --format=yaml >yaml; }
modes() { ddctool info "$1" --json | jq -c '[.timings[] | [.width, .height, (.refresh_hz | round)]] | unique'; }

test_a_displayport_monitor_becomes_an_hdmi_dummy_plug() {
	make_edid dp --port dp --add-mode 2560x1440@120 --add-mode 640x480@60 --depth 10
	expect 7 edit dp --port hdmi
	expect 0 edit dp --port hdmi --grow -o plug
	equal "$(modes plug)" "$(modes dp)"
	fields plug
	has yaml 'interface: hdmi-a'
	has yaml 'deep_colour_bits: .10.'
	has yaml 'max_tmds_mhz: 600'
}

test_hdmi_gets_the_nearest_depth_that_it_has() {
	local depth
	for depth in 6:8 8:8 10:10 12:12 14:12 16:12; do
		make_edid dp --port dp --add-mode 1920x1080@60 --set "input.bits_per_colour=${depth%:*}"
		expect 0 edit dp --port hdmi --grow -o plug
		expect 0 info plug --json
		json ".linux.bits_per_colour == ${depth#*:}"
	done
}

test_a_tv_becomes_a_plain_monitor() {
	local port
	make_edid tv --port hdmi --add-mode vic:16 --add-mode vic:95 --hdr 600 --audio 5.1 --vrr 48-120
	for port in dvi lvds; do
		expect 0 edit tv --port $port -o plain
		equal "$(modes plain)" "$(modes tv)"
		fields plain
		lacks yaml 'physical_address|hdr_static|lpcm|basic_audio: true|freesync|ycbcr4..: true'
	done
	expect 0 edit tv --port DisplayPort -o dp
	fields dp
	has yaml 'interface: displayport'
	has yaml 'bits_per_colour: 10'
	has yaml hdr_static
	lacks yaml physical_address
}

test_analog_and_digital() {
	make_edid crt --port vga --add-mode 1024x768@75
	expect 0 edit crt --port dvi -o dvi
	fields dvi
	has yaml 'digital: true'
	lacks yaml 'ycbcr4..: true'
	expect 0 edit dvi --port vga -o again
	same again crt
}

test_a_panel_of_six_bits() {
	local port
	for port in edp LVDS; do
		make_edid panel --port $port --depth 6 --add-mode 1366x768@60
		equal "$(wc -c <panel)" 128
		fields panel
		has yaml 'bits_per_colour: 6'
	done
	expect 7 create --port hdmi --depth 6 --add-mode vic:16
	has err 'HDMI carries 8 bits'
	expect 2 create --port lvds --vrr 48-60 --add-mode 1366x768@60
}

test_the_port_is_settled_first() {
	local pair
	make_edid base --port dvi --add-mode 1920x1080@60
	ddctool edit base --set revision=3 --set 0x14=0x80 -o dvi 2>/dev/null
	for pair in '--vrr=48-120 --hdr=400' '--depth=10 --audio=stereo' '--vrr=48-120 --port=hdmi' \
		'--add-mode=2560x1440@75 --physical-address=2.0.0.0'; do
		expect 0 edit dvi --grow "${pair% *}" "${pair#* }" -o one
		expect 0 edit dvi --grow "${pair#* }" "${pair% *}" -o other
		same one other
		fields one
		has yaml physical_address
		has yaml '^revision: 3'
	done
}

test_order_counts_for_one_thing() {
	expect 0 edit sim:demo --grow --hdr 400 --no-hdr -f yaml
	lacks out hdr_static
	expect 0 edit sim:demo --grow --no-hdr --hdr 400 -f yaml
	has out hdr_static
}

test_values_as_people_type_them() {
	local option plain typed
	while IFS='|' read -r option plain typed; do
		expect 0 edit sim:demo --grow "$option" "$plain" -o plain
		expect 0 edit sim:demo --grow "$option" "$typed" -o typed
		same plain typed
	done <<-'END'
		--vrr|48-144|48–144
		--vrr|48-144|48 - 144 Hz
		--refresh-range|48-144|48Hz to 144Hz
		--screen-size|600x340|600 × 340 mm
		--max-clock|148.5|148,5 MHz
		--depth|10|10-bit
		--hdr|600,400|600 nits, 400 nits
		--audio|stereo|Stereo
		--audio|5.1|5,1
		--port|dp|DisplayPort
		--port|hdmi|HDMI
		--product|0x40e1|0X40E1
	END
	expect 2 edit sim:demo --product 40E1
	has err 'starts with 0x'
	expect 2 edit sim:demo --serial '1 000'
	expect 2 edit sim:demo --max-clock 1,000
	expect 2 edit sim:demo --port scart
}

run_tests_strictly
