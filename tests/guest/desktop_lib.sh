# shellcheck shell=bash disable=SC2034
# The helpers of scenarios/lib.sh, on the test module's fixed cards. All their connectors share one chip.
. "$(dirname "$0")/board.sh"
. "$(dirname "$0")/../scenarios/lib.sh"

top=''
parameter=/sys/module/drm/parameters/edid_firmware
drm=/sys/class/drm
debugfs=/sys/kernel/debug/dri/0
firmware=/lib/firmware/edid
units=/etc/systemd/system
release=$(uname -r)
mkdir -p $units /lib/firmware /run

probe() { echo detect | tee $drm/card*-*/status >/dev/null; }

reboot() {
	printf '\0' | tee /sys/module/firmware_class/parameters/path >$parameter
	probe
}

put_in_chip() {
	if [ -s "$2" ]; then place 24c02 "$2"; else set_board has_eeprom=0; fi
}

plug() {
	[ $# = 1 ] || put_in_chip "$@"
	echo detect | tee $drm/card?-"$1"/status >/dev/null
}

desktop() {
	name=${1:-HDMI-A-1}
	mksample edid 2 >own
	ddctool edit own --add-mode 1600x900@60 --serial 7 -o new 2>err
	ddctool edit own --product 77 -o other 2>err
	rm -rf $firmware "${units:?}"/* /{etc,run}/ddctool
	printf reset >$debugfs/HDMI-A-1/edid_override
	place 24c02 own
	reboot
}
