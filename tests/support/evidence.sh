# shellcheck shell=bash
# Writes saved evidence by hand, so that diagnose is tested with no device.
. "$(dirname "$0")/../support/lib.sh"

samples=$(realpath "$(dirname "$0")/../samples")


blocks() { od -An -v -tx1 -w128 "$1" | tr -d ' ' | "$jq" -R . | "$jq" -cs .; }

# machine DRIVER CONNECTOR EDID [OFFERED]: the file "evidence", of a sound monitor. The driver offers
# those of its timings for which the jq condition OFFERED holds.
machine() {
	local port=other
	case $2 in
	HDMI*) port=hdmi ;;
	DP*) port=dp ;;
	eDP*) port=panel ;;
	VGA*) port=vga ;;
	esac
	cp "$3" copy
	exits_with '0 3' ddctool info copy --json 2>/dev/null | "$jq" --arg driver "$1" --arg name "card0-$2" --arg port $port \
		--argjson edid "$(blocks copy)" "{ddctool_evidence: 1,
		machine: {kernel: \"6.12\", privileged: true, can_override: true, asked_connector: \$name},
		connectors: [{connector: \$name, driver: \$driver, port: \$port, connected: true, buses: [3],
			looked_at: true, can_imitate_plug: true, chip: \"read\", chip_edid: \$edid, kernel_edid: \$edid,
			has_rates: true, has_vrr_property: true, vrr_capable: true,
			modes: [.timings[] | select(${4:-true}) |
				\"\(.width)x\(.height)\(if .interlaced then \"i\" else \"\" end) \(.refresh_hz * 1000 | round) \(.pixel_clock_hz / 1000 | round)\"]}]}" >evidence
}

# amend PATH FILTER: changes a part of the evidence.
amend() {
	"$jq" "$1 |= ($2)" evidence >amended
	mv amended evidence
}
connector() { amend '.connectors[0]' "$1"; }
system() { amend .machine "$1"; }

# finds 'CAUSE...' [OPTION...]: these and no others.
finds() {
	expect "$([ -n "$1" ] && echo 6 || echo 0)" diagnose --from evidence --json "${@:2}"
	json "[.connectors[].findings[].cause] | join(\" \") == \"$1\""
	"$jq" -r '.connectors[] | (.findings[] | "\(.cause)\(if .certain then "" else "?" end): \(.message)", "fix: \(.fix)"),
		"note: \(.notes[])", "not checked: \(.not_checked[])"' out >>said
}

# All that "finds" was told is as it is stored. After a change that is meant, RECORD=1 stores it anew.
after_test() {
	local stored=$samples/../stored/diagnoses/${1#test_}.txt
	[ -s said ] || [ -e "$stored" ] || return 0
	[ -z "${RECORD:-}" ] || cp said "$stored"
	diff "$stored" said
}

# These look at the first finding.
says() { "$jq" -r '.connectors[0].findings[0].message' out >message && has message "$1"; }
fix_is() { "$jq" -r '.connectors[0].findings[0].fix' out >fix && has fix "$1"; }
has_no_fix() {
	fix_is '^null$'
	says "No command fixes this: .*$1"
}
notes() { "$jq" -r '.connectors[0].notes[]' out >notes && has notes "$1"; }

# Runs the fix up to its override, on the file "copy". The result is the file "fixed".
run_fix() {
	local fix
	fix_is 'ddctool override set'
	fix=$(sed -E 's,/sys/class/drm/[^/]*/edid,copy,; s,(edit|read) card0-[^ ]*,\1 chip,; s,read chip,convert chip,
		s,ddctool override set [^ ]* ([^ ]*).*,mv \1 fixed,' fix)
	bash -c "$fix" 2>log || fail "$fix: $(cat log)"
}

create() { ddctool create "${@:2}" -o "$1" 2>log || fail "$(cat log)"; }
edit() { ddctool edit "$1" "${@:2}" --grow -o "$1" 2>log || fail "$(cat log)"; }
tv() { ddctool convert "$samples/tv.yaml" -o tv; }
office() { create office --port dp --add-mode 1920x1080@60 --name Office --serial 305419896; }
below() { echo ".pixel_clock_hz <= $1e6"; }
