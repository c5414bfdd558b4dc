# shellcheck shell=bash disable=SC2034
# Prints a benchmark's figures against their targets. $missed is 1 once one is not met.
missed=0

# On the build's own disk, since /tmp may be memory, where a sync costs nothing.
enter_scratch() {
	scratch=$(dirname "$(command -v ddctool)")/bench
	rm -rf "$scratch"
	mkdir "$scratch"
	cd "$scratch" || exit
	export XDG_STATE_HOME=$scratch
}

# figure TEXT VALUE '<='|'>=' TARGET
figure() {
	local verdict=met
	# awk would take a word, such as null, for 0.
	if [[ ! $2 =~ ^[0-9.]+(e[-+]?[0-9]+)?$ ]] || ! awk "BEGIN { exit !($2 $3 $4) }"; then
		verdict=MISSED
		missed=1
	fi
	printf '%s: %.3f (target %s %s: %s)\n' "$1" "$2" "$3" "$4" $verdict
}

# compare TEXT MAX RUNS COMMAND REFERENCE: the ratio of their median times.
compare() {
	local medians
	hyperfine -N --warmup 5 --runs "$3" --export-json times.json "$4" "$5" >/dev/null 2>&1
	read -ra medians < <(jq -r '[.results[].median * 1000] | "\(.[0]) \(.[1]) \(.[0] / .[1])"' times.json)
	figure "$(printf '%s, %.1f ms / %.1f ms' "$1" "${medians[0]}" "${medians[1]}")" "${medians[2]}" '<=' "$2"
}
