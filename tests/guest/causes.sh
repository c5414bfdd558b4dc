#!/usr/bin/env bash
# Makes each fault that diagnose knows on a model of each graphics driver, and runs the fix that it prints.
# The kernel is the judge: its copy of the EDID, its modes, vrr_capable and the sound driver's ELD.
# Tests are named DRIVER_PORT_FAULT. Faults that hardly depend on the driver run on a few cards, and with
# EVERY set on all.
. "$(dirname "$0")/drivers_lib.sh"
. "$(dirname "$0")/board.sh"

view=$control/view
eld='/proc/asound/card0/eld#0.0'
hdmi_cards=({amdgpu,i915,nvidia,nouveau,vc4-drm}\ HDMI)
dp_cards=({amdgpu,i915,nvidia}\ DP)
panels=({amdgpu,i915}\ eDP)

echo 0 >/sys/module/ddctest/parameters/udelay

# sample NAME ARGUMENT...: ddctool's output becomes that sample.
sample() {
	rm -f "$samples/$1"
	ddctool "${@:2}" -o "$samples/$1" 2>"$samples/log" || fail "sample $1: $(cat "$samples/log")"
}

# variant NAME SAMPLE SCRIPT: that sample, with its YAML changed by sed.
variant() {
	ddctool convert "$samples/$2" -f yaml | sed "$3" >"$samples/yaml"
	sample "$1" convert "$samples/yaml"
	! cmp -s "$samples/$1" "$samples/$2" || fail "sample $1 is still $2"
}

sample HDMI create --port hdmi --add-mode 1920x1080@60 --add-mode 1280x720@60 --audio stereo --serial 305419896
sample DP create --port dp --add-mode 1920x1080@60 --add-mode 1280x720@60 --audio stereo --serial 305419896
sample eDP create --port edp --add-mode 1920x1200@60
cp $samples/DP $samples/MST
sample tv convert "$(dirname "$0")/../samples/tv.yaml"
sample panel convert "$(dirname "$0")/../samples/panel.yaml"

# plug SAMPLE [FILE=VALUE...]: boots with that monitor, on a board with those settings.
plug() {
	monitor "$1"
	set_board "${@:2}"
	load
}

# plug_file FILE [FILE=VALUE...]
plug_file() {
	cp "$1" $samples/file
	plug file "${@:2}"
}

offers() { has $view "^$1\$"; }
refuses() { lacks $view "^$1\$"; }
is_6_1() { [[ $(</proc/sys/kernel/osrelease) = 6.1.* ]]; }
takes_overrides() { [[ $card != nvidia* ]] || ! is_6_1; }
as_nobody() { su nobody -c "$(command -v ddctool) $*"; }

# look_at CODE [OPTION...]: diagnose exits so and changes nothing, and its saved evidence gives the same findings.
look_at() {
	local want=$1
	shift
	options=("$@")
	attempt diagnose "$name" "$@" --json --save evidence
	[ "$code" = "$want" ] || broken "the exit code is not $want: $(cat out)"
	look
	[[ $state = "$before" && $writes = 0 ]] || broken 'it changed the connector'
	mv out report
	expect "$want" diagnose --from evidence --json
	# shellcheck disable=SC2016
	cmp -s report out || jq -se 'map([.connectors[].findings[] | [.cause, .message, .fix]]) | .[0] == .[1]' report out >/dev/null ||
		fail "the saved evidence gives $(cat out) and not $(cat report)"
}

# finds CAUSE [OPTION...]: sets $fix to that finding's, or to nothing.
finds() {
	look_at 6 "${@:2}"
	fix=$(jq -er --arg cause "$1" '[.connectors[0].findings[] | select(.cause == $cause)][0] // empty | .fix // ""' report) ||
		fail "no $1 in $(cat report)"
}

is_well() {
	attempt diagnose "$name" "$@" --json
	[ "$code" = 0 ] || broken "it finds $(cat out)"
}

# has_no_fix REASON
has_no_fix() {
	[ -z "$fix" ] || fail "it offers $fix"
	has report "$1"
}

# Runs $fix, and boots where that asks for it. A desktop then probes.
run_fix() {
	[ -n "$fix" ] || fail "no fix in $(cat report)"
	run_printed "${fix/%reboot/true}"
	[[ $fix != *--next-boot* ]] || echo "$name:edid/ddctool-$name.bin" >$parameter
	[[ $fix != *--next-boot* && $fix != *reboot ]] || load
	event probe
}

# cure CHECK...: the check fails before the fix and holds after it, and diagnose then finds nothing.
cure() {
	! ("$@") 2>/dev/null || fail "$* holds before the fix"
	run_fix
	"$@"
	is_well "${options[@]}"
}

# As cure, where the fix is an override. NVIDIA takes none on Linux 6.1.
cure_by_override() {
	if takes_overrides; then cure "$@"; else has_no_fix 'from Linux 6.2'; fi
}

shows_own() { same "$sysfs/edid" "$samples/$port"; }

any_healthy() {
	echo on >$control/output
	look_at 0 --mode "$native"
	lacks report '305419896|12345678'
	lacks evidence '305419896|12345678|78 ?56 ?34 ?12'
	shows write_cycles=0
	as_nobody diagnose "$name" >out
}

any_mode_not_in_edid() {
	local mode=1600x900@75
	[ "$port" != eDP ] || mode=1920x1200@75
	finds mode-not-in-edid --mode $mode
	cure_by_override offers $mode
	offers "$native"
}

any_forced_off() {
	echo off >"$sysfs/status"
	expect 6 diagnose --json
	json 'any(.connectors[].findings[]; .cause == "forced-off")'
	finds forced-off
	cure offers "$native"
}

any_override_not_in_force() {
	echo "$name:edid/missing.bin" >$parameter
	finds override-not-in-force
	cure lacks $parameter missing
	shows_own
}

# On Linux 6.1 amdgpu turns a forced connector without an EDID off. Only a force at boot can help,
# which this guest cannot try.
is_beyond_a_force() {
	[[ $card = amdgpu* ]] && is_6_1 && [[ -z $fix || $fix = *--next-boot* ]]
}

socket_no_monitor() {
	event unplug
	finds no-monitor
	is_beyond_a_force || cure_by_override offers 1920x1080@60
}

socket_no_hotplug() {
	event no-hotplug
	# nouveau asks the chip, and not the pin.
	[[ $card != nouveau* ]] || { is_well && return; }
	look_at 6
	fix=$(jq -r '.connectors[0].findings[0].fix // ""' report)
	! is_beyond_a_force || return 0
	# Without a bus in sysfs and a copy in the kernel, no bus is known to be this connector's.
	[[ $card = nvidia* ]] || { cure shows_own; offers 1280x720@60; return; }
	[[ $fix = 'echo detect '* ]] || fail "the fix does not probe first: $fix"
	! takes_overrides || cure offers 1920x1080@60
}

socket_no_answer() {
	plug "$port" has_eeprom=0
	look_at 6
	fix=$(jq -r '.connectors[0].findings[0].fix // ""' report)
	is_beyond_a_force || cure_by_override offers 1920x1080@60
}

socket_stale_copy() {
	sample changed edit "$samples/$port" --add-mode 1600x900@60
	monitor changed
	if [[ $card = nvidia* || $card = nouveau* ]]; then
		# No bus gives the kernel's copy, so the chip goes unchecked, unless its identity pairs it.
		attempt diagnose "$name" --json
		json '.connectors[0] | (.not_checked | length > 0) or .findings[0].cause == "stale-copy"'
		return
	fi
	finds stale-copy
	udevadm monitor --kernel --property >uevents &
	await grep -q KERNEL uevents
	cure same "$sysfs/edid" $samples/changed
	await grep -q '^HOTPLUG=1' uevents
	kill $!
}

bus_corrupt_edid() {
	cp "$samples/$port" bad
	poke bad 0x38 11
	plug_file bad
	DDCTOOL_LIBRARY=$samples/$port finds corrupt-edid
	DDCTOOL_LIBRARY=$samples/$port cure shows_own
	holds "$samples/$port"
}

bus_blank_chip() {
	set_board chip=24c02
	load
	finds blank-chip
	cure offers 1920x1080@60
}

# The first fix writes the chip. Once that has failed, the next is an override.
bus_protected_chip() {
	cp "$samples/$port" bad
	poke bad 0x38 11
	plug_file bad wp/strap=1
	export DDCTOOL_LIBRARY=$samples/$port
	finds corrupt-edid
	! sh -c "${fix//sudo /}" >log 2>&1 || fail "$fix exits 0 on a protected chip"
	finds corrupt-edid
	[[ $fix = *'override set'* ]] || fail "the fix is again $fix"
	cure shows_own
	holds bad
}

bus_unstable_link() {
	set_board noise=200
	finds unstable-link
	run_fix
	shows_own
	is_well
	shows write_cycles=0
}

hdmi_analog_input() {
	sample flawed edit $samples/HDMI --set 20=0x0e
	plug flawed
	echo on >$control/output
	finds flawed-edid
	cure_by_override has_sound
}

hdmi_displayid_checksum() {
	local at
	sample wide edit $samples/HDMI --add-mode 4100x1080@30 --grow
	# The section's checksum moves into the padding, so the block's own stays right.
	at=$((384 + 5 + $(od -An -tu1 -j386 -N1 $samples/wide)))
	poke $samples/wide $at 00 "$(od -An -tx1 -j$at -N1 $samples/wide | tr -d ' ')"
	plug wide
	finds flawed-edid
	cure_by_override offers 4100x1080@30
}

has_sound() {
	echo on >$control/output
	has "$eld" $'^eld_valid\t\t1'
	has "$eld" '^speakers.* FL/FR'
}

hdmi_no_front_speakers() {
	variant rear HDMI 's,speakers: .*,speakers: [BL/BR],'
	plug rear
	echo on >$control/output
	# Only vc4 refuses stereo for that.
	[[ $card = vc4* ]] || { is_well && has out 'flaw that costs nothing' && return; }
	finds audio-not-seen
	cure_by_override has_sound
}

# Each driver but vc4 holds a sink without an HDMI vendor block to 165 MHz.
rules_no_vendor_block() {
	sample fast create --port dp --add-mode 2560x1440@60 --add-mode 1920x1080@60
	plug fast
	[[ $card != vc4* ]] || { offers 2560x1440@60 && is_well --mode 2560x1440@60 && return; }
	finds mode-refused --mode 2560x1440@60
	cure_by_override offers 2560x1440@60
}

# amdgpu and NVIDIA refuse no mode for the clock that the EDID states.
rules_limit_in_the_edid() {
	sample slow edit $samples/HDMI --set cta.hdmi.max_tmds_mhz=100
	plug slow
	if grep -qx 1920x1080@60 $view; then
		[[ $card != i915* && $card != nouveau* ]] || fail 'the card ignores the limit'
		is_well --mode 1920x1080@60
		return
	fi
	finds mode-refused --mode 1920x1080@60
	cure offers 1920x1080@60
}

# Reduced blanking brings the mode under the card's limit.
hdmi_limit_of_the_card() {
	plug HDMI max_khz=140000
	finds mode-refused --mode 1920x1080@60
	cure_by_override offers 1920x1080@60
}

hdmi_no_4k120_at_18_gbit() {
	sample uhd create --port hdmi --add-mode 3840x2160@30 --add-mode 3840x2160@60
	plug uhd
	finds mode-not-in-edid --mode 3840x2160@120
	has_no_fix .
}

# 4:2:0 for one mode does not carry over to another, and i915 has none above 600 MHz.
hdmi_4k120_on_a_420_tv() {
	sample uhd create --port hdmi --add-mode 1920x1080@60 --add-mode 3840x2160@60 --add-mode 3840x2160@50,yuv420
	plug uhd
	finds mode-not-in-edid --mode 3840x2160@120
	[ -z "$fix" ] || cure offers 3840x2160@120
}

hdmi_4k60_on_a_420_tv() {
	sample uhd create --port hdmi --add-mode 1920x1080@60 --add-mode 3840x2160@30 --add-mode 3840x2160@50,yuv420
	plug uhd
	finds mode-not-in-edid --mode 3840x2160@60
	[ -z "$fix" ] || cure offers 3840x2160@60
}

hdmi_no_modes() {
	sample dvi create --port dvi --add-mode 1920x1080@60
	ddctool edit $samples/dvi --remove-mode 640x480 -o $samples/dvi 2>/dev/null || true
	plug dvi max_khz=140000
	refuses '[0-9].*'
	finds no-modes
	cure_by_override offers '[0-9].*'
}

# amdgpu reads only AMD's block, and NVIDIA only the HDMI Forum's.
rules_vrr() {
	sample both edit $samples/HDMI --vrr 48-75
	variant forum both "/- freesync:/,\$d"
	variant freesync both '/- hdmi_forum:/,/length:/d'
	case $card in
	amdgpu*) plug freesync; offers 'vrr_capable 1'; is_well; plug forum ;;
	nvidia*) plug forum; offers 'vrr_capable 1'; is_well; plug freesync ;;
	*) plug both ;;
	esac
	refuses 'vrr_capable 1'
	if [[ $card == amdgpu* ]]; then
		finds vrr-not-seen
		cure_by_override offers 'vrr_capable 1'
	else
		expect 0 diagnose "$name" --json
		json '.connectors[0] | .notes + .not_checked | any(test("variable refresh"))'
	fi
}

# Only an output that is on has an ELD.
sound_not_handed_over() {
	is_well
	has_sound
	is_well
	echo deaf >$control/output
	finds audio-not-seen
	[[ $fix != *'override set'* ]] || fail "the EDID is sound, but the fix is $fix"
}

# The codec drops an ELD that has no audio descriptor.
sound_basic_audio_alone() {
	variant basic "$port" '/- audio:/,+1d'
	plug basic
	echo on >$control/output
	finds audio-not-seen
	cure_by_override has_sound
}

# Most drivers publish only 256 of its bytes, and without root the chip is out of reach.
large_512_bytes_are_healthy() {
	mksample override 4 >large
	plug_file large
	look_at 0
	as_nobody diagnose "$name" --json >out || fail "without root: $(cat out)"
}

large_512_bytes_get_a_mode() {
	mksample override 4 >large
	plug_file large
	finds mode-not-in-edid --mode 1600x900@60
	cure_by_override offers 1600x900@60
}

has_hdr() {
	ddctool info "$sysfs/edid" --json >facts
	json '.linux.hdr10 and .desktop.hdr' facts
}

# This panel states both in DisplayID alone. NVIDIA needs no range from the EDID.
displayid_hdr_and_vrr() {
	plug panel
	finds hdr-not-seen
	takes_overrides || { has_no_fix 'from Linux 6.2' && return; }
	run_fix
	has_hdr
	grep -qx 'vrr_capable 1' $view && is_well && return
	finds vrr-not-seen
	cure offers 'vrr_capable 1'
}

# Some monitors carry an HDMI block on their DisplayPort input, where it limits nothing.
displayport_with_an_hdmi_block() {
	sample qhd create --port dp --add-mode 2560x1440@60
	sample both edit $samples/qhd --physical-address 1.0.0.0 --grow
	plug both
	finds mode-not-in-edid --mode 2560x1440@120
	cure offers 2560x1440@120
}

nvidia_stand_in() {
	event silent
	load
	event mend
	finds stand-in-edid
	if [ -n "$fix" ]; then cure offers 1920x1080@60; else has_no_fix 'plug|from Linux 6.2'; fi
}

pi_odd_timing() {
	sample odd create --port hdmi --add-mode '85.5 1366 1436 1579 1792 768 771 774 798 +hsync +vsync' --add-mode 1280x720@60
	plug odd
	refuses 1366x768@60
	finds mode-refused
	has report odd
	run_fix
	offers '136[0-8]x768@60'
	is_well
}

pi_4k60() {
	sample uhd create --port hdmi --add-mode 3840x2160@60 --add-mode 3840x2160@30
	plug uhd
	refuses 3840x2160@60
	finds mode-refused
	has report hdmi_enable_4kp60
	echo 1 >/sys/module/ddctest/parameters/hdmi_enable_4kp60
	load
	offers 3840x2160@60
	is_well
}

# The core would infer this mode from the range limits.
nvidia_infers_no_mode() {
	sample ranged edit $samples/DP --set range_limits.min_horizontal_khz=30 --set range_limits.max_horizontal_khz=90 \
		--set range_limits.max_vertical_hz=75 --set features.continuous_frequency=true
	plug ranged
	refuses 1280x1024@60
	look_at 6 --mode 1280x1024@60
	lacks report 'the cable or an adapter'
	fix=$(jq -r '.connectors[0].findings[0].fix // ""' report)
	cure_by_override offers 1280x1024@60
}

# i915 refuses a panel's other sizes.
panel_another_size() {
	finds mode-not-in-edid --mode 1280x800@60
	[ -z "$fix" ] || cure offers 1280x800@60
}

# Each line of /dev/ttyS2 is a card, a row of the table and a finding. No valid EDID may be called damaged.
test_the_table_raises_no_false_alarm() {
	local hex n=0 count=0 card
	[ -e /tests/table.hex ] || skip 'DDCTOOL_EDIDS names no table'
	start 'i915 HDMI'
	: >alarms
	while read -r hex; do
		((n++ % ${EVERY:-1000} == 0)) || continue
		ddctool convert - <<<"$hex" >$samples/row 2>/dev/null || continue
		ddctool info $samples/row --json >facts 2>/dev/null || continue
		count=$((count + 1))
		if grep -qE '"hdmi": ?true' facts && ! grep -q '"interface": "DisplayPort"' facts; then
			set -- "${hdmi_cards[@]}"
		else
			set -- "${dp_cards[@]}"
		fi
		for card; do
			plug row
			echo on >$control/output
			ddctool diagnose "$name" --json >out 2>err && continue
			jq -r --arg at "$card	$n" '.connectors[0].findings[] | [$at, .cause, .message, .fix] | join("\t")' out >>alarms
		done
	done </tests/table.hex
	cat alarms >/dev/ttyS2
	echo "$count monitors"
	((count > 0)) || fail 'no row of the table was tried'
	cut -f 1,3 alarms | sort | uniq -c
	lacks alarms $'\t(no-monitor|no-answer|no-edid|blank-chip|corrupt-edid|unstable-link|stale-copy|forced-off|override)'
}

start() {
	card=$1 port=${1#* } native=1920x1080@60
	[ "$port" != eDP ] || native=1920x1200@60
	echo 0 >/sys/module/ddctest/parameters/hdmi_enable_4kp60
	cp "$samples/$port" $samples/own
	fresh
}

# add_tests PREFIX CARD...: a test for each function with that prefix, on each card.
add_tests() {
	local card check checks
	checks=$(compgen -A function "$1_") || fail "no function starts with $1_"
	for card in "${@:2}"; do
		for check in $checks; do
			eval "test_${card//[ -]/_}_${check#"$1"_}() { start '$card'; $check; }"
		done
	done
}

add_tests rules "${hdmi_cards[@]}"
add_tests nvidia 'nvidia DP'
add_tests displayport 'i915 DP'
add_tests pi 'vc4-drm HDMI'
add_tests panel "${panels[@]}"
add_tests large {amdgpu,nvidia}\ HDMI
if [ -n "${EVERY:-}" ]; then
	add_tests any "${hdmi_cards[@]}" "${dp_cards[@]}" "${panels[@]}" 'amdgpu MST'
	add_tests socket "${hdmi_cards[@]}" "${dp_cards[@]}"
	add_tests bus {amdgpu,i915,vc4-drm}\ HDMI {amdgpu,i915}\ DP
	add_tests hdmi "${hdmi_cards[@]}"
	add_tests sound {amdgpu,i915,nvidia,nouveau}\ HDMI 'i915 DP'
	add_tests large {i915,nouveau,vc4-drm}\ HDMI
	add_tests displayid "${dp_cards[@]}" "${panels[@]}"
else
	add_tests any {amdgpu,nvidia}\ DP 'vc4-drm HDMI' 'i915 eDP'
	add_tests socket {amdgpu,nvidia}\ DP {i915,nouveau}\ HDMI
	add_tests bus 'amdgpu DP' 'i915 HDMI'
	add_tests hdmi {amdgpu,i915}\ HDMI
	add_tests sound {amdgpu,i915}\ HDMI
	add_tests displayid 'i915 DP' 'amdgpu eDP'
fi
run_tests
