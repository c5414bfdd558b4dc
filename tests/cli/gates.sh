#!/usr/bin/env bash
# gates.sh sqlite|postgresql: a station's ledger and bench stay its own, and the audit decides what ships.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/database.sh"

prepare() {
	new_ledger
	ddctool create --port vga --add-mode 1920x1080@60 -o vga 2>err
	ddctool create --port hdmi --add-mode 1920x1080@60 -o hdmi 2>err
	ddctool edit hdmi --name Next -o next 2>err
}

# job NAME INPUTS [LINE...]: NAME.yaml, for the revision NAME.
job() {
	printf '%s\n' 'ddctool_job: 1' 'product: M' "revision: $1" "ledger: '$ledger'" 'serials: 1-99' 'yes: true' \
		"inputs: {$2}" "${@:3}" >"$1.yaml"
}

chip() { echo "sim:24c02,file=$1"; }
socket() { echo "sim:24c02,file=$1,hotplug=1"; }
program() { expect "$1" program vga --ledger "$ledger" --serials 1-99 --yes "${@:2}"; }
shipped() { equal "$(ddctool ledger export "$ledger" --result shipped -f json | jq -c 'map(.serial) | unique')" "[$1]"; }

# loop ARGUMENT...: starts a station, whose scanner is descriptor 7.
loop() {
	rm -f scanner
	mkfifo scanner
	: >loop.out
	: >loop.err
	exec 7<>scanner
	ddctool program vga --ledger "$ledger" --serials 1-99 --loop --yes "$@" <scanner >loop.out 2>loop.err 7>&- &
	station=$!
	trap 'kill $station 2>/dev/null || true' EXIT
}

# said COUNT TEXT
# shellcheck disable=SC2016
said() { await awk -v want="$1" -v text="$2" 'index($0, text) { n++ } END { exit n < want }' loop.err; }

ends_with() {
	local status=0
	wait "$station" || status=$?
	equal $status "$1"
}

# pass_one COUNT: the loop on the socket s takes its COUNT-th unit.
pass_one() {
	touch s
	said "$1" 'remove the unit'
	rm s
	said $(($1 + 1)) 'waiting for a unit'
}

roll_back() { sql 'DELETE FROM attempts WHERE serial = 2; DELETE FROM serials WHERE serial = 2'; }
replace_the_row() { sql "UPDATE attempts SET station = 'other' WHERE serial = 2"; }
drop_the_tables() { sql 'DROP TABLE attempts; DROP TABLE ledger_schema'; }
remove() { rm "$ledger"; }
copy_over() { cp backup "$ledger"; }
move_over() { mv backup "$ledger"; }
overwrite() { cp vga "$ledger"; }

test_a_ledger_that_is_lost_between_units() {
	local mishap mishaps=(roll_back replace_the_row drop_the_tables)
	[ "$database" != sqlite ] || mishaps+=(remove copy_over move_over overwrite)
	for mishap in "${mishaps[@]}"; do
		prepare
		rm -f s
		loop "$(socket s)" --unattended
		pass_one 1
		[ "$database" != sqlite ] || sqlite3 "$ledger" '.backup backup'
		pass_one 2
		$mishap
		touch s
		ends_with 7
		has loop.err 'removed, replaced or rolled back'
		equal "$(cut -c 1-4 loop.out | xargs) $(wc -c <s)" 'PASS PASS FAIL 0'
	done
}

test_a_ledger_that_is_lost_during_a_write() {
	prepare
	{
		await test -s a
		sql 'DELETE FROM attempts'
	} &
	program 7 "$(chip a),realtime=1,write-us=60000"
	has out '^FAIL .*the chip is programmed, but .*last row'
}

test_a_whole_copy_is_the_same_ledger() {
	[ "$database" = sqlite ] || skip 'it has no file'
	prepare
	loop "$(socket s)" --count 2
	pass_one 1
	cp "$ledger" copy
	mv copy "$ledger"
	touch s
	ends_with 0
	shipped 1,2
}

test_one_loop_has_a_bench() {
	prepare
	loop "$(socket s)" "$(chip t)"
	said 1 'remove the unit'
	ln -s t link
	program 4 "$(chip link)" --loop
	has err 'another station'
	expect 4 audit --ledger "$ledger" "$(socket "$PWD/s")" --loop
	expect 0 read "$(chip t)"
	program 0 "$(chip u)" --loop --count 1
	kill $station
	ends_with 0
	program 0 "$(chip t)" --loop --count 1
}

test_a_fail_stays_while_no_cable_moves() {
	prepare
	touch a
	loop --input hdmi "$(socket a)" "$(socket b)" --timeout 1
	said 1 'remove the unit'
	sleep 0.5
	lacks loop.err 'no longer holds'
	rm a
	said 2 'waiting for a unit'
}

test_a_lifted_unit_takes_no_label() {
	prepare
	touch a b
	loop "$(socket a)" "$(socket b)" --scan
	said 1 'file=a,hotplug=1: scan the serial'
	rm a
	echo 7 >&7
	said 1 'remove the unit'
	has loop.out '^PASS sim:24c02,file=b,hotplug=1 serial=7 '
}

test_a_late_label_goes_to_no_other_unit() {
	prepare
	touch a
	loop "$(socket a)" --scan --count 1
	said 1 'scan the serial'
	rm a
	said 2 'waiting for a unit'
	echo 7 >&7
	touch a
	said 2 'scan the serial'
	has loop.err 'a scan came after its unit had gone'
	echo 8 >&7
	ends_with 0
	shipped 8
}

test_the_audit_wants_the_protection_that_the_job_does() {
	prepare
	job B 'vga: vga' 'check_protection: true'
	expect 6 program --job B.yaml "$(chip a)"
	program 0 "$(chip a)" --json
	json .was_writable
	has err 'an earlier check found this chip writable'
	shipped 1
	expect 6 audit --job B.yaml "$(chip a)" --record --json
	json '.reason == "writable"'
	shipped ''
	expect 0 program --job B.yaml "$(chip a),wp=1"
	expect 0 audit --job B.yaml "$(chip a)"
	shipped 1
	program 0 "$(chip b)"
	expect 6 audit --job B.yaml "$(chip b)" --json
	json '.reason == "protection-unproven"'
}

test_a_failed_audit_unlists_only_for_wrong_chips() {
	local each
	prepare
	job B 'vga: vga, hdmi: hdmi'
	job C 'vga: vga, hdmi: next'
	audit() { expect "$1" audit --job B.yaml --record "$(chip "$2")" "$(chip "$3")" "${@:4}"; }
	expect 0 program --job B.yaml "$(chip a1)" "$(chip a2)"
	expect 0 program --job B.yaml "$(chip b1)" "$(chip b2)"
	cp b2 damaged
	poke damaged 0x20 00
	audit 6 a2 a1
	audit 6 a1 b2
	audit 6 a1 damaged
	echo 2 | audit 6 a1 a2 --scan
	audit 6 a1 a2 --job C.yaml
	expect 6 audit --ledger "$ledger" --record "$(chip a1)"
	shipped 1,2
	echo 'check_protection: true' >checks.yaml
	for each in 'b1 damaged' 'b1 erased' 'erased b2'; do
		audit 6 "${each% *}" "${each#* }" --job checks.yaml
		shipped 1
		audit 0 b1 b2
		shipped 1,2
	done
	program 0 "$(chip c)"
	ddctool edit "$(chip c)" --name Altered -o altered 2>err
	cp c damaged
	poke damaged 0x20 00
	for each in altered damaged; do
		expect 6 audit --ledger "$ledger" --record "$(chip $each)"
		shipped 1,2
		program 0 "$(chip c)"
		shipped 1,2,3
	done
}

test_an_unlocked_unit_is_called_so() {
	prepare
	job B 'vga: {template: vga, chip: 24lcs21}' 'keep_fuse: true' 'week: 1' 'year: 2026'
	echo 'keep_fuse: false' >final.yaml
	expect 0 program --job B.yaml sim:24lcs21,file=a
	expect 0 audit --job B.yaml sim:24lcs21,file=a
	has out '^PASS .*\(not locked yet\)$'
	expect 6 audit --job B.yaml --job final.yaml sim:24lcs21,file=a
	echo 'set_fuse: true' >lock.yaml
	expect 6 audit --job B.yaml --job lock.yaml sim:24lcs21,file=a
	expect 0 lock-fuse sim:24lcs21,file=a --chip 24lcs21 --yes
	expect 0 audit --job B.yaml sim:24lcs21,file=a --json
	json '.not_locked == false'
}

test_a_checksum_of_ff_does_not_show_a_lock() {
	local sum
	prepare
	job B 'vga: {template: vga, chip: 24lcs21}' 'keep_fuse: true' 'week: 1' 'year: 2026'
	echo 'keep_fuse: false' >final.yaml
	expect 0 program --job B.yaml sim:24lcs21,file=a --serials 256-256
	sum=$(od -An -v -tu1 -N127 a | tr -s ' ' '\n' | awk '{ sum += $1 } END { print sum }')
	# The serial's low byte makes up the difference.
	sum=$((256 + (257 - sum % 256) % 256))
	expect 0 program --job B.yaml sim:24lcs21,file=b --serials $sum-$sum
	expect 0 audit --job B.yaml --job final.yaml sim:24lcs21,file=b
	has out '^PASS .*lock unknown'
	expect 0 audit --job B.yaml --job final.yaml sim:24lcs21,file=b --json
	json '.lock_unknown'
}

test_a_replaced_revision_is_older_whatever_came_first() {
	prepare
	job B 'hdmi: hdmi'
	job C 'hdmi: next'
	expect 0 program --job C.yaml "$(chip a)"
	expect 0 program --job B.yaml "$(chip a)"
	expect 7 program --job C.yaml "$(chip a)"
	: >loop.err
	ddctool program --job B.yaml --loop --unattended "$(socket s)" >loop.out 2>loop.err &
	station=$!
	said 1 'waiting for a unit'
	echo 'replaces: [A, B]' >>C.yaml
	expect 0 program --job C.yaml "$(chip a)" --dry-run
	expect 0 program --job C.yaml "$(chip a)"
	touch s
	ends_with 7
	expect 7 program --job B.yaml "$(chip blank)" --json
	json '.reason == "downgrade"'
	expect 7 program --job B.yaml "$(chip blank)" --dry-run
	expect 0 program --job B.yaml "$(chip a)" --downgrade
	expect 0 audit --job B.yaml "$(chip a)"
	equal "$(sql 'SELECT version FROM ledger_schema')" 3
	echo 'replaces: B' >>B.yaml
	expect 2 program --job B.yaml "$(chip a)"
}

test_inputs_in_another_order() {
	prepare
	job B 'vga: vga, hdmi: hdmi'
	job C 'hdmi: next, vga: vga'
	job D 'hdmi: next'
	expect 0 program --job B.yaml "$(chip v)" "$(chip h)"
	expect 7 program --job C.yaml "$(chip v)" "$(chip h)"
	expect 0 program --job C.yaml "$(chip h)" "$(chip v)"
	expect 0 audit --job C.yaml "$(chip h)" "$(chip v)"
	expect 6 audit --job C.yaml "$(chip v)" "$(chip h)"
	has out swapped
	expect 7 program --job D.yaml "$(chip v)"
	expect 0 program --job D.yaml "$(chip h)"
	expect 0 audit --job D.yaml "$(chip h)"
	echo 1 | expect 0 program --job D.yaml "$(chip new)" --scan --reissue
	expect 0 ledger export "$ledger" --result shipped -f json
	jq -e 'map([.input, .input_name, .result]) == [[2, "hdmi", "reissue"]]' out >/dev/null
}

test_an_input_that_gets_the_template_of_another() {
	local each name first second
	prepare
	job A 'p: hdmi, q: next'
	job B 'p: next, q: hdmi'
	job C 'q: next, p: next'
	job D 'p: vga, q: next'
	for each in 'A a b' 'B a b' 'C b a' 'D a b'; do
		read -r name first second <<<"$each"
		expect 0 program --job "$name.yaml" "$(chip "$first")" "$(chip "$second")"
		expect 0 audit --job "$name.yaml" "$(chip "$first")" "$(chip "$second")"
		[ "$name" = C ] || expect 7 program --job "$name.yaml" "$(chip "$second")" "$(chip "$first")"
	done
	expect 0 ledger export "$ledger" --result shipped -f json
	jq -e 'map([.input, .input_name]) == [[1, "p"], [2, "q"]]' out >/dev/null
}

test_a_number_whose_text_was_scanned_is_skipped() {
	prepare
	echo S3 | expect 0 program vga --ledger "$ledger" --yes --scan "$(chip a)"
	echo 2 | program 0 --scan --serial-text 'S{serial}' "$(chip b)"
	has err 'any barcode becomes the serial'
	program 0 --serials 1-3 --serial-text 'S{serial}' "$(chip c)"
	has out ' serial=1 '
	program 7 --serials 1-3 --serial-text 'S{serial}' "$(chip d)"
	has out exhausted
	program 0 --serial-text 'S{serial}' "$(chip d)"
	has out ' serial=4 '
}

test_a_dry_run_finds_what_would_fail_every_unit() {
	prepare
	job B 'vga: vga' 'label: "^SN(.*)"' 'count: 5'
	expect 0 program --job B.yaml "$(chip a)" --dry-run --hook true
	expect 7 program --job B.yaml "$(chip a)" --dry-run --hook ./missing
	printf '#!/bin/sh\r\nexit 0\r\n' >windows
	chmod +x windows
	expect 7 program --job B.yaml "$(chip a)" --dry-run --hook ./windows
	has err 'Windows line ends'
	sed -i 's/\r//' windows
	expect 0 program --job B.yaml "$(chip a)" --dry-run --hook ./windows
	expect 7 program --job B.yaml "$(chip a)" --dry-run --hook no-such-program
	expect 2 program --job B.yaml "$(chip a),wp=gpio" --dry-run
	expect 2 program --job B.yaml "$(chip a)" --dry-run --ddc1
	echo SN5 | expect 0 program --job B.yaml "$(chip a)" --scan
	expect 0 audit --job B.yaml "$(chip a)"
	expect 2 audit --job B.yaml "$(chip a)" --label x
}

test_targets_by_station_and_a_night_shift() {
	prepare
	program 0 sim:24c02 --station one
	program 0 sim:24c02 --station two
	expect 0 ledger list "$ledger" --by target --json
	json '.groups | map([.station, .target, .pass]) == [["one", "sim:24c02", 1], ["two", "sim:24c02", 1]]'
	sql "UPDATE attempts SET time = '$(date -ud yesterday +%F)T23:00:00Z' WHERE station = 'one';
		UPDATE attempts SET time = '$(date -ud yesterday +%F)T21:00:00Z' WHERE station = 'two'"
	expect 0 ledger list "$ledger" --since 22:00 --until 06:00 --json
	json '[.attempts[].station] == ["one"]'
}

test_the_ledger_of_a_job_is_beside_it() {
	[ "$database" = sqlite ] || skip 'it has no file'
	prepare
	mkdir m
	cp vga m
	ledger=line=2.db job B 'vga: vga'
	ledger='~' job C 'vga: vga'
	mv ./?.yaml m
	expect 0 program --job m/B.yaml sim:24c02
	mv m/line=2.db .
	expect 0 program --job m/B.yaml sim:24c02
	has out ' serial=2 '
	has err 'warning: the ledger .*working folder'
	expect 2 program --job m/C.yaml sim:24c02
	mv line=2.db 'm/~'
	expect 0 program --job m/C.yaml sim:24c02
	has out ' serial=3 '
}

test_endless_input() {
	prepare
	head -c 250000 /dev/zero | tr '\0' '[' >deep.yaml
	expect 2 program --job deep.yaml
	has err 'nested too deeply'
	head -c 300000 /dev/zero | tr '\0' '#' >large.yaml
	expect 2 program --job large.yaml
	has err '256 KiB'
	touch s
	: >loop.err
	ddctool program vga --ledger "$ledger" --yes --scan --loop "$(socket s)" </dev/zero 2>loop.err &
	station=$!
	said 1 'scan the serial'
	kill $station
	ends_with 0
}

run_tests_strictly
