#!/usr/bin/env bash
# line.sh COMMAND CHIPS [OPTION...]: program or audit, on chips such as 'a1+a2,wp=1'. Jobs A and B are two
# revisions of one product, and C is another product. Each has as many inputs as there are chips.
# line.sh list [OPTION...]: the ledger.
set -euo pipefail
[ "$1" != list ] || exec ddctool ledger list ledger "${@:2}"
IFS=+ read -ra chips <<<"$2"
for job in A:1 B:1 C:2; do
	name=${job%:*}
	printf 'ddctool_job: 1\nproduct: P%s\nrevision: %s\ninputs:\n' "${job#*:}" "$name" >"$name"
	for n in "${!chips[@]}"; do
		[ -e "$name$n" ] || ddctool edit sim:demo --product "${job#*:}" --name "$name$n" -o "$name$n" 2>/dev/null
		echo "  in$n: $name$n" >>"$name"
	done
done
options=()
[ "$1" != program ] || options=(--yes --week 7 --year 2026)
# Inputs are written at the same time, so they print their undo commands in any order.
ddctool "$1" "${chips[@]/#/sim:24c02,file=}" --ledger ledger --station left "${options[@]}" "${@:3}" 2>&1 | sed '/^to undo: /d'
