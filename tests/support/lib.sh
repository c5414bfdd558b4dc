# shellcheck shell=bash
# Runs each function named test_* in a directory of its own, and reports in TAP.
# ddctool and mksample come from the PATH.

# gojq starts seven times as fast as jq 1.6. Filters must be valid in both: JQ=jq tries the other.
jq=${JQ:-$(command -v gojq || echo jq)}
# See run_tests_strictly.
strict_checks='' failure_log=/dev/null

complain() {
	echo "$*" >>"$failure_log"
	echo "$*" >&2
}

fail() {
	complain "$*"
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

# exits_with 'CODE...' COMMAND...: it ends with one of these codes. For a program, since set -e is off in it.
exits_with() {
	local got=0
	"${@:2}" || got=$?
	[[ " $1 " = *" $got "* ]] || fail "${*:2}: exit $got, not ${1// / or }"
}

# has FILE PATTERN
has() {
	[ -z "$strict_checks" ] || [ -n "$2" ] || fail "an empty pattern for $1"
	grep -qaE -- "$2" "$1" || fail "no '$2' in $1: $(head -c 2000 "$1")"
}

# lacks FILE PATTERN
lacks() {
	local status=0
	[ $# = 2 ] || fail "lacks takes one file and one pattern, not: $*"
	grep -qaE -- "$2" "$1" || status=$?
	[ $status != 0 ] || fail "'$2' in $1: $(head -c 2000 "$1")"
	[ $status = 1 ] || fail "cannot search $1 for '$2'"
}

same() {
	cmp -s "$1" "$2" || fail "$1 and $2 differ"
	[ -z "$strict_checks" ] || [ -s "$2" ] || fail "$1 and $2 are both empty"
}

# differences FILE FILE: prints a line for each byte that differs. Both exist, and are not the same.
differences() { exits_with 1 cmp -l "$1" "$2"; }

equal() {
	[ "$1" = "$2" ] || fail "'$1' is not '$2'"
	[ -z "$strict_checks" ] || [ -n "$1" ] || fail 'both values are empty'
}

empty() { [ -z "$1" ] || fail "'$1' is not empty"; }

# json CONDITION [FILE]: holds for the JSON in FILE, or else in out. There must be a document, each
# document must give a value, and no value may be false or null.
json() {
	local file=${2:-out} definitions=''
	[ -z "$strict_checks" ] || definitions='
		def all(values; test): [values | test] | if . == [] then error("all() of an empty list") else all end;
		def all(test): all(.[]; test);
		def all: all(.);'
	"$jq" -es "def holds: length > 0 and all; $definitions map([$1] | holds) | holds" "$file" >/dev/null ||
		fail "not $1 in: $(head -c 2000 "$file")"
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
	local name count=0 failed=0 root status unseen
	root=$(mktemp -d)
	chmod 755 "$root"
	for name in $(compgen -A function "test_${ONLY:-}"); do
		count=$((count + 1))
		mkdir "$root/$name"
		[ -z "$strict_checks" ] || failure_log=$root/$name.failures
		(
			set -eE
			trap 'complain "line $LINENO: $BASH_COMMAND"' ERR
			cd "$root/$name"
			export XDG_STATE_HOME=$PWD/state XDG_DATA_HOME=$PWD/data XDG_DATA_DIRS=$PWD/data SUDO_USER=''
			unset SUDO_UID
			"$name"
			after_test "$name"
		) >"$root/log" 2>&1 </dev/null
		status=$?
		if [ -s "$failure_log" ]; then
			status=1
			# The test may have redirected its standard error.
			unseen=$(grep -avxFf "$root/log" "$failure_log") && echo "$unseen" >>"$root/log"
		fi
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

# As run_tests, but a test also fails for
# - a failure in any part of a pipeline, in $(...), in <(...) or in the background;
# - a check of nothing: two empty values or files, an empty pattern, or all() of an empty list.
run_tests_strictly() {
	set -o pipefail
	shopt -s inherit_errexit
	strict_checks=1
	run_tests
}
