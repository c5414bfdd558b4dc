#!/usr/bin/env bash
# Each helper of lib.sh fails when it should. The verdicts here rely on none of them.
# shellcheck disable=SC2016
. "$(dirname "$0")/../support/lib.sh"

lib=$(realpath "$(dirname "$0")/../support/lib.sh")

# judge RUNNER TAP-LINE STATUS BODY: a suite with that one test prints the line and exits so.
judge() {
	local status=0
	ONLY='' bash -c ". \"\$0\"
		test_it() { echo text >text; echo other >other; : >void; $4; :; }
		$1" "$lib" >tap 2>&1 || status=$?
	if [ "$status: $(head -n 1 tap)" != "$3: $2" ] || grep -q 'command not found' tap; then
		echo "$1: $4: exit $status: $(cat tap)"
		exit 1
	fi
}

passes() { judge run_tests_strictly 'ok 1 - test_it' 0 "$1"; }
fails() { judge run_tests 'not ok 1 - test_it' 1 "$1"; }

fails_only_strictly() {
	judge run_tests 'ok 1 - test_it' 0 "$1"
	judge run_tests_strictly 'not ok 1 - test_it' 1 "$1"
}

test_exit_codes() {
	passes 'expect 0 --version; expect 2 nonsense'
	fails 'expect 0 nonsense'
	fails 'expect 2 --version'
	passes 'exits_with 1 false; exits_with "0 1" true'
	fails 'exits_with 1 true'
	fails 'exits_with "0 10" false'
}

test_patterns() {
	passes 'has text ^te; lacks text other; lacks void .'
	fails 'has text other'
	fails 'has missing .'
	fails 'has text "("'
	fails_only_strictly 'has text ""'
	fails 'lacks text ^te'
	fails 'lacks missing text'
	fails 'lacks . text'
	fails 'lacks text "("'
	fails 'lacks other text text'
}

test_comparisons() {
	passes 'same text text; same - text <text; differences text other; equal a a; empty ""'
	fails 'same text other'
	fails 'same missing missing'
	fails_only_strictly 'same void void'
	fails 'differences text text'
	fails 'differences text missing'
	fails 'equal a b'
	fails_only_strictly 'equal "" ""'
	fails 'empty a'
}

json_is_judged_by() {
	command -v "$1" >/dev/null || skip "$1 is not installed"
	export JQ=$1
	passes 'echo [1, 2] [3] >out; json ".[] > 0"; json "all and all(. > 0) and all(.[]; . > 0)"'
	passes 'echo false >out; echo true >named; json . named'
	fails 'echo 1 >out; json ". == 2"'
	fails 'echo {} >out; json .absent'
	fails 'echo [1, 2] >out; json ".[] == 2"'
	fails 'echo 1 2 >out; json ". == 2"'
	fails 'echo [] >out; json ".[] == 2"'
	fails 'echo [] [2] >out; json ".[] == 2"'
	fails 'echo 1 2 >out; json "if . == 1 then error else true end"'
	fails 'echo 1 >out; json "no such filter"'
	fails 'echo 1 { >out; json true'
	fails 'json true void'
	fails 'json true missing'
	judge run_tests_strictly 'not ok 1 - test_it' 1 'echo [1, 2] >out; json "all(. == 2)"'
	fails_only_strictly 'echo [] >out; json all'
	fails_only_strictly 'echo [] >out; json "all(false)"'
	fails_only_strictly 'echo [] >out; json "all(.[]; false)"'
}

test_json_with_jq() { json_is_judged_by jq; }
test_json_with_gojq() { json_is_judged_by gojq; }

test_json_asks_one_program() { fails 'echo 1 >out; jq=false; json true'; }

test_actions() {
	passes 'poke text 1 41 42; has text ^tABt$'
	fails 'poke nowhere/file 0 00'
	passes '(limit_files 1; trap "" XFSZ; exits_with 1 head -c 2000 /dev/zero >large)'
	passes 'echo "to undo: touch undone" >err; restore; [ -e undone ]'
	fails ': >err; restore'
	fails 'echo "to undo: false" >err; restore'
	passes 'sleep() { touch later; }; await test -e later'
	fails 'sleep() { :; }; await false'
}

test_a_failure_anywhere_counts() {
	fails false
	fails 'fail why'
	fails 'after_test() { false; }'
	fails_only_strictly 'false | true'
	fails_only_strictly 'equal "$(echo a; false)" a'
	fails_only_strictly 'value=$(false; echo a)'
	fails_only_strictly 'cat <(false)'
	fails_only_strictly '{ fail why; } & wait'
	fails_only_strictly '(fail why) 2>/dev/null || true'
	grep -qx '# why' tap
}

test_skips_and_empty_suites_are_told() {
	judge run_tests 'ok 1 - test_it # SKIP why' 0 'skip why; false'
	judge run_tests 'ok 1 - test_it # SKIP it runs in the suite "whole"' 0 'SAMPLE=1 only_in_whole; false'
	fails 'SAMPLE="" only_in_whole; false'
	judge 'ONLY=other run_tests' "Bail out! no test's name starts with test_other" 1 :
}

run_tests_strictly
