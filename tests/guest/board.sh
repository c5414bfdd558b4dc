# shellcheck shell=bash
# The test module's board, from inside the guest.
. "$(dirname "$0")/../support/lib.sh"

board=/sys/kernel/debug/ddctest

guest_only() { "$@"; }
machine_only() { :; }

# The user may write files in the test's folder. No argument may have a space.
without_root() {
	chmod 777 .
	# shellcheck disable=SC2317
	ddctool() { su nobody -c "/usr/bin/ddctool $*"; }
}

# set_board FILE=VALUE...
set_board() {
	local pair
	for pair; do
		echo "${pair#*=}" >"$board/${pair%%=*}"
	done
}

# place CHIP [CONTENTS] [FILE=VALUE...]: a fresh board. Its whole array is kept in the file "before".
place() {
	set_board "chip=$1"
	shift
	if [ -f "${1:-}" ]; then
		cat "$1" >$board/cells
		shift
	fi
	set_board "$@"
	cat $board/cells >before
}

# shows FILE=VALUE...
shows() {
	local pair value
	for pair; do
		read -r value <"$board/${pair%%=*}"
		[ "$value" = "${pair#*=}" ] ||
			fail "${pair%%=*} is $value, not ${pair#*=} $(cat $board/last_violation)"
	done
}

# holds FILE: the chip's array starts with it.
holds() {
	head -c "$(wc -c <"$1")" $board/cells | cmp -s - "$1" || fail "the chip does not hold $1"
}

# bus NAME: the number of that adapter.
bus() {
	grep -lx "$1" /sys/class/i2c-dev/*/name | sed 's,.*i2c-\([0-9]*\)/name,\1,'
}
