# shellcheck shell=bash
# Runs each function named test_* in a directory of its own, and reports in TAP.
# ddctool and mksample come from the PATH.

fail() {
	echo "$*" >&2
	exit 1
}

skip() {
	echo "$*" >.skipped
	exit 0
}

# Leaves the rest of a test to the suite "whole".
only_in_whole() { [ -z "${SAMPLE:-}" ] || skip 'it runs in the suite "whole"'; }

# expect CODE ARGUMENT...: runs ddctool, with its output in the files out and err.
expect() {
	local want=$1 got=0
	shift
	ddctool "$@" >out 2>err || got=$?
	[ "$got" = "$want" ] || fail "ddctool $*: exit $got, not $want: $(cat err)"
}

# has FILE PATTERN, lacks FILE PATTERN
has() { grep -qaE -- "$2" "$1" || fail "no '$2' in $1: $(head -c 2000 "$1")"; }
lacks() { ! grep -qaE -- "$2" "$1" || fail "'$2' in $1: $(head -c 2000 "$1")"; }

same() { cmp -s "$1" "$2" || fail "$1 and $2 differ"; }
equal() { [ "$1" = "$2" ] || fail "'$1' is not '$2'"; }

# json CONDITION [FILE]: holds for the JSON in FILE, or else in out.
json() {
	local file=${2:-out}
	# jq 1.6 succeeds on empty input, whatever the condition.
	has "$file" '[^[:space:]]'
	# gojq starts seven times as fast as jq 1.6, which has the last word where it is missing or fails.
	! gojq -e "$1" "$file" >/dev/null 2>&1 || return 0
	jq -e "$1" "$file" >/dev/null || fail "not $1 in: $(head -c 2000 "$file")"
}

# poke FILE OFFSET HEX...
poke() {
	local file=$1 offset=$2
	shift 2
	printf '%b' "$(printf '\\x%s' "$@")" |
		dd of="$file" bs=1 seek=$((offset)) conv=notrunc 2>/dev/null
}

# limit_files KIB. gcov's counts would be cut off too, so they are thrown away.
limit_files() {
	export GCOV_PREFIX=/dev/null GCOV_ERROR_FILE=/dev/null
	ulimit -f "$1"
}

# Runs the restore command that the last write printed.
restore() {
	local command
	command=$(sed -n 's/^to undo: //p' err)
	[ -n "$command" ] || fail "no restore command in: $(cat err)"
	eval "$command" 2>err || fail "$command: $(cat err)"
}

# await COMMAND...: until it succeeds.
await() {
	local tries
	for ((tries = 0; tries < 3000; tries++)); do
		! "$@" >/dev/null 2>&1 || return 0
		sleep 0.02
	done
	fail "never came true: $*"
}

# A suite may define its own.
after_test() { :; }

run_tests() {
	local name count=0 failed=0 root status
	root=$(mktemp -d)
	chmod 755 "$root"
	for name in $(compgen -A function "test_${ONLY:-}"); do
		count=$((count + 1))
		mkdir "$root/$name"
		(
			set -eE
			trap 'echo "line $LINENO: $BASH_COMMAND" >&2' ERR
			cd "$root/$name"
			export XDG_STATE_HOME=$PWD/state XDG_DATA_HOME=$PWD/data XDG_DATA_DIRS=$PWD/data SUDO_USER=''
			unset SUDO_UID
			"$name"
			after_test "$name"
		) >"$root/log" 2>&1 </dev/null
		status=$?
		if [ "$status" != 0 ]; then
			failed=1
			echo "not ok $count - $name"
		elif [ -e "$root/$name/.skipped" ]; then
			echo "ok $count - $name # SKIP $(cat "$root/$name/.skipped")"
		else
			echo "ok $count - $name"
		fi
		sed 's/^/# /' "$root/log"
	done
	if [ "$count" = 0 ]; then
		echo "Bail out! no test's name starts with test_${ONLY:-}"
		failed=1
	fi
	echo "1..$count"
	rm -rf "$root"
	return "$failed"
}
