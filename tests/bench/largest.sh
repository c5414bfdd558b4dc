#!/usr/bin/env bash
# The time of each command on a file, for EDIDs of 256 blocks.
set -euo pipefail
. "$(dirname "$0")/figures.sh"

# largest KIND SEED: as YAML. Two seeds give EDIDs in which every extension differs.
largest() {
	awk -v kind="$1" -v seed="$2" '
	function repeat(what, count,    text) {
		for (text = one(what); --count;)
			text = text ", " one(what)
		return text
	}
	function one(what) {
		n++
		if (what == "vic")
			return 1 + int(rand() * 127)
		if (what == "video")
			return "{video: [" repeat("vic", 29) "]}"
		if (what == "small")
			return "{video: [" one("vic") "]}"
		if (what == "timing")
			return "{timing: {width: " 640 + n ", height: " 480 + seed ", clock_mhz: 100, h_blank: 160, " \
				"h_front: 48, h_sync: 32, v_blank: 30, v_front: 3, v_sync: 5}}"
	}
	BEGIN {
		srand(seed)
		print "edid_yaml: 1\nmaker: DDC\ndescriptors: [{timing: 1920x1080@60}, {name: Large}]\nextensions:"
		for (block = 1; block < 256; block++)
			if (kind == "timing")
				print "- cta: {descriptors: [" repeat(kind, 6) "]}"
			else
				print "- cta: {data: [" repeat(kind, kind == "small" ? 61 : 4) "]}"
	}'
}

# within_a_second STATUS ARGUMENT...
within_a_second() {
	local start=$EPOCHREALTIME status=0
	ddctool "${@:2}" >out 2>err || status=$?
	figure "  ${*:2}, seconds" "$(awk "BEGIN { print $EPOCHREALTIME - $start }")" '<=' 1
	if [ "$status" != "$1" ]; then
		echo "  exit $status: $(tail -n 2 err)"
		missed=1
	fi
}

enter_scratch
for kind in video small timing; do
	echo "256 blocks, full of $kind entries"
	largest $kind 1 >a.yaml
	largest $kind 2 | ddctool convert - -o b
	within_a_second 0 convert a.yaml -o a
	within_a_second 0 convert a -f yaml
	within_a_second 0 convert a -f hex
	within_a_second 0 info a
	within_a_second 0 info a --json
	within_a_second 6 diff a b
	within_a_second 0 edit a --set gamma=2.4
	within_a_second 0 edit a --name Other
	within_a_second 0 edit a --remove-mode 1280x720
	within_a_second 0 edit a --max-clock 150
	within_a_second 0 edit a --rgb-only
	within_a_second 7 edit a --fit 256
	within_a_second 0 repair a -o repaired
	within_a_second 0 donors pack a b -o pack
done
exit "$missed"
