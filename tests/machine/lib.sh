# shellcheck shell=bash disable=SC2034
# Lays out a made-up machine in the test's folder, which is ddctool's root: see machine.h.
# The tests name its files without the leading slash, and never run a printed step in a shell.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../scenarios/lib.sh"

samples=$(realpath "$(dirname "$0")/../samples")
top=.
parameter=sys/module/drm/parameters/edid_firmware
drm=sys/class/drm
debugfs=sys/kernel/debug/dri/0
firmware=lib/firmware/edid
units=etc/systemd/system
release=6.1.0-9-amd64

ddctool() { MACHINE=$PWD XDG_STATE_HOME=/state XDG_DATA_HOME=/data XDG_DATA_DIRS=/data on_machine "$@"; }
machine_only() { "$@"; }
guest_only() { :; }

# machine DRIVER: with one card and no connector. The files own, new and other are EDIDs. The first
# two are of one model, and differ only in their second block.
machine() {
	local status=0
	mkdir -p machine/steps dev run proc/{self,sys/kernel/random} $units $drm/card0 $debugfs lib/firmware usr/bin \
		sys/{class/i2c-dev,bus/i2c/devices,devices/gpu/{drm,power},module/{drm,firmware_class}/parameters} "sys/drivers/$1"
	: >machine/log
	ddctool --version >/dev/null 2>err || status=$?
	[ $status != 77 ] || skip 'this needs root or user namespaces'
	touch dev/null $parameter sys/module/firmware_class/parameters/path
	printf %s $release >machine/release
	echo 'root=/dev/sda2 rw' >proc/cmdline
	echo first >proc/sys/kernel/random/boot_id
	ln -s /usr/bin/ddctool proc/self/exe
	ln -s /sys/devices/gpu $drm/card0/device
	ln -s "/sys/drivers/$1" sys/devices/gpu/driver
	mksample edid 2 >own
	ddctool edit own --physical-address 2.0.0.0 -o new 2>err
	ddctool edit own --product 77 -o other 2>err
}

# bus NUMBER ADAPTER [EDID]
bus() {
	mkdir -p "machine/i2c-$1" "sys/devices/gpu/i2c-$1" "sys/class/i2c-dev/i2c-$1"
	echo "$2" >"sys/class/i2c-dev/i2c-$1/name"
	ln -s "/sys/devices/gpu/i2c-$1" sys/bus/i2c/devices/
	ln -s "/sys/devices/gpu/i2c-$1" "sys/class/i2c-dev/i2c-$1/device"
	: >"dev/i2c-$1"
	cat "${3:-/dev/null}" >"machine/i2c-$1/50"
}

# unnamed NAME NUMBER ADAPTER [EDID]: a connector on a bus that sysfs does not name.
unnamed() {
	bus "${@:2}"
	mkdir -p "$drm/card0-$1" "machine/card0-$1"
	ln -s "../i2c-$2/50" "machine/card0-$1/chip"
	echo unspecified >"machine/card0-$1/force"
	if [ -d $debugfs ]; then
		put "$debugfs/$1/force" unspecified
		touch "$debugfs/$1/"{edid_override,trigger_hotplug}
	fi
	plug "$1"
}

# connector NAME NUMBER [EDID]
connector() {
	unnamed "$1" "$2" "bus of $1" "${@:3}"
	if [[ $1 = *DP-* ]]; then
		mkdir "$drm/card0-$1/i2c-$2"
	else
		ln -s "/sys/devices/gpu/i2c-$2" "$drm/card0-$1/ddc"
	fi
}

# desktop [CONNECTOR...]: on the buses from 3 up. $driver names another driver than i915.
desktop() {
	local each next=3
	machine "${driver:-i915}"
	name=${1:-HDMI-A-1}
	sysfs=$drm/card0-$name
	for each in "$name" "${@:2}"; do connector "$each" $((next++)) own; done
}

put_in_chip() { cat "$2" >"machine/card0-$1/chip"; }

# plug NAME [EDID]: the kernel probes, with that monitor if one is given.
plug() {
	[ $# = 1 ] || put_in_chip "$@"
	ddctool --plug "card0-$1"
}

# trait NAME WORD: see kernel.c.
trait() { : >"machine/card0-$1/$2"; }

force() {
	echo "$2" >"machine/card0-$1/force"
	[ ! -d $debugfs ] || echo "$2" >"$debugfs/$1/force"
	plug "$1"
}

# reboot NAME...
reboot() {
	local name
	: >$parameter
	: >sys/module/firmware_class/parameters/path
	echo "$RANDOM" >proc/sys/kernel/random/boot_id
	for name; do force "$name" unspecified; done
}

without_root() {
	: >machine/user
	rm -r $debugfs
	chmod a-w $parameter
	chmod 0 dev/i2c-* dev/drm_dp_aux* 2>/dev/null || true
}

forced() { equal "$(<"machine/card0-$1/force")" "$2"; }

# was_told NAME WORDS: what was written to its controls, since the last time that this was asked.
was_told() {
	equal "$(sed -n "s/^$1 //p" machine/log 2>&1 | xargs)" "$2"
	: >machine/log
}

only_read() { lacks machine/log '^i2c-[0-9]+ (37|.. write ([2-9]|[0-9]{2}))|^[A-Za-z]+-[A-Z0-9-]+ (on|off|detect)'; }

# on_terminal CODE KEYS ARGUMENT...: the output is in the file err.
on_terminal() {
	local status=0
	printf '%b' "$2" | MACHINE=$PWD SHELL=/bin/sh script -qec "on_machine ${*:3}" /dev/null >err || status=$?
	[ $status = "$1" ] || fail "ddctool ${*:3}: exit $status, not $1: $(cat err)"
}
