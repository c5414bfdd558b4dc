#!/usr/bin/env bash
# What the whole process costs, on this machine. PORTABLE may name the static program.
set -euo pipefail
. "$(dirname "$0")/figures.sh"

enter_scratch
compare 'ddctool read sim:demo against /bin/true' 3 1000 'ddctool read sim:demo' /bin/true
env time -f %M -o peak ddctool read sim:demo >/dev/null
figure '  peak memory in MiB' "$(awk '{ print $1 / 1024 }' peak)" '<=' 5
if [ -n "${PORTABLE:-}" ]; then
	compare 'The portable program against the usual one' 1 1000 "$PORTABLE read sim:demo" 'ddctool read sim:demo'
fi
exit "$missed"
