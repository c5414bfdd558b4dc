# shellcheck shell=bash disable=SC2086,SC2154
# The scenarios in this folder run twice: on a real kernel in tests/guest, and on the made-up machine
# of tests/machine. Each side supplies the functions and variables below, and those that a file lists at its top.
#
#   $top                     goes before an absolute path. No path of either side has a space.
#   $parameter, $drm, $debugfs, $firmware, $units   are such paths, and $release is the kernel's
#   desktop [CONNECTOR...]   a fresh system with the monitor "own" on each, or else on HDMI-A-1.
#                            $name is the first. "new" is an EDID for that monitor, "other" another model's.
#   put_in_chip NAME EDID    the monitor changes, and the kernel does not probe. /dev/null is no monitor.
#   plug NAME [EDID]         the kernel probes, after that change if an EDID is given
#   reboot NAME...           the kernel forgets its parameters, and the force of those connectors
#   without_root             ddctool runs as a user from now on
#   guest_only COMMAND..., machine_only COMMAND...   for what the other side cannot do

# put FILE LINE...
put() {
	[ -d "${1%/*}" ] || mkdir -p "${1%/*}"
	printf '%s\n' "${@:2}" >"$1"
}

sees() { same $drm/card?-"$1"/edid "$2"; }

entries() {
	local text
	text=$(tr -d '\0' <$parameter)
	equal "$text" "$1"
}

nothing_is_left() {
	entries "${1:-}"
	equal "$(find $top/{lib,etc,run} -name '*ddctool*' ! -path $top/run/ddctool -o -name '*.away' 2>&1)" ''
}

# run_unit CODE NAME: runs what the systemd unit would, and expects that exit code.
run_unit() {
	local words
	read -ra words < <(sed -n 's,^ExecStart=/usr/bin/ddctool ,,p' "$units/ddctool-override-$2.service")
	expect "$1" "${words[@]}" --json
}
