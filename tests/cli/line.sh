#!/usr/bin/env bash
# line.sh sqlite|postgresql: a PASS is for the monitor on the fixture now, and the records are true.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/database.sh"

recipes=$(realpath "$(dirname "$0")/../../docs/recipes.md")

prepare() {
	new_ledger
	mksample edid 2 >template
	ddctool edit template --physical-address 2.0.0.0 -o second 2>/dev/null
}

program() { expect "$1" program template --ledger "$ledger" --yes "${@:2}"; }
serial_text() { ddctool info "$1" --json | jq -r .identity.serial_text; }

# unit CODE CHIP CHIP [OPTION...]
unit() { program "$1" "sim:24c02,file=$2" "sim:24c02,file=$3" --input second --serials 1-99 --json "${@:4}"; }

# loop ARGUMENT...: starts a station, whose scanner is descriptor 7.
loop() {
	mkfifo scanner
	touch out err
	exec 7<>scanner
	ddctool program template --ledger "$ledger" --serials 1-99 --loop --yes --json "$@" <scanner >out 2>err 7>&- &
	station=$!
	trap 'kill $station 2>/dev/null || true' EXIT
}

socket() { echo "sim:24c02,file=$1,hotplug=1"; }

# plug SOCKET CHIP: moves a cable in one step.
plug() {
	touch "$2"
	ln -sfn "$2" "$1"
}

# said COUNT TEXT, verdicts COUNT
# shellcheck disable=SC2016
said() { await awk -v want="$1" -v text="$2" 'index($0, text) { n++ } END { exit n < want }' err; }
verdicts() { await awk -v want="$1" 'END { exit NR < want }' out; }
verdict() { sed -n "$1p" out >one && json "$2" one; }

test_cables_that_move_one_at_a_time() {
	prepare
	cat >hook <<-'END'
		#!/bin/sh
		echo "$1 $(jq -c .waits_for)" >>events
	END
	chmod +x hook
	plug c1 a1
	plug c2 a2
	loop --input second "$(socket c1)" "$(socket c2)" --hook ./hook --hook-events leaving,gone,end --count 2
	said 1 'remove the unit'
	plug c1 b1
	said 1 'input 2, sim:24c02,file=c2,hotplug=1, is still on the last unit'
	has err 'no longer holds'
	[ ! -s b1 ]
	plug c2 b2
	wait $station
	equal "$(serial_text b1) $(serial_text b2)" '2 2'
	equal "$(xargs <events)" 'before null after null leaving [2] leaving [] gone [] before null after null end []'
}

test_an_old_hook_gets_only_before_and_after() {
	prepare
	cat >hook <<-'END'
		#!/bin/sh
		echo "$1" >>events
	END
	chmod +x hook
	plug c1 a
	loop "$(socket c1)" --hook ./hook --count 2
	said 1 'remove the unit'
	plug c1 b
	wait $station
	equal "$(xargs <events)" 'before after before after'
	program 2 sim:24c02 --serials 1-9 --hook ./hook --hook-events went
	program 2 sim:24c02 --serials 1-9 --hook-events gone
}

test_a_dead_input_fails_its_unit_and_takes_its_label() {
	prepare
	plug c1 a1
	loop --input second "$(socket c1)" "$(socket c2)" --scan --timeout 2
	printf 'A\nB\n' >&7
	said 1 'input 2, sim:24c02,file=c2,hotplug=1, is missing'
	verdicts 1
	verdict 1 '.exit_code == 4 and .reason == "no-chip" and .label == "A"'
	# The cable on the blank chip of the failed unit stays behind.
	plug c2 b2
	said 1 'is still on the last unit'
	sleep 0.5
	[ ! -s b2 ]
	rm c1
	said 2 'waiting for a unit'
	plug c1 b1
	verdicts 2
	equal "$(serial_text b1) $(serial_text b2)" 'B B'
	equal "$(sql "SELECT label, reason FROM attempts WHERE input = 2 AND result = 'fail'")" 'A|no-chip'
}

test_a_chip_that_changes_while_another_is_written_fails() {
	prepare
	plug c1 a1
	plug c2 a2
	{ await test -s a1; sleep 0.5; plug c1 other; } &
	program 9 "$(socket c1),realtime=1" "$(socket c2),realtime=1,write-us=60000" --input second --serials 1-9
	has out '^FAIL .*input 1'
}

test_a_cable_that_stays_on_a_failed_unit_is_seen_by_its_label() {
	prepare
	echo A | unit 5 a1 a2,wp=1 --scan
	json '.error.message | test("unchanged, but the unit was written on input 1") and (test("nothing changed") | not)'
	echo B | unit 7 a1 b2 --scan
	json '.reason == "wrong-label" and (.error.hint | test("new-serial") | not)'
	echo C | unit 9 c1 c2,fault=unplug,at=40 --scan
	echo D | unit 7 d1 c2 --scan
	json '.reason == "cables"'
	[ ! -e b2 ]
	[ ! -e d1 ]
}

test_a_damaged_chip_is_taken_for_the_input_that_it_is_most_like() {
	local chip
	prepare
	echo A | unit 0 a1 a2 --scan
	for chip in a1 a2; do
		cp $chip passed
		poke $chip 40 77
		echo A | unit 7 a2 a1 --scan --reissue
		echo A | unit 0 a1 a2 --scan --reissue
		same $chip passed
	done
}

test_a_half_written_chip_is_named_beside_the_worst() {
	prepare
	unit 9 a1,fault=unplug,at=40 a2,fault=unplug,at=40
	json '.error.message | test("the unit was written on input 2$")'
}

test_a_fixture_that_hangs_gives_up_its_turn_at_the_scanner() {
	prepare
	echo A | exits_with 9 timeout 60 ddctool program template sim:24c02,fault=hang,at=1 sim:24c02,file=b --ledger "$ledger" \
		--scan --loop --count 1 --timeout 2 --yes >out 2>err
	equal "$(serial_text b)" A
}

test_no_hint_ruins_a_good_monitor() {
	prepare
	unit 0 a1 a2
	unit 0 b1 b2
	unit 7 a1 c2
	lacks out new-serial
	unit 7 a1 b2
	lacks out new-serial
	json '.reason == "cables"'
}

test_a_label_goes_to_one_unit_whatever_the_pattern() {
	local pattern n=0
	prepare
	for pattern in '{week}{scan}' '{scan}{serial}'; do
		n=$((n + 1))
		local options=(--scan --serials 1-99 --serial-text "$pattern" --label '^(L[0-9]+)' --json)
		echo L$n | program 0 sim:24c02,file=a$n "${options[@]}" --week 1
		echo L$n | program 7 sim:24c02,file=b "${options[@]}" --week 2
		json '.reason == "label-taken"'
		echo L$n/reprinted | program 7 sim:24c02,file=b "${options[@]}" --week 2
		echo L$n | program 0 sim:24c02,file=a$n "${options[@]}" --week 3 --new-serial
		echo L$n | program 0 sim:24c02,file=a$n "${options[@]}" --week 4 --new-serial
		echo L$n | expect 0 audit --ledger "$ledger" sim:24c02,file=a$n --scan
		echo L$n | program 0 sim:24c02,file=c$n "${options[@]}" --week 5 --reissue
		same a$n c$n
	done
	# Release 1.2 allowed this.
	echo L9 | program 0 sim:24c02,file=d --scan
	sql "UPDATE attempts SET label = 'L1' WHERE label = 'L9'"
	expect 6 audit --ledger "$ledger" sim:24c02,file=d
	has out 'has also passed on'
}

test_a_double_or_stray_scan_shifts_no_label() {
	local n
	prepare
	loop "$(socket c1)" --scan --label '^U[0-9]$'
	printf 'U1\nU1\nU1\n4006381333931\nU2\nU1\nU3\n' >&7
	for n in 1 2 3 4; do
		plug c1 m$n
		said $n 'remove the unit'
		rm c1
		said $((n + 1)) 'waiting for a unit'
	done
	equal "$(serial_text m1) $(serial_text m2) $(serial_text m4)" 'U1 U2 U3'
	verdict 3 '.reason == "serial-taken"'
	has err "'U1' repeats the last label"
	has err 'does not match'
}

test_a_failed_unit_can_be_tried_again_under_its_label() {
	prepare
	mksample spd 4 >m1
	plug c1 m1
	loop "$(socket c1)" --scan --count 2
	echo U1 >&7
	said 1 'remove the unit'
	plug c1 m2
	echo U1 >&7
	said 1 'repeats the last label'
	sleep 1.1
	echo U1 >&7
	verdicts 2
	equal "$(serial_text m2)" U1
}

test_fixtures_take_scans_in_the_order_of_the_targets() {
	prepare
	plug c3 m3
	loop "$(socket c1)" "$(socket c2)" "$(socket c3)" --scan --count 3
	said 1 'c3,hotplug=1: scan the serial'
	plug c2 m2
	plug c1 m1
	said 1 'c1,hotplug=1: scan the serial'
	printf 'A\nB\nC\n' >&7
	wait $station
	equal "$(serial_text m1) $(serial_text m2) $(serial_text m3)" 'A B C'
}

test_on_a_terminal_the_prompt_keeps_its_turn() {
	prepare
	plug c2 m2
	touch seen
	{
		await grep -q 'c2,hotplug=1: scan the serial' seen
		plug c1 m1
		sleep 1
		echo B
		await grep -q 'c1,hotplug=1: scan the serial' seen
		echo A
		await grep -q '2 passed' seen
	} | script -qfec "ddctool program template $(socket c1) $(socket c2) --ledger '$ledger' --scan --loop --count 2 -y" seen >/dev/null
	equal "$(serial_text m1) $(serial_text m2)" 'A B'
}

test_an_audit_wants_a_valid_edid() {
	prepare
	mksample edid 1 >template
	program 0 sim:24lcs21,file=a --serials 1-9 --chip 24lcs21 --keep-fuse
	expect 6 audit --ledger "$ledger" sim:24lcs21,file=a --json
	json '.reason == "invalid-edid" and .product == "DDC2026" and (.error.message | test("audit --keep-fuse"))'
	expect 0 audit --ledger "$ledger" sim:24lcs21,file=a --keep-fuse
	expect 0 lock-fuse sim:24lcs21,file=a --chip 24lcs21 --yes
	expect 0 audit --ledger "$ledger" sim:24lcs21,file=a
}

need_faketime() {
	command -v faketime >/dev/null || skip 'faketime is not installed'
	[[ $(exits_with '0 1' ldd "$(command -v ddctool)" 2>&1) != *'not a dynamic'* ]] || skip 'ddctool runs through a wrapper'
	! grep -q __asan_init "$(command -v ddctool)" || skip 'faketime does not work under ASan'
}

test_half_a_date_gets_a_warning_around_new_year() {
	prepare
	need_faketime
	local run=(ddctool program template sim:24c02 --ledger "$ledger" --serials 1-9 --yes --week 1)
	DONT_FAKE_MONOTONIC=1 faketime 2027-01-01 "${run[@]}" >out 2>err
	has err 'dated week 1 of 2026'
	DONT_FAKE_MONOTONIC=1 faketime 2027-01-01 "${run[@]}" --year 2027 >out 2>err
	lacks err 'dated'
}

test_a_clock_that_was_never_set_is_refused() {
	prepare
	need_faketime
	DONT_FAKE_MONOTONIC=1 exits_with 7 faketime 1970-01-02 \
		ddctool program template sim:24c02,file=a --ledger "$ledger" --serials 1-9 --yes --json >out
	json '.exit_code == 7 and .reason == "clock"'
	[ ! -e a ]
}

test_a_clock_that_is_behind_gets_a_warning() {
	prepare
	program 0 sim:24c02 --serials 1-9 --station one
	sql "UPDATE attempts SET time = '$(date -ud '+2 days' +%FT%TZ)'"
	program 0 sim:24c02 --serials 1-9 --station two
	lacks err clock
	program 0 sim:24c02 --serials 1-9 --station one
	has err 'clock is more than a day behind'
}

test_a_hung_fixture_reports_its_serial() {
	prepare
	program 9 sim:24c02,fault=hang,at=9 --serials 5-9 --timeout 1 --json
	json '.serial == 5 and .reason == "hung" and .product == "DDC2026" and (.time | fromdate > 1.7e9)'
}

test_a_fixture_that_hangs_while_it_waits_for_a_unit_is_given_up() {
	prepare
	program 9 sim:24c02,fault=hang,at=1 --serials 5-9 --loop --timeout 1 --json
	json '.serial == null and .reason == "hung"'
}

test_a_number_that_is_taken_is_named_as_that() {
	prepare
	echo M24-000001 | program 0 sim:24c02 --scan --label '-([0-9]+)' --serial-text 'M24-{scan}'
	echo M27-000001 | program 7 sim:24c02 --scan --label '-([0-9]+)' --serial-text 'M27-{scan}'
	has out 'serial number 1 is already given'
}

test_a_failed_after_hook_is_recorded() {
	prepare
	cat >hook <<-'END'
		#!/bin/sh
		[ "$1" = before ] || [ ! -e down ]
	END
	chmod +x hook
	unit 0 a1 a2 --hook ./hook
	json '.after_hook == "ok" and .reason == null'
	touch down
	unit 0 b1 b2 --hook ./hook
	json '.after_hook == "failed" and (.after_hook_error | test("exit 1"))'
	equal "$(sql "SELECT serial FROM attempts WHERE after_hook LIKE 'failed: %'" | xargs)" '2 2'
}

test_each_refusal_has_its_reason() {
	prepare
	mksample spd 4 >module
	program 0 sim:24c02,file=a --serials 1-1
	program 7 sim:24c02 --serials 1-1 --json
	json '.reason == "range-exhausted"'
	program 7 sim:24c02,file=module --serials 1-9 --json
	json '.reason == "unsafe-chip"'
	program 7 sim:24c02 --serials 1-9 --hook false --json
	json '.reason == "hook"'
	echo x | program 7 sim:24c02 --scan --label y --json
	json '.reason == "bad-scan"'
	mksample edid 2 77 >b
	XDG_STATE_HOME=/dev/full program 7 sim:24c02,file=b --serials 1-9 --json
	json '.reason == "backup"'
}

test_a_label_with_perl_escapes_gets_a_warning() {
	prepare
	echo AB123 | program 0 sim:24c02 --scan --label '([A-Z]+\d*)'
	has err 'warning.*write \[0-9\]'
	echo A.2 | program 0 sim:24c02 --scan --label '(\w\.2)'
	lacks err warning
}

# The recipe as it is written, but for its bus and its ledger.
test_the_recipe_for_a_batch_of_plugs() {
	local command n
	prepare
	eval "$(grep -e '^    ddctool create .* -o plug.bin' "$recipes")" 2>err
	command=$(sed -n 's/^    sudo \(ddctool program \)/\1/p' "$recipes")
	command=${command/\/dev\/i2c-3/$(socket socket)}
	[[ $command != */dev/* ]] || fail "the recipe names another bus: $command"
	eval "exec ${command/plugs.db/\"\$ledger\"} --count 2" >out 2>err &
	station=$!
	trap 'kill $station 2>/dev/null || true' EXIT
	for n in 1 2; do
		said $n 'waiting for a unit'
		cp template socket.new
		mv socket.new socket
		said 1 "$n passed, 0 failed"
		mv socket "plug$n"
	done
	wait $station
	for n in 1 2; do
		expect 0 info "plug$n" --json
		json ".identity | .name == \"Dummy\" and .serial == $n"
	done
}

run_tests_strictly
