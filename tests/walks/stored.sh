#!/usr/bin/env bash
# stored.sh edits|diagnoses|stations: each seed's walk gives the text whose digest is stored. That notices any
# change. To see it, compare what the printed command gives before and after. RECORD=1 stores new digests.
set -uo pipefail
cd "$(dirname "$0")/.." || exit
kind=$1
stored=stored/walks-$kind.txt
samples=(samples/{crt,headset,panel,projector,tiled-displayid1,tiled-displayid2,tv}.hex)
mapfile -t digests <"$stored"
status=0

for seed in "${!digests[@]}"; do
	command=(walks "$kind" "$seed" "${samples[@]}")
	[ "$kind" != stations ] || command=(walks/stations.py "$seed")
	if digest=$("${command[@]}" | sha256sum | cut -c 1-16) &&
		[[ $digest = "${digests[seed]}" || -n ${RECORD:-} ]]; then
		digests[seed]=$digest
		echo "ok $((seed + 1)) - $kind of seed $seed"
	else
		status=1
		echo "not ok $((seed + 1)) - $kind of seed $seed"
		echo "# in tests: ${command[*]}"
	fi
done
echo "1..${#digests[@]}"
[ -z "${RECORD:-}" ] || printf '%s\n' "${digests[@]}" >"$stored"
exit $status
