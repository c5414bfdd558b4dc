#!/usr/bin/env bash
# coverage.sh BUILD: runs the tests of a build with gcov, and prints the share of lines that they run.
# Each suite's own counts stay in BUILD/counts, for mutants.py. BUILD/lines.txt lists the lines missed.
set -euo pipefail
top=$(realpath "$(dirname "$0")/../..")

# As meson's wrapper: coverage.sh --counted FOLDER PROGRAM [ARGUMENT]
if [ "$1" = --counted ]; then
	GCOV_PREFIX=$2/${3##*/}-$(basename -- "${4:-}") exec "${@:3}"
fi

build=$(realpath "$1")
counts=$build/counts
status=0
rm -rf "$counts"
meson test -C "$build" --print-errorlogs --wrapper "'$(realpath "$0")' --counted '$counts'" || status=1

sum=$(mktemp -d)
trap 'rm -rf "$sum"' EXIT
for suite in "$counts"/*"$build"; do
	if [ -d "$sum/so-far" ]; then
		gcov-tool merge "$sum/so-far" "$suite" -o "$sum/next" >/dev/null
		rm -r "$sum/so-far"
		mv "$sum/next" "$sum/so-far"
	else
		cp -r "$suite" "$sum/so-far"
	fi
done
find "$build" -path "$counts" -prune -o -name '*.gcda' -exec rm {} +
cp -r "$sum/so-far/." "$build"
gcovr -j "$(nproc)" --root "$top" --filter "$top/src/" --object-directory "$build" --txt "$build/lines.txt" \
	--csv "$sum/lines.csv" "$build/src" "$build/ddctool.p"

# Most of transport needs a kernel, which the guest's suites have.
awk -F , '
	function show(name, floor,    share) {
		share = 100 * run[name] / lines[name]
		printf "%-12s %6d of %6d  %5.1f %%%s\n", name, run[name], lines[name], share, share < floor ? "  below " floor : ""
		failed += share < floor
	}
	NR > 1 {
		split($1, path, "/")
		if (!(path[2] in lines))
			folders[++count] = path[2]
		lines[path[2]] += $2; run[path[2]] += $3; lines["all"] += $2; run["all"] += $3
	}
	END {
		if (!lines["all"]) {
			print "no line was counted"
			exit 1
		}
		for (n = 1; n <= count; n++)
			show(folders[n], folders[n] == "transport" ? 0 : 80)
		show("all", 90)
		exit failed > 0
	}' "$sum/lines.csv" || status=1
exit $status
