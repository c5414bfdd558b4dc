#!/usr/bin/env bash
# examples.sh PAGE: prints each command of a Markdown or man page that needs no hardware, ended by a NUL.
set -euo pipefail

# Without -r, read joins lines that end in a backslash.
# shellcheck disable=SC2162
sed 's/\\f[BIR]//g; s/\\-/-/g; s/\\(aq/'\''/g; s/\\e/\\/g' "$1" | while read line; do
	line=${line/sudo ddctool read \/dev\/i2c-3/ddctool read sim:demo}
	[[ $line = '$ '* && ! $line =~ /dev/i2c|gpio:|HDMI-|diagnose|xrandr|sudo|git\ clone|pack\ EDID ]] || continue
	if [[ $line = *"<<'END'" ]]; then
		while [[ $line != *$'\nEND' ]] && IFS= read -r more; do line+=$'\n'$more; done
	fi
	printf '%s\0' "${line:2}"
done
