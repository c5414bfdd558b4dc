# shellcheck shell=bash
# The registers on a card's link, from inside the guest.
. "$(dirname "$0")/drivers_lib.sh"
. "$(dirname "$0")/board.sh"

link=$board/link

dpcd() { poke $link/dpcd "$@"; }
scdc() { poke $link/scdc/cells "$@"; }

# capability OFFSET HEX...: in the receiver's capabilities, and in their extended copy.
capability() {
	dpcd "$@"
	dpcd $((0x2200 + $1)) "${@:2}"
}

# converter NAME HEX...: a branch device, with these four bytes for its port.
converter() {
	capability 5 15
	capability 7 81
	dpcd 0x80 "${@:2}"
	printf '%b' "\\x00\\x1c\\xf8$1" | dd of=$link/dpcd bs=1 seek=$((0x500)) conv=notrunc 2>/dev/null
}

# passive_adapter ID CLOCK: bytes 0x10 and 0x1d.
passive_adapter() {
	printf 'DP-HDMI ADAPTOR\4%b\0\0\0\0\0\0\0\0\0\0\0\0%b' "\\x$1" "\\x$2" >$link/adapter/cells
	set_board link/adapter/answers=1
}

# plug CARD SAMPLE [COMMAND...]: boots with that monitor, once the command has set its link up.
# The counters then start from 0.
plug() {
	card=$1
	monitor "$2"
	"${@:3}"
	load
	set_board link/{scdc,adapter,ddc_ci}/transfers=0 link/timeouts=0
}

output() { echo "$*" >$control/output; }

# Sets $number and $aux to the connector's AUX bus and its device.
# shellcheck disable=SC2034
find_aux() {
	number=$(echo "$sysfs"/i2c-*)
	number=${number##*-}
	aux=$(echo "$sysfs"/drm_dp_aux*)
	aux=/dev/${aux##*/}
}

create() { ddctool create "${@:2}" -o "$samples/$1" 2>$samples/log || fail "sample $1: $(cat $samples/log)"; }

create hd --port hdmi --add-mode 1920x1080@60
create uhd --port hdmi --add-mode 1920x1080@60 --add-mode vic:97 --rgb-only
create dp --port dp --add-mode 1920x1080@60 --add-mode 3840x2160@60,rb --audio stereo
