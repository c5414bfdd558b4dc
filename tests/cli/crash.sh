#!/usr/bin/env bash
# crash.sh sqlite|postgresql: 8 stations share a ledger and are killed at random moments.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/database.sh"

units=${UNITS:-2000}
batch=5

# Programs its share of the units, each batch until a run gets through it.
station() {
	local first n targets status tries
	RANDOM=$1
	for ((first = $1 * batch; first < units; first += 8 * batch)); do
		targets=()
		for ((n = first; n < first + batch; n++)); do targets+=("sim:24c02,file=chips/$n,realtime=1"); done
		for ((tries = 1; ; tries++)); do
			status=0
			# A run takes about 0.25 s. The limit grows, so that a slow machine gets through too.
			timeout --foreground -s KILL "$((1 + RANDOM % (400 * tries)))e-3" ddctool program template "${targets[@]}" \
				--ledger "$ledger" --serials 1-999999 --station "$1" --yes >>"out$1" 2>>"err$1" || status=$?
			[ $status != 0 ] || break
			[ $status = 137 ] || [ $status = 124 ] || fail "exit $status: $(tail -n 5 "out$1" "err$1")"
			echo >>kills
		done
	done
}

test_no_serial_twice_and_every_pass_matches_its_chip() {
	local n stations=()
	new_ledger
	mksample edid 2 >template
	mkdir chips
	for n in {0..7}; do
		station "$n" &
		stations+=($!)
	done
	for n in "${stations[@]}"; do wait "$n"; done

	expect 0 ledger export "$ledger" --format json
	json 'group_by(.serial) | all((map(.target) | unique | length) == 1)'
	json 'any(.result == "interrupted") and all(.result != "fail")'
	jq -r '.[] | select(.result == "pass" or .result == "known") |
		"\(.target | capture("/(?<n>[0-9]+),").n) \(.bytes_after)"' out | sort -u | sort -n >recorded
	equal "$(jq -r '.[] | select(.result == "pass") | .target' out | wc -l)" "$units"
	seq 0 $((units - 1)) | sed 's,^,chips/,' | xargs cat | od -An -v -tx1 -w256 | tr -d ' ' |
		nl -v0 -w1 -s' ' >held
	same recorded held
	# The serial number is bytes 12 to 15.
	equal "$(cut -d' ' -f2 held | cut -c25-32 | sort -u | wc -l)" "$units"
	echo "$units units, $(wc -l <kills) kills, $(grep -c '"interrupted"' out) attempts cut off"
}

run_tests_strictly
