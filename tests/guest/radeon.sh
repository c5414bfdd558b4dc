#!/usr/bin/env bash
# The kernel's own radeon driver, on QEMU's ATI card: a judge that we did not write.
. "$(dirname "$0")/../support/lib.sh"

drm=/sys/class/drm

# Not every kernel has or needs each of these. A console would set a mode, which crashes the guest.
for module in i2c-algo-bit i2c-dev drm drm_kms_helper drm_client_lib rc-core cec drm_display_helper ttm drm_ttm_helper \
	drm_suballoc_helper drm_exec wmi video; do
	options=()
	! grep -qs 'parm=fbdev_emulation' /modules/$module.ko || options=(fbdev_emulation=0)
	[ ! -e /modules/$module.ko ] || insmod /modules/$module.ko "${options[@]}"
done

port=DVI-I-1
sysfs=$drm/card0-$port
bus=/dev/i2c-0
mkdir -p /lib/firmware /run /etc/systemd/system

# As after a boot with no console: nothing has probed a connector.
desktop() {
	insmod /modules/radeon.ko
	equal "$(cat $drm/card0-*/status | xargs)" 'unknown unknown unknown'
	expect 0 read $port -o own
	expect 0 edit own --name Changed --add-mode 1600x900@60 --grow -o new
	expect 0 edit own --name Changed -o short
}

probe() { echo detect | tee $drm/card0-*/status >/dev/null; }

test_the_buses_are_listed_and_read_before_a_probe() {
	desktop
	expect 0 list --json
	json '(.buses | map(.connector)) == ["card0-DVI-I-1", "card0-VGA-1", null, null] and
		all(.buses[]; .aux | not) and all(.connectors[]; .status_unknown)'
	expect 0 verify $bus own
	expect 0 probe $port
	has out 'answers: +0x50$'
	expect 4 probe VGA-1
	expect 4 read SVIDEO-1
	has $sysfs/status unknown
	probe
	same $sysfs/edid own
	expect 0 list
	has out "^$bus +card0-$port +QEMU Monitor"
}

test_diagnose_before_and_after_a_probe() {
	desktop
	expect 6 diagnose
	lacks out 'wire|nothing connected'
	expect 6 diagnose $port --json
	json '.connectors[0].findings | map([.cause, .certain]) == [["not-probed", true]]'
	has $sysfs/status unknown
	sh -c "$(jq -r '.connectors[0].findings[0].fix' out)" >/dev/null
	expect 0 diagnose $port
	expect 0 diagnose
	probe
	expect 0 diagnose
	expect 6 diagnose VGA-1 --json
	json '.connectors[0].findings[0].cause == "no-monitor"'
}

test_a_refused_write_leads_to_an_override() {
	desktop
	probe
	expect 5 write $port short --yes --json
	mv out out.json
	expect 0 verify $port own
	sh -c "$(jq -r '.override_command | sub("^sudo "; "")' out.json) --yes" 2>err
	same $sysfs/edid short
}

# overrides: from set to clear, judged by the driver's list of modes.
overrides() {
	expect 0 override set $port new --yes
	same $sysfs/edid new
	has $sysfs/modes '^1600x900$'
	expect 0 diagnose $port
	expect 0 override clear $port
	same $sysfs/edid own
	lacks $sysfs/modes '^1600x900$'
}

test_an_override_before_and_after_a_probe() {
	desktop
	overrides
	overrides
}

test_an_override_on_an_empty_connector() {
	desktop
	expect 4 override set VGA-1 new --yes
	has $drm/card0-VGA-1/status disconnected
	expect 0 override set VGA-1 new --yes --force-on
	same $drm/card0-VGA-1/edid new
	expect 0 override clear VGA-1
	has $drm/card0-VGA-1/status disconnected
}

run_tests
