#!/usr/bin/env bash
# The causes of diagnose and their fixes, from evidence that is written by hand.
. "$(dirname "$0")/../support/evidence.sh"

test_no_fault_says_what_was_checked() {
	office
	machine i915 DP-1 office
	expect 0 diagnose --from evidence
	has out '^card0-DP-1: connected, DDC 0001 Office; no fault found'
	tr -s '\n ' ' ' <out >line
	has line "checked: overrides, the chip, the EDID's contents, the driver's modes; not the picture itself"
	connector '.chip = "unseen" | del(.chip_edid) | .chip_error = "no permission"'
	finds ''
	json '.connectors[0] | .not_checked == ["the chip: no permission"] and all(.checked[]; . != "the chip")'
}

test_a_console_needs_no_edid() {
	local driver
	office
	for driver in cirrus ast mgag200; do
		machine $driver VGA-1 office
		connector '.chip = "unseen" | del(.chip_edid, .kernel_edid, .buses)'
		finds ''
		notes 'console of a virtual machine or a server'
		connector '.chip = "silent"'
		finds ''
	done
	finds mode-not-in-edid --mode 1280x1024@60
	has_no_fix 'from its host'
	connector '.driver = "radeon" | .chip = "unseen"'
	finds no-edid
}

# Four blocks, counted in an HF-EEODB alone. The last lists 5120x1440.
long_monitor() {
	cat >long.yaml <<-END
		edid_yaml: 1
		maker: "DDC"
		revision: 3
		descriptors: [{timing: 1920x1080@60}]
		extensions:
		  - cta: {data: [{extension_override: {}}, {hdmi: {physical_address: "1.0.0.0", max_tmds_mhz: 340}}]}
		  - cta: {}
		  - cta: {descriptors: [{timing: 2560x1440@60}]}
	END
	ddctool convert long.yaml -o chip
	head -c 256 chip >short
}

test_a_driver_that_publishes_a_part_is_no_damage() {
	long_monitor
	machine amdgpu HDMI-A-1 short
	connector '.chip = "unseen" | del(.chip_edid)'
	finds ''
	notes "only the first 256 of the EDID's 512 bytes"
	finds mode-not-in-edid --mode 2560x1440@60
	has_no_fix 'only a part of the EDID'
	connector ".chip = \"read\" | .chip_edid = $(blocks chip)"
	finds ''
	notes 'better modes .*2560x1440@60'
	finds mode-not-in-edid --mode 2560x1440@60
	says 'The chip lists it'
	run_fix
	equal "$(od -An -tu1 -j126 -N1 fixed | xargs) $(wc -c <fixed)" '3 512'
}

test_forced_off() {
	office
	machine i915 DP-1 office
	connector '{connector, driver, port, force: "off"}'
	system 'del(.asked_connector)'
	finds forced-off
	fix_is '^echo detect \| tee /sys/class/drm/card0-DP-1/status$'
	connector '.meant_force = "on"'
	finds forced-off
	fix_is 'echo on \|'
	connector '.driver = "amdgpu" | .can_imitate_plug = true'
	finds forced-off
	fix_is 'trigger_hotplug'
	connector '.can_imitate_plug = false'
	finds forced-off
	fix_is '^echo detect[^;]*$'
	connector '.force_at_boot = "off"'
	finds ''
	connector '.looked_at = true | .chip = "silent"'
	finds no-monitor DP-1
	has_no_fix 'video=DP-1:d'
}

test_a_monitor_with_no_hotplug_signal_is_forced_on() {
	office
	machine i915 DP-1 office
	connector 'del(.connected, .kernel_edid, .modes)'
	finds stale-copy
	fix_is '^ddctool read card0-DP-1 -o DP-1.bin && ddctool override set card0-DP-1 DP-1.bin --force-on --yes$'
	json '.connectors[0].findings[0].certain == false'
	# The other half of a DVI-I socket has it.
	amend .connectors '. + [{connector: "card0-DVI-I-1", connected: true, buses: [3]}]'
	finds no-monitor
	fix_is 'create --add-mode 1920x1080@60 .*--force-on'
}

test_a_stale_copy_is_read_again_in_the_drivers_way() {
	office
	machine i915 DP-1 office
	edit office --serial 7
	connector ".chip_edid = $(blocks office)"
	finds stale-copy
	fix_is '^echo detect'
	connector '.driver = "nvidia"'
	finds stale-copy
	has_no_fix 'replug the monitor'
	connector '.driver = "amdgpu" | .can_imitate_plug = false'
	finds stale-copy
	has_no_fix 'debugfs closed'
	connector '.port = "mst"'
	finds stale-copy
	has_no_fix 'replug the hub'
	connector '.port = "panel"'
	finds ''
	notes 'if you changed the chip, reboot'
	connector 'del(.kernel_edid)'
	finds stale-copy
	fix_is '^reboot$'
}

test_the_monitors_own_edid_comes_first() {
	office
	machine i915 DP-1 office
	connector ".chip = \"unstable\" | .backup_edid = .kernel_edid | .backup_stamp = \"20260101T000000Z\" | .backup_number = 1"
	finds unstable-link
	fix_is '^cat /sys/class/drm/card0-DP-1/edid'
	connector 'del(.kernel_edid)'
	finds unstable-link
	fix_is '^ddctool read card0-DP-1'
	connector '.chip = "silent" | del(.chip_edid)'
	finds no-answer
	says 'a backup of the monitor DDC 0001 Office; if this is another'
	mkdir -p state/ddctool
	cp office state/ddctool/20260101T000000Z-DDC0001-305419896-1.bin
	run_fix
	same fixed office
	lacks out '305419896|state/ddctool'
	connector 'del(.backup_edid)'
	finds no-answer
	says "'ddctool donors find MODEL'.*Failing that"
	run_fix
	expect 0 info fixed --strict
}

test_a_protected_chip_gets_an_override() {
	office
	machine i915 DP-1 office
	connector '.repaired_edid = .chip_edid | del(.chip_edid, .kernel_edid) | .damage = "a wrong checksum" | .repair_proven = true'
	finds corrupt-edid
	fix_is '^ddctool repair card0-DP-1 --write --reload --yes$'
	json '.connectors[0].findings[0].repairable'
	connector '.driver = "nvidia"'
	finds corrupt-edid
	fix_is '--write --yes$'
	says 'After the command, replug'
	connector '.paired_for_reading_only = true'
	finds corrupt-edid
	fix_is 'override set'
	connector 'del(.paired_for_reading_only) | .refused_write = true'
	finds corrupt-edid
	fix_is '^ddctool repair card0-DP-1 -o DP-1.bin && ddctool override set card0-DP-1 DP-1.bin --yes$'
	mksample blank 256 >erased
	machine i915 DP-1 office
	connector ".chip_edid = $(blocks erased)"
	finds blank-chip
	fix_is 'ddctool write card0-DP-1 DP-1.bin --reload'
	connector '.refused_write = true'
	finds blank-chip
	fix_is '^cat .* && ddctool override set'
}

test_a_damaged_copy_is_a_fault_though_the_chip_is_not() {
	local state
	office
	cp office damaged
	poke damaged 100 55
	for state in . '.chip = "silent" | del(.chip_edid)' '.overridden = true'; do
		machine nvidia eDP-1 office
		connector ".kernel_edid = $(blocks damaged) | $state"
		finds corrupt-edid --save saved
		says 'wrong checksum'
		cp saved evidence
		finds corrupt-edid
	done
}

test_it_says_when_no_donors_are_installed() {
	office
	machine i915 DP-1 office
	connector '.repaired_edid = .chip_edid | del(.chip_edid, .kernel_edid, .connected) | .damage = "a wrong checksum"'
	finds corrupt-edid
	says 'No donors are installed'
	lacks message 'prove no repair'
	fix_is '^rm -f DP-1.bin; ddctool repair card0-DP-1 --guess .*--force-on'
	connector '.has_donors = true'
	finds corrupt-edid
	says 'donors prove no repair'
}

test_nvidias_stand_in() {
	office
	printf 'edid_yaml: 1\nmaker: "NVD"\nproduct: 0\nyear: 1990\nestablished_timings: [640x480@60]\n' >stand-in.yaml
	ddctool convert stand-in.yaml -o stand-in
	machine nvidia DP-1 stand-in
	connector ".chip_edid = $(blocks office)"
	finds stand-in-edid
	fix_is '^ddctool read card0-DP-1'
	json '.connectors[0].monitor == "DDC 0001 Office"'
	connector '.chip = "silent" | del(.chip_edid)'
	finds 'no-answer stand-in-edid'
	json '.connectors[0].findings | .[0].fix == .[1].fix and (.[0].fix | test("^ddctool create"))'
	system '.kernel = "6.1"'
	finds 'no-answer stand-in-edid'
	has_no_fix 'only from Linux 6.2 on'
	system '.kernel = "6.12" | del(.privileged)'
	connector '.chip = "unseen"'
	finds stand-in-edid
	fix_is 'ddctool diagnose card0-DP-1$'
	connector ".overridden = true | .chip = \"read\" | .chip_edid = $(blocks office)"
	finds stand-in-edid
	edit stand-in --year 2020
	machine nvidia DP-1 stand-in
	finds ''
}

test_each_flaw_is_a_finding_and_one_fix_cures_all() {
	tv
	edit tv --set input.digital=false --set timing.stereo=right-on-sync
	machine i915 HDMI-A-1 tv '.width < 3840'
	finds 'flawed-edid flawed-edid'
	says 'marked analog'
	run_fix
	expect 0 info fixed --strict
	office
	edit office --set timing.h_sync=0
	machine i915 DP-1 office
	expect 6 diagnose --from evidence --json
	has_no_fix 'does not tell what was meant'
}

test_the_pi_4_refuses_odd_timings() {
	create odd --port dvi --add-mode '29.76 800 824 895 992 480 483 493 500 -hsync +vsync'
	machine vc4-drm HDMI-A-1 odd false
	finds no-modes
	says 'Raspberry Pi 4 refuses'
	lacks message 'the cable'
	run_fix
	expect 0 convert fixed -f yaml
	has out 'h_sync: 72'
}

test_each_odd_part_of_a_timing_is_made_even() {
	local odd even
	while IFS='|' read -r odd even; do
		create odd --port dvi --add-mode "29.76 $odd 480 483 493 500 -hsync +vsync"
		machine vc4-drm HDMI-A-1 odd false
		finds no-modes
		has out " $even 480 483 493 500 "
	done <<-'END'
		801 825 897 993|800 824 896 994
		800 827 899 992|800 826 898 992
		800 826 897 992|800 826 898 992
		800 826 898 991|800 826 898 992
	END
}

test_a_drivers_own_rule_is_named() {
	tv
	edit tv --add-mode 1920x1080i@60
	machine vc4-drm HDMI-A-1 tv "$(below 300)"
	finds mode-refused
	says 'stops at 340 MHz.*hdmi_enable_4kp60=1'
	has_no_fix 'would still not offer'
	finds mode-refused --mode 3840x2160@50
	says 'only in 4:2:0, which this driver cannot send'
	machine amdgpu HDMI-A-1 tv '.interlaced | not'
	finds mode-refused --mode 1920x1080i@60
	says 'no interlaced mode'
	create fast --port hdmi --add-mode 2560x1440@60 --add-mode 2560x1440@240
	machine amdgpu HDMI-A-1 fast "$(below 600)"
	finds mode-refused --mode 2560x1440@240
	says 'no fixed rate link'
	connector '.modes += ["3840x2160 100000 1188000"]'
	finds mode-refused --mode 2560x1440@240
	json '.connectors[0].findings[0].certain == false'
	create wide --port hdmi --add-mode 2560x1440@60
	machine vc4-drm HDMI-A-1 wide "$(below 162)"
	system '.soc = "brcm,bcm2837"'
	finds mode-refused
	says 'stops at 162 MHz'
}

test_420_and_dsc_count() {
	tv
	edit tv --set cta.hdmi_forum.frl_gbit_s=0 --set cta.hdmi_forum.dsc=false
	machine nvidia HDMI-A-1 tv '.refresh_hz < 100'
	finds mode-refused --mode 3840x2160@120
	says 'takes 600 MHz, so the EDID itself is the limit'
	edit tv --set 'cta.ycbcr420_also=[1, 2]'
	machine nvidia HDMI-A-1 tv '.refresh_hz < 100'
	finds mode-refused --mode 3840x2160@120
	says 'half of that in 4:2:0. The EDID allows 600 MHz'
	tv
	edit tv --set cta.hdmi_forum.frl_gbit_s=24 --set cta.hdmi_forum.dsc=false
	machine nvidia HDMI-A-1 tv '.refresh_hz < 100'
	finds mode-refused --mode 3840x2160@120
	says 'and 24 Gbit/s on a fixed rate link, so the EDID itself'
	edit tv --set cta.hdmi_forum.dsc=true
	machine nvidia HDMI-A-1 tv '.refresh_hz < 100'
	finds mode-refused --mode 3840x2160@120
	says 'allows 24 Gbit/s with DSC'
}

test_a_mode_beyond_the_monitors_input_gets_no_fix() {
	create uhd --port hdmi --add-mode 3840x2160@60 --add-mode 3840x2160@50,yuv420
	machine nvidia HDMI-A-1 uhd
	finds mode-not-in-edid --mode 3840x2160@120
	says 'takes (595|600) MHz'
	has_no_fix 'would not get it through'
	finds mode-not-in-edid --mode 2560x1440@120
	run_fix
	machine nvidia HDMI-A-1 fixed
	finds '' --mode 2560x1440@120
}

test_a_raised_limit_is_stated() {
	create wide --port dp --add-mode 2560x1440@60 --add-mode 1920x1080@60
	machine i915 HDMI-A-1 wide "$(below 165)"
	finds mode-refused
	says "no HDMI block.*raises the EDID's limit to 2[45][05] MHz"
	run_fix
	expect 0 info fixed --json
	json '.max_tmds_mhz >= 242'
	create hd --port hdmi --add-mode 1280x720@60 --add-mode 1920x1080@60
	edit hd --set cta.hdmi.max_tmds_mhz=100
	machine i915 HDMI-A-1 hd "$(below 100)"
	finds mode-refused --mode 1920x1080@60
	says "raises the EDID's limit to 150 MHz"
	# This driver does not heed that limit, so raising it would cure nothing.
	connector '.driver = "amdgpu"'
	finds mode-refused --mode 1920x1080@60
	lacks out 'raises'
	create dvi --port dvi --add-mode 1920x1080@60
	machine i915 HDMI-A-1 dvi
	finds mode-not-in-edid --mode 2560x1440@60
	says "raises the EDID's limit to 2[45][05] MHz"
}

test_reduced_blanking_is_offered_only_where_it_may_get_through() {
	create hd --port hdmi --add-mode 1280x720@60 --add-mode 1920x1080@60
	machine other HDMI-A-1 hd "$(below 140)"
	finds mode-refused --mode 1920x1080@60
	fix_is 'add-mode 1920x1080@60,rb2'
	create uhd --port hdmi --add-mode 3840x2160@60 --add-mode 3840x2160@30
	machine other HDMI-A-1 uhd "$(below 300)"
	finds mode-refused
	has_no_fix 'would still not offer'
	finds mode-not-in-edid --mode 2560x1440@144
	has_no_fix ''
}

test_a_mode_beyond_the_port_or_the_monitor_gets_no_fix() {
	office
	machine i915 DP-1 office
	finds mode-not-in-edid --mode 7680x4320@60
	has_no_fix 'more than twice'
	machine radeon VGA-1 office
	finds mode-not-in-edid --mode 3840x2160@60
	says 'No port of this kind carries more than 400 MHz'
	has_no_fix ''
}

test_without_the_rates_a_dropped_mode_is_counted() {
	create game --port dp --add-mode 2560x1440@60 --add-mode 2560x1440@144
	machine i915 DP-1 game '.refresh_hz < 100'
	connector 'del(.has_rates)'
	finds '' --mode 2560x1440@60
	finds mode-refused --mode 2560x1440@144
	json '.connectors[0].findings[0].certain == false'
}

test_a_panel_with_no_edid_or_a_damaged_one() {
	tv
	poke tv 255 00
	machine i915 eDP-1 tv
	connector '.chip = "unseen" | del(.chip_edid)'
	finds corrupt-edid
	connector 'del(.kernel_edid)'
	finds ''
	connector 'del(.modes)'
	finds no-modes
}

test_a_panel_gets_no_made_up_edid() {
	office
	machine i915 eDP-1 office
	connector 'del(.kernel_edid, .chip_edid) | .chip = "unstable"'
	finds unstable-link
	has_no_fix 'only its own timing'
	connector '.chip = "silent"'
	finds mode-not-in-edid --mode 1280x720@60
	has_no_fix 'could leave it dark'
	connector '.port = "other"'
	finds mode-not-in-edid --mode 1280x720@60
	has_no_fix 'could leave it dark'
}

test_the_firmwares_picture_is_no_graphics_driver() {
	office
	machine simple-framebuffer Unknown-1 office
	connector '.chip = "unseen" | del(.chip_edid, .kernel_edid, .buses)'
	expect 4 diagnose --from evidence
	has err "only the firmware's picture"
	has err nomodeset
	amend .connectors '. + [{connector: "card1-DP-1", driver: "i915"}]'
	finds ''
	notes 'No graphics driver runs it'
	finds mode-not-in-edid --mode 1280x720@60
	has_no_fix 'only a graphics driver'
	tv
	edit tv --set 'cta.speakers=[LFE1]'
	connector ".kernel_edid = $(blocks tv)"
	finds 'flawed-edid mode-refused'
	has_no_fix 'without a graphics driver'
}

test_a_forced_connector_is_no_proof_of_a_monitor() {
	office
	machine i915 DP-1 office
	connector '.chip = "silent" | del(.chip_edid, .kernel_edid) | .force = "on"'
	finds no-answer
	says 'The connector is forced on'
	connector '.force = "unknown" | .force_at_boot = "on"'
	finds no-answer
	says 'The connector is forced on'
	connector '.force = "none"'
	finds no-answer
	says 'The kernel finds a monitor'
}

test_it_says_when_a_force_cannot_be_seen() {
	office
	machine i915 DP-1 office
	system 'del(.asked_connector)'
	amend .connectors '. + [{connector: "card0-DP-2"}]'
	expect 0 diagnose --from evidence
	lacks out 'forced off'
	amend '.connectors[1]' '.force = "unknown"'
	expect 0 diagnose --from evidence
	equal "$(grep -c 'forced off' out)" 1
	finds ''
	json '.connectors[1].not_checked[0] | test("forced off")'
}

test_fixes_for_the_next_boot_add_up() {
	ddctool convert "$samples/panel.yaml" -o panel
	machine amdgpu eDP-1 panel
	connector 'del(.vrr_capable)'
	finds 'hdr-not-seen vrr-not-seen'
	json '.connectors[0].findings[1].fix | test("--hdr from-displayid --vrr 48-120")'
}

test_a_timing_that_equals_a_420_code_is_420_only() {
	tv
	edit tv --set 'cta.ycbcr420_only=[96, 97]' --set 'cta.video=[16, 4]' --set 'cta.ycbcr420_also=[]'
	machine nouveau HDMI-A-1 tv '.width < 3000'
	finds mode-refused
	says 'only in 4:2:0'
}

test_amdgpu_needs_a_force_for_a_silent_chip() {
	office
	machine amdgpu DP-1 office
	connector '.chip = "silent" | del(.chip_edid, .kernel_edid)'
	finds no-answer
	fix_is 'DP-1.bin --force-on --yes$'
	system '.kernel = "6.1"'
	finds no-answer
	fix_is '--force-on --next-boot'
}

test_a_slower_mode_where_none_is_offered() {
	create fast --port dp --add-mode 3840x2160@144
	machine i915 DP-1 fast false
	finds no-modes
	fix_is 'prefer 1920x1080@60'
}

test_better_modes_are_mentioned() {
	create game --port dp --add-mode 2560x1440@60 --add-mode 2560x1440@144 --add-mode 1280x720@50
	machine i915 DP-1 game '.refresh_hz > 55 and .refresh_hz < 100'
	finds ''
	notes 'does not offer: 2560x1440@144\. '
}

test_a_first_mode_that_is_not_preferred_may_be_refused() {
	create old --port vga --add-mode 1920x1080@60 --add-mode 1024x768@60
	machine i915 VGA-1 old '.width < 1920'
	finds mode-refused
	edit old --set revision=3 --set features.preferred_is_native=false
	machine i915 VGA-1 old '.width < 1920'
	finds ''
}

test_a_panel_keeps_its_blanking() {
	create panel --port edp --add-mode '150 1920 1968 2000 2200 1080 1083 1088 1136 +hsync -vsync'
	machine i915 eDP-1 panel
	finds mode-not-in-edid --mode 1920x1080@90
	fix_is 'add-mode 1920x1080@90,own .*--next-boot'
	finds mode-not-in-edid --mode 1280x720@60
	says 'only its own size'
	has_no_fix ''
}

test_one_connector_that_offers_the_mode_is_enough() {
	office
	machine i915 DP-1 office
	system 'del(.asked_connector)'
	amend .connectors '. + [.[0] | .connector = "card0-DP-2" | .modes += ["1920x1080 75000 174500"]]'
	finds '' --mode 1920x1080@75
	finds mode-not-in-edid DP-1 --mode 1920x1080@75
	finds 'mode-not-in-edid mode-not-in-edid' --mode 1920x1080@85
	connector 'del(.has_rates)'
	finds '' DP-1 --mode 1920x1080@60
	notes 'offers the size of'
	expect 4 diagnose --from evidence DP-3
}

test_hdr_that_desktops_do_not_see() {
	ddctool convert "$samples/panel.yaml" -o panel
	machine amdgpu eDP-1 panel
	finds hdr-not-seen
	run_fix
	expect 0 info fixed --json
	json '.desktop.hdr and (.max_luminance_nits | . > 600 and . < 630)'
	cat >inside.yaml <<-END
		edid_yaml: 1
		maker: "DDC"
		input: {digital: true, bits_per_colour: 10, interface: displayport}
		descriptors: [{timing: 1920x1080@60}]
		extensions:
		  - cta: {data: [{colorimetry: [BT2020RGB]}]}
		  - cta: {data: [{hdr_static: {transfer: [sdr, pq], metadata_type_1: true}}]}
	END
	ddctool convert inside.yaml -o second
	machine amdgpu DP-1 second
	finds hdr-not-seen
	says 'KWin and gamescope do not'
	tv
	edit tv --set 'cta.colorimetry=[]'
	machine amdgpu HDMI-A-1 tv
	finds ''
	notes 'not BT.2020'
}

test_vrr_goes_by_the_drivers_rule() {
	tv
	edit tv --set cta.freesync.max_hz=50
	machine amdgpu HDMI-A-1 tv
	connector 'del(.vrr_capable)'
	finds vrr-not-seen
	says 'reads only the FreeSync block'
	fix_is '--vrr 40-120'
	connector '.driver = "nvidia"'
	finds vrr-not-seen
	has_no_fix 'the EDID is in order'
	connector '.driver = "i915"'
	finds ''
	notes 'none on this port.*DisplayPort'
	connector '.port = "dp"'
	finds ''
	notes 'behind an adapter.*DisplayPort'
	connector '.driver = "amdgpu"'
	finds ''
	notes 'only a few adapters'
	connector '.port = "mst"'
	finds ''
	notes 'behind a dock'
	ddctool convert "$samples/panel.yaml" -o panel
	edit panel --no-hdr
	machine i915 DP-1 panel
	connector 'del(.vrr_capable)'
	finds vrr-not-seen
	run_fix
	connector 'del(.has_vrr_property)'
	finds ''
	notes 'another driver or graphics card'
	machine i915 eDP-1 fixed
	connector 'del(.vrr_capable)'
	finds ''
	notes "the laptop's firmware"
	machine i915 DP-1 fixed
	connector 'del(.vrr_capable, .has_rates)'
	finds ''
	has out 'whether the driver offers variable refresh'
}

test_freesync_is_not_passed_off_as_hdmis_vrr() {
	tv
	edit tv --set cta.hdmi_forum.min_hz=0 --set cta.hdmi_forum.max_hz=0
	machine nvidia HDMI-A-1 tv
	connector 'del(.vrr_capable)'
	finds ''
	notes 'only FreeSync.*DisplayPort'
	edit tv --set revision=4 --set input.interface=displayport
	machine i915 DP-1 tv
	connector 'del(.vrr_capable) | .link = {"dpcd 0x0": "141e8400000001400000000000000000"}'
	finds vrr-not-seen
	run_fix
	expect 0 info fixed --json
	json '.vrr | all(.source != "HDMI")'
}

test_a_flaw_that_costs_nothing_is_a_note() {
	tv
	edit tv --set 'cta.speakers=[LFE1]'
	machine amdgpu HDMI-A-1 tv
	finds ''
	notes 'costs nothing here.*front pair'
	connector '.driver = "evdi"'
	finds 'flawed-edid audio-not-seen'
	create two --port dp --add-mode 2560x1440@60 --add-mode 2000x1000@60
	edit two --set 89=0x3a
	machine i915 DP-1 two
	finds ''
	notes 'costs nothing here.*3D'
	machine i915 DP-1 two '.width != 2000'
	finds flawed-edid
	tv
	edit tv --set input.digital=false
	machine i915 VGA-1 tv
	finds ''
	notes 'costs nothing here.*analog'
}

test_a_panel_in_segments_is_judged_whole() {
	create panel --port dp --prefer '100 1128 1176 1208 1288 1504 1507 1513 1550 +hsync -vsync'
	machine i915 eDP-1 panel
	connector '.modes = ["2256x1504 50090 200000"]'
	finds ''
	finds '' --mode 2256x1504@50
	finds mode-not-in-edid --mode 2256x1504@90
	connector '.driver = "xe" | .modes = ["4480x1504 50403 400000"]'
	finds '' --mode 4480x1504@50
	connector '.driver = "amdgpu"'
	finds no-modes
}

test_hdr_inside_displayid_may_need_only_an_update() {
	cat >inside.yaml <<-END
		edid_yaml: 1
		maker: "DDC"
		input: {digital: true, bits_per_colour: 10, interface: displayport}
		descriptors: [{timing: 1920x1080@60}]
		extensions:
		  - displayid: {version: 2, data: [{cta_data: {data: [{hdr_static: {transfer: [sdr, pq], metadata_type_1: true}}]}}]}
	END
	ddctool convert inside.yaml -o inside
	machine amdgpu eDP-1 inside
	finds 'flawed-edid hdr-not-seen'
	json '.connectors[0].findings | all(.message | test("libdisplay-info 0.4.0") and test("update"))'
}

test_vrr_in_the_range_limits_alone() {
	office
	edit office --vrr 48-75
	machine amdgpu DP-1 office
	finds ''
	json '.connectors[0].checked | index("variable refresh")'
	connector 'del(.vrr_capable)'
	finds ''
	has out 'only range limits, of 48 to 75 Hz.*does not offer it'
	connector '.link = {"dpcd 0x0": "141e8400000001400000000000000000"}'
	finds vrr-not-seen
	has_no_fix 'the EDID is in order'
	connector '.driver = "nouveau"'
	finds ''
	connector '.port = "vga"'
	finds ''
	lacks out 'range limits'
}

test_sound_of_twins() {
	tv
	machine amdgpu HDMI-A-1 tv
	connector '.on = true'
	amend .connectors '. + [.[0] | .connector = "card0-HDMI-A-2"]'
	system ".sound_pins = [{valid: true, monitor: $(od -An -tu4 -j8 -N4 tv), formats: 2}]"
	finds ''
	has out 'only 1 of the 2 monitors'
	json '.connectors[0].checked | index("sound") | not'
	system '.sound_pins += .sound_pins'
	finds ''
	json '.connectors[0].checked | index("sound")'
}

test_sound() {
	local monitor
	tv
	machine amdgpu HDMI-A-1 tv
	system '.sound_pins = [{vendor: 4098}]'
	finds ''
	has out 'the output is off'
	connector '.on = true'
	finds audio-not-seen
	has_no_fix 'the EDID is in order'
	system '.sound_pins = [{vendor: 32902}]'
	finds ''
	monitor=$(od -An -tu4 -j8 -N4 tv)
	system ".sound_pins = [{valid: true, monitor: $monitor, formats: 2}]"
	finds ''
	json '.connectors[0].checked | index("sound")'
	system '.sound_pins[0].formats = 0'
	finds audio-not-seen
	edit tv --set 'cta.speakers=[LFE1]'
	machine vc4-drm HDMI-A-1 tv
	finds 'flawed-edid audio-not-seen'
	json '.connectors[0].findings | .[0].fix == .[1].fix'
	run_fix
	equal "$(differences tv fixed | wc -l)" 2
	expect 0 info fixed --strict
	ddctool convert "$samples/tv.yaml" -o tv
	machine evdi HDMI-A-1 tv
	connector '.on = true'
	system '.sound_pins = [{}]'
	finds ''
	create dp --port dp --add-mode 1920x1080@60 --audio stereo
	machine i915 HDMI-A-1 dp
	finds audio-not-seen
	run_fix
	machine i915 HDMI-A-1 fixed
	finds ''
}

test_overrides() {
	office
	machine i915 DP-1 office
	system '.edid_firmware = [{named: true, name: "DP-1", file: "edid/a.bin", path: "/lib/firmware/edid/a.bin"},
		{named: true, name: "DP-7", file: "edid/dock.bin"}]'
	finds override-not-in-force
	fix_is 'override set card0-DP-1 /lib/firmware/edid/a.bin'
	notes 'waits for DP-7'
	system '.edid_firmware[0].missing_in_initramfs = true'
	finds override-not-in-force
	has_no_fix 'saved evidence holds no commands'
	system '.edid_firmware[0] += {problem: "it is missing", on_command_line: true}'
	finds override-not-in-force
	says 'correct it in the boot loader'
	fix_is "^printf '%s.0' DP-7:edid/dock.bin \| tee .* && echo detect"
	system '.edid_firmware[0].file = "edid/ddctool-DP-1.bin"'
	finds override-not-in-force
	fix_is '^ddctool override clear card0-DP-1$'
	system '.edid_firmware = [{named: true, name: "DisplayPort-0", file: "a.bin", path: "/lib/firmware/a.bin"}]'
	amend .connectors '[{connector: "card0-HDMI-A-1"}] + .'
	finds override-not-in-force
	fix_is 'edid_firmware && ddctool override set card0-DP-1 /lib/firmware/a.bin'
	machine i915 DP-1 office
	connector '.stored_override = "unit" | .stored_path = "/lib/firmware/edid/ddctool-DP-1.bin"'
	finds override-not-in-force
	says 'Its unit has not run'
	connector '.stored_override = "initramfs"'
	finds override-not-in-force
	has_no_fix 'a step is missing'
	connector '.overridden = true | .debugfs_edid = true | .chip = "silent"'
	finds ''
	notes 'uses an EDID in debugfs'
	notes 'chip behind the override gives no valid EDID'
	finds mode-not-in-edid --mode 1280x720@60
	fix_is 'printf reset \| tee /sys/kernel/debug/dri/0/DP-1/edid_override && ddctool override set'
}

test_nvidia_forgets_a_dropped_override_at_a_probe() {
	office
	machine nvidia DP-1 office
	system '.edid_firmware = [{named: true, name: "DP-1", file: "a.bin", problem: "it is missing"}]'
	finds override-not-in-force
	fix_is 'edid_firmware && echo detect'
}

test_a_blanked_path_reaches_no_command() {
	office
	machine i915 DP-1 office
	system '.edid_firmware = [{named: true, name: "DP-1", file: "a.bin", path: "/lib/firmware/a.bin"}]'
	expect 6 diagnose --from evidence --save evidence
	finds override-not-in-force
	fix_is /lib/firmware/a.bin
	amend . 'del(.sha256)'
	system '.edid_firmware[0].path = "/home/someone/a.bin"'
	expect 6 diagnose --from evidence --save evidence
	finds override-not-in-force
	has_no_fix 'was blanked'
}

run_tests_strictly
