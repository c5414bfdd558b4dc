#!/usr/bin/env bash
# What diagnose makes of a link's registers, from evidence that is written by hand.
. "$(dirname "$0")/../support/evidence.sh"

# registers NAME HEX: sets a run of them, and fills it up with zeros.
registers() {
	local size hex=${2// /}
	case $1 in
	'dpcd 0x0' | 'dpcd 0x10' | 'dpcd 0x2200') size=16 ;;
	'dpcd 0x500') size=12 ;;
	'dual-mode 0x0') size=30 ;;
	*) size=$((${#hex} / 2)) ;;
	esac
	while ((${#hex} < 2 * size)); do hex+=00; done
	connector ".link[\"$1\"] = \"$hex\""
}

# A monitor that can do 4 lanes at 5.4 Gbit/s, on and locked with 2 at 2.7.
displayport() {
	connector '.on = true | .link = {"dpcd 0x100": "0a82", "dpcd 0x202": "770001", "dpcd 0x600": "01", "dpcd 0x60": "00"}'
	registers 'dpcd 0x0' '12 14 84 01 00 00 01 40'
}

# converter PORT: its four bytes at 0x080.
converter() {
	registers 'dpcd 0x0' '14 14 84 01 00 15 01 81'
	registers 'dpcd 0x80' "$1"
	registers 'dpcd 0x500' '001cf8 313736474230'
}

adaptor=44502d48444d492041444150544f5204
link() { json ".connectors[0].link | $1"; }
finding() { json ".connectors[0].findings[0] | $1"; }

line_is() {
	expect 0 diagnose --from evidence
	tr -s '\n ' ' ' <out >line
	has line "link: $1"
}

game() { create game --port dp --add-mode 1920x1080@60 --add-mode 2560x1440@144 --add-mode 3840x2160@60 --add-mode 3840x2160@120; }
uhd() { create uhd --port hdmi --add-mode 1920x1080@60 --add-mode 3840x2160@30 --add-mode 3840x2160@60; }

test_the_line_and_its_json() {
	uhd
	machine i915 DP-1 uhd "$(below 300)"
	displayport
	converter '0b 78 02 00'
	line_is 'DisplayPort, 2 lanes at 2.7 Gbit/s \(the adapter can do 4 at 5.4\), through an HDMI converter limited to 300 MHz \("176GB0"\)'
	finds ''
	link '.lanes == 2 and .lane_gbit_s == 2.7 and .max_lanes == 4 and .max_lane_gbit_s == 5.4 and .locked and .dsc == null'
	link '.adapter == {kind: "hdmi-converter", name: "176GB0", max_mhz: 300, limit_assumed: false, max_bits: 12, max_gbit_s: null, ycbcr420: false}'
	registers 'dpcd 0x500' '001cf8 1b5b324aff22'
	expect 0 diagnose --from evidence
	lacks out $'\e|\xff'
	registers 'dpcd 0x500' '001cf8 e280ae41'
	expect 0 diagnose --from evidence
	has out 'xe2.x80.xaeA'
	connector 'del(.link) | .link_error = "cannot open /dev/drm_dp_aux0: it needs root"'
	finds ''
	link '.lanes == null and .max_lanes == null and .adapter == null'
	json '.connectors[0].not_checked == ["the link: cannot open /dev/drm_dp_aux0: it needs root"]'
}

test_rates_of_every_kind() {
	office
	machine i915 eDP-1 office
	displayport
	registers 'dpcd 0x0' '14 00 02'
	registers 'dpcd 0x10' 'a41f 302a 6054'
	registers 'dpcd 0x100' 0002
	registers 'dpcd 0x115' 01
	finds ''
	link '.lane_gbit_s == 2.16 and .max_lane_gbit_s == 4.32'
	machine i915 DP-1 office
	displayport
	registers 'dpcd 0x0' '12 14 84 00 00 00 01 00 00 00 00 00 00 00 80'
	registers 'dpcd 0x2200' '14 1e 84 00 00 00 03'
	finds ''
	link '.max_lane_gbit_s == 8.1'
	registers 'dpcd 0x2215' 05
	registers 'dpcd 0x100' 0104
	registers 'dpcd 0x202' 666601
	finds ''
	link '.lane_gbit_s == 10 and .max_lane_gbit_s == 13.5 and .locked'
	registers 'dpcd 0x2200' '11 06 01'
	finds ''
	link '.max_lane_gbit_s == 5.4'
}

test_converters_of_every_kind() {
	local port want
	office
	machine i915 DP-1 office
	displayport
	while read -r port want; do
		converter "$port"
		finds ''
		link ".adapter | $want"
	done <<-'END'
		09190000 .kind == "vga-converter" and .max_mhz == 200
		0a420100 .kind == "dvi-converter" and .max_mhz == 165 and .max_bits == 10
		0bf01a04 .max_mhz == 600 and .max_gbit_s == 48 and .ycbcr420
		08000000 .kind == "branch" and .max_mhz == null
		0d780000 .kind == "branch"
	END
	converter 03000000
	registers 'dpcd 0x0' '12 14 84 01 00 05 01 81'
	finds ''
	link '.adapter | .max_mhz == 300 and .limit_assumed'
	registers 'dpcd 0x0' '10 0a 04 00 00 05'
	finds ''
	link '.adapter | .kind == "dvi-converter" and .max_mhz == 165'
}

test_passive_adapters() {
	local bytes want
	uhd
	machine i915 HDMI-A-1 uhd "$(below 165)"
	while read -r bytes want; do
		registers 'dual-mode 0x0' "${bytes/ID/$adaptor}"
		finds mode-refused --mode 3840x2160@60
		link ".adapter | $want"
	done <<-'END'
		ID44502d48 .kind == "type-1" and .max_mhz == 165 and .name == "DP-HDMI ADAPTOR"
		IDa000000000000000000000000078 .kind == "type-2" and .max_mhz == 300
		IDa8000000000000000000000000f0 .kind == "lspcon" and .max_mhz == 600
		IDa0000000000000000000000000ff .max_mhz == 165 and .limit_assumed
		00000000000000000000000000000000a000000000000000000000000042 .kind == "type-2" and .name == null
		ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff . == null
	END
	finding '.limit == null and .certain == false'
	registers 'dual-mode 0x0' $adaptor
	finds mode-refused --mode 3840x2160@30
	finding '.limit == "adapter" and .needed_mhz == 297 and .available_mhz == 165 and .fix == null'
	registers 'dual-mode 0x0' "${adaptor}a000000000000000000000000078"
	finds mode-refused --mode 3840x2160@30
	finding '.limit == "driver" and .certain'
	connector '.modes += ["3840x2160 30000 297000"]'
	finds mode-refused --mode 3840x2160@60
	finding '.limit == "adapter" and .would_fit == ["34 Hz at most, with reduced blanking", "30 Hz, which the driver offers"]'
	machine amdgpu DP-1 uhd
	connector '.passive_adapter = true'
	line_is 'DisplayPort \(the monitor can do [0-9]+ MHz\), through an unknown adapter'
	registers 'dual-mode 0x0' $adaptor
	finds ''
	notes "offers modes above the adapter's limit of 165 MHz"
}

test_the_lowest_limit_is_named() {
	tv
	machine i915 DP-1 tv "$(below 300)"
	displayport
	converter '0b 78 02 04'
	finds mode-refused
	finding '.limit == "adapter" and .would_fit[0] == "4:2:0"'
	converter '0b 78 02 00'
	finds mode-refused --mode 3840x2160@50
	says 'only in 4:2:0, which the converter does not carry'
	converter '0b 78 02 10'
	registers 'dpcd 0x0' '14 0a 84 01 00 15 01 81'
	finds mode-refused --mode 3840x2160@50
	finding '.limit == "link"'
	finds mode-refused --mode 3840x2160@60
	finding 'all(.would_fit[]; . != "4:2:0")'
	converter '0b f0 1a 04'
	connector '.modes += ["3840x2160 60000 594000"]'
	finds mode-refused --mode 3840x2160@120
	finding '.limit == "link" and .available_gbit_s == 17.28'
	edit tv --set cta.hdmi_forum.frl_gbit_s=0 --set cta.hdmi_forum.dsc=false
	machine i915 DP-1 tv "$(below 600)"
	displayport
	converter '0b f0 1a 04'
	finds mode-refused --mode 3840x2160@120
	finding '.limit == "edid" and .available_mhz == 600'
}

# Linux sends 4:2:0 only with the timing of a VIC.
test_reduced_blanking_gains_nothing_from_4_2_0() {
	tv
	edit tv --add-mode vic:95
	machine i915 HDMI-A-1 tv "$(below 300)"
	finds mode-refused --mode 3840x2160@60
	fix_is '^null$'
}

test_a_slower_mode_that_is_refused_too_voids_the_figures() {
	game
	machine i915 DP-1 game "$(below 300)"
	displayport
	finds mode-refused --mode 3840x2160@120
	says 'also refuses a mode that needs only 5.. MHz'
	finding '.limit == "link" and .available_mhz == null and .would_fit == []'
	registers 'dpcd 0x60' 01
	finds mode-refused --mode 3840x2160@120
	finding '.limit == null and .certain == false'
	tv
	machine i915 HDMI-A-1 tv "$(below 165)"
	finds mode-refused --mode 3840x2160@120
	finding '.limit == "driver" and .available_mhz == null and .would_fit == []'
}

test_dvi_above_165_mhz() {
	create wide --port dvi --add-mode 2560x1440@60 --add-mode 1920x1080@60
	machine i915 HDMI-A-1 wide "$(below 165)"
	registers 'dual-mode 0x0' $adaptor
	finds mode-refused
	finding '.limit == "adapter" and .fix == null'
	machine amdgpu DP-1 wide
	displayport
	converter 0a420002
	finds ''
	json '.connectors[0].notes == []'
	converter 0a420000
	finds ''
	notes "above the adapter's limit"
}

test_a_dpcd_of_ff_is_unknown() {
	office
	machine i915 DP-1 office
	displayport
	registers 'dpcd 0x0' ffffffffffffffffffffffffffffffff
	finds ''
	link '.max_lanes == null and .adapter == null'
}

test_a_link_that_is_too_slow() {
	game
	machine i915 DP-1 game "$(below 720)"
	displayport
	finds mode-refused --mode 3840x2160@120
	finding '.limit == "link" and (.needed_gbit_s | round) == 29 and .would_fit == ["81 Hz at most, with reduced blanking", "60 Hz, which the driver offers"]'
	registers 'dpcd 0x60' 01
	registers 'dpcd 0x0' '14 1e 84'
	finds mode-refused --mode 3840x2160@120
	# i915 would offer it at 6 bits.
	finding '.limit == null and .fix == null'
	connector '.driver = "other"'
	finds mode-refused --mode 3840x2160@120
	finding '.limit == "link" and .would_fit[:3] == ["6 bits per colour", "DSC", "reduced blanking"]'
	fix_is '3840x2160@120,rb2'
	registers 'dpcd 0x160' 01
	finds mode-refused --mode 3840x2160@120
	finding '.limit == null'
	registers 'dpcd 0x160' 00
	# The driver is seen to compress, so the link has room.
	registers 'dpcd 0x0' '14 0a 84'
	finds mode-refused --mode 3840x2160@120
	says 'too little even with DSC'
	finds mode-not-in-edid --mode 3440x1440@240
	has_no_fix ''
}

test_the_rate_in_use_is_no_limit_without_other_evidence() {
	game
	machine i915 DP-1 game "$(below 180)"
	displayport
	connector '.active_mode = "1920x1080 60000 148500"'
	finds mode-refused --mode 3840x2160@60
	finding '.limit == null and .available_mhz == null'
	says 'only as fast as the present mode needs'
	connector '.active_mode = "1024x768 60000 65000"'
	finds mode-refused --mode 3840x2160@60
	finding '.limit == "link" and .available_gbit_s == 4.32'
	connector '.modes += ["2560x1440 120000 497750"]'
	finds mode-refused --mode 3840x2160@60
	finding '.limit == null'
	registers 'dpcd 0x100' 1404
	registers 'dpcd 0x202' 777701
	finds mode-refused --mode 3840x2160@60
	finding '.limit == "driver"'
	registers 'dpcd 0x202' 000000
	finds 'link-fault mode-refused' --mode 3840x2160@60
	json '.connectors[0].findings[1].limit == null'
	machine i915 DP-1 game "$(below 180)"
	displayport
	connector '.link_failed = true'
	finds 'link-fault mode-refused' --mode 3840x2160@60
	json '.connectors[0].findings[1].limit == "link"'
}

test_a_lane_without_lock() {
	office
	machine i915 DP-1 office
	displayport
	registers 'dpcd 0x202' 370001
	finds link-fault
	says 'no lock on lane 1\.'
	json 'any(.connectors[0].next_steps[]; test("another cable"))'
	registers 'dpcd 0x202' 770000
	finds link-fault
	says 'do not line up'
	registers 'dpcd 0x202' 000000
	finds link-fault
	finding '.certain == false'
	json '.connectors[0].next_steps[0] | test("power and input")'
	registers 'dpcd 0x100' 0000
	finds link-fault
	says 'no link set up'
	registers 'dpcd 0x600' 02
	finds ''
	line_is '.*the output is asleep'
	displayport
	registers 'dpcd 0x202' 000000
	connector 'del(.on)'
	finds ''
	connector '.on = true | .port = "mst"'
	finds ''
	connector '.port = "panel"'
	registers 'dpcd 0x170' 01
	finds ''
	has out 'the panel refreshes itself'
	registers 'dpcd 0x170' 00
	registers 'dpcd 0x37b' 01
	finds ''
}

test_scrambling() {
	uhd
	machine i915 HDMI-A-1 uhd
	connector '.on = true | .active_mode = "3840x2160 60000 594000" | .link = {"scdc 0x20": "0301", "scdc 0x40": "0f", "scdc 0x31": "00"}'
	finds ''
	link '.scrambling and .locked and .lanes == 3 and .max_lanes == 3'
	registers 'scdc 0x20' 0101
	finds link-fault
	says 'not set to the slower clock'
	registers 'scdc 0x20' 0000
	finds link-fault
	says 'has forgotten that setting'
	finding .certain
	registers 'scdc 0x40' 00
	finds link-fault
	finding '.certain == false'
	registers 'scdc 0x40' 0f
	connector '.active_mode = "1920x1080 60000 148500"'
	finds ''
	registers 'scdc 0x20' 0300
	finds link-fault
	says 'has been told to'
	registers 'scdc 0x20' 0100
	finds link-fault
	says 'on and scrambled.*has been told to'
	registers 'scdc 0x20' 0000
	registers 'scdc 0x40' 0b
	finds link-fault
	says 'no lock on lane 1\.'
	registers 'scdc 0x40' 00
	finds link-fault
	finding '.certain == false'
	registers 'scdc 0x20' ffff
	registers 'scdc 0x40' ff
	finds ''
	link '.locked == null'
	# This mode may be sent in 4:2:0.
	tv
	machine i915 HDMI-A-1 tv
	connector '.on = true | .active_mode = "3840x2160 60000 594000" | .link = {"scdc 0x20": "0000", "scdc 0x40": "0f"}'
	finds ''
	has out 'unless the mode is sent in 4:2:0'
	registers 'scdc 0x40' 01
	finds link-fault
	says 'not descrambling'
	connector '.active_mode = "3840x2160 120000 1188000" | .link += {"scdc 0x31": "05", "scdc 0x40": "1e"}'
	finds ''
	link '.lanes == 4 and .lane_gbit_s == 10 and .max_lane_gbit_s == 10'
	registers 'scdc 0x40' 0e
	finds link-fault
	says 'lane 3'
}

test_vrr_that_the_dpcd_does_not_allow() {
	ddctool convert "$samples/panel.yaml" -o panel
	edit panel --no-hdr
	machine i915 DP-1 panel
	displayport
	connector 'del(.vrr_capable)'
	finds vrr-not-seen
	fix_is '--vrr'
	registers 'dpcd 0x0' '12 14 84'
	finds vrr-not-seen
	has_no_fix "monitor's DPCD does not allow it"
}

test_what_a_watch_saw() {
	office
	machine i915 DP-1 office
	displayport
	connector '.watched_ms = 10000 | .counted_errors = true'
	finds ''
	json '.connectors[0].watch == {seconds: 10, events: [], more_events: 0}'
	connector '.events = [{event: "output-off", at_ms: 1000}, {event: "edid-lost", at_ms: 1200}, {event: "output-on", at_ms: 2000},
		{event: "retrained", lanes: 2, count: 2700}]'
	finds ''
	connector '.events += [{event: "errors", at_ms: 3200, lanes: 3, count: 17}]'
	finds link-fault
	says 'At 3.2 s into the watch, lanes 0, 1 had 17 errors'
	connector '.events += [{event: "lock-lost", at_ms: 4000, lanes: 1}, {event: "unplugged", at_ms: 5000}, {event: "plugged", at_ms: 6000}]'
	finds 'unstable-link link-fault'
	json '.connectors[0].watch.events[5] == {at_s: 4, event: "lock-lost", count: null, message: "lane 0 lost lock"}'
	expect 2 diagnose --from evidence --watch 5
	expect 2 diagnose --watch 0
}

run_tests_strictly
