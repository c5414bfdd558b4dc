#!/usr/bin/env bash
# unit.sh BUILD: has systemd check the unit that the guest's override suite made.
set -euo pipefail
build=$(realpath "$1")
unit=$build/guest/ddctool-override-HDMI-A-1.service

tr -d '\r' <"$build/guest/override.out" | sed "s,=/usr/bin/ddctool,=$build/ddctool," >"$unit"
grep -q '^ExecStart=' "$unit"
if complaints=$(systemd-analyze verify "$unit" 2>&1) && [[ $complaints != *ddctool* ]]; then
	echo 'ok 1 - systemd-analyze verifies the unit'
else
	echo "not ok 1 - systemd-analyze: $complaints"
	exit 1
fi
