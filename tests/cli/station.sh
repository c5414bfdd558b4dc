#!/usr/bin/env bash
# station.sh sqlite|postgresql: program and ledger. Both databases get the same cases.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/database.sh"

prepare() {
	new_ledger
	mksample edid "${1:-2}" >template
}

# program CODE ARGUMENT...
program() { expect "$1" program template --ledger "$ledger" --yes "${@:2}"; }
identity() { ddctool info "$1" --json | jq -r '.identity | "\(.serial) \(.serial_text)"'; }

test_each_unit_gets_its_own_serial_and_todays_date() {
	prepare
	program 0 sim:24c02,file=a sim:24c02,file=b --serials 41-99 --serial-text 'MN{year}{week}{serial:06}'
	equal "$(grep -c '^PASS sim:24c02,file=[ab] serial=4[12] ' out)" 2
	equal "$({ identity a; identity b; } | sort | xargs)" \
		"41 MN$(date +%g%V)000041 42 MN$(date +%g%V)000042"
	expect 0 info a --json
	json ".identity | .year == $(date +%G) and .week == $(date +%-V)"
	expect 0 ledger export "$ledger" --format json --serial "$(identity a | cut -d' ' -f2)"
	json "length == 1 and (.[0] | .result == \"pass\" and .target == \"sim:24c02,file=a\" and
		.template_sha256 == \"$(sha256sum <template | cut -c1-64)\" and .bytes_before == \"f\" * 512 and
		.bytes_after == \"$(od -An -v -tx1 a | tr -d ' \n')\" and .duration_ms >= 0)"
}

test_a_bad_fixture_does_not_disturb_the_rest() {
	prepare
	mksample spd 4 >module
	program 9 sim:24c02,file=a sim:24c02,wp=1 sim:24c02,file=module sim:24c02,absent=1 \
		sim:24c02,fault=hang,at=9 --serials 1-9 --timeout 3 --json
	equal "$(jq -r .exit_code out | sort | xargs)" '0 4 5 7 9'
	expect 0 ledger list "$ledger" --json
	json '.pass == 1 and .fail == 3 and .interrupted == 1 and .yield == 0.2'
	json '[.attempts[].serial | numbers] | sort == [1, 2, 3]'
}

test_mistakes_stop_before_any_write() {
	prepare
	ln -s . here
	program 7 sim:24c02,file=a sim:st24lc21,file=here/a --serials 1-9
	program 7 3 /dev/i2c-3 --serials 1-9
	program 2 sim:24c02,file=a
	program 2 sim:24c02,file=a --serials 9-1
	program 2 sim:24c02,file=a --serials 1-9 --serial-text SAME
	program 2 sim:24c02,file=a --serials 1-9 --serial-text '{serial}{hour}'
	program 2 sim:24c02,file=a --serials 1-99999 --serial-text 'ABCDEFGHI{serial}'
	program 7 sim:24c02,file=a --serials 1-9 --chip st24lc21
	expect 7 program template sim:24c02,file=a --ledger "$ledger" --serials 1-9
	ledger=${ledger/ledger_/nowhere/}
	program 4 sim:24c02,file=a --serials 1-9
	[ ! -e a ]
}

test_a_range_is_used_up_to_its_last_gap() {
	prepare
	program 0 sim:24c02,file=a --serials 3-3
	program 0 sim:24c02,file=b sim:24c02,file=c --serials 1-3
	program 7 sim:24c02,file=d --serials 1-3
	has out exhausted
	[ ! -e d ]
	program 0 sim:24c02,file=d --serials 4294967295-4294967295
	equal "$(identity d)" '4294967295 4294967295'
}

test_a_unit_that_has_passed_keeps_its_serial() {
	prepare
	program 0 sim:24c02,file=a --serials 1-9 --year 2020
	program 0 sim:24c02,file=a --serials 1-9 --json
	json '.known and .serial == 1 and .write_cycles == 0'
	ddctool edit template --name Revised -o template
	program 0 sim:24c02,file=a --serials 1-9
	expect 0 info a --json
	json '.identity | .name == "Revised" and .serial == 1 and .year == 2020'
	program 0 sim:24c02,file=a --serials 1-9 --new-serial
	equal "$(identity a)" '2 2'
}

test_scans() {
	prepare
	printf '\xef\xbb\xbf0042\r\n\r\nAB-7\r\n' | program 0 sim:24c02,file=a sim:24c02,file=b --scan
	equal "$(identity a), $(identity b)" '42 0042, 0 AB-7'
	echo 42 | program 7 sim:24c02,file=c --scan
	has out 'already given'
	echo AB-7 | program 0 sim:24c02,file=b --scan
	echo AB-8 | program 7 sim:24c02,file=b --scan
	echo 100 | program 7 sim:24c02,file=c --scan --serials 1-99
	echo 12345678901234 | program 7 sim:24c02,file=c --scan
	printf 'a\e[2Jb\n' | program 7 sim:24c02,file=c --scan
	lacks out $'\e'
	program 7 sim:24c02,file=c --scan </dev/null
	[ ! -e c ]
}

test_a_label_is_free_again_only_if_no_chip_can_have_it() {
	prepare
	echo L1 | program 5 sim:24c02,file=a,wp=1 --scan
	echo L1 | program 0 sim:24c02,file=a --scan
	echo L2 | program 9 sim:24c02,file=b,fault=unplug,at=20 --scan
	echo L2 | program 7 sim:24c02,file=c --scan
}

test_scanned_text_stays_text() {
	prepare
	printf '%s\n' '=1+1' "a\"b,');--" | program 0 sim:24c02,file=a sim:24c02,file=b --scan --station $'\xff\n@x'
	expect 0 ledger export "$ledger"
	equal "$(wc -l <out)" 3
	has out ",\"'=1\+1\","
	has out ",\"a\"\"b,'\);--\","
	expect 0 ledger export "$ledger" --json --serial "a\"b,');--"
	json '.attempts | length == 1'
}

test_filters() {
	prepare
	program 1 sim:24c02 sim:24c02,wp=1 --serials 1-9
	expect 0 ledger list "$ledger" --date "$(date -u +%F)"
	has out '^1 passed, 1 failed.*yield 50.0 %'
	expect 0 ledger list "$ledger" --result fail --since 2020-02-29 --json
	json '[.attempts[].exit_code] == [5]'
	expect 0 ledger export "$ledger" --until 2020-01-01 --format json
	json '. == []'
	expect 2 ledger list "$ledger" --since 2021-02-29
	expect 2 ledger list "$ledger" --result good
}

test_a_newer_schema_is_refused_untouched() {
	prepare
	expect 4 ledger list "$ledger"
	program 0 sim:24c02 --serials 1-9
	sql 'UPDATE ledger_schema SET version = 4'
	[ ! -f "$ledger" ] || cp "$ledger" before
	program 7 sim:24c02,file=a --serials 1-9
	expect 7 ledger list "$ledger"
	equal "$(sql 'SELECT count(*) FROM attempts')" 1
	[ ! -f "$ledger" ] || same "$ledger" before
}

# restore_ledger VERSION
restore_ledger() {
	local id='integer PRIMARY KEY'
	[ "$database" = sqlite ] || id='bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY'
	new_ledger
	sql "$(sed "s/@ID@/$id/" "$stored/ledger-$1.sql")"
}

test_stored_ledgers_open_whole() {
	local version
	prepare
	for version in 1 2 3; do
		restore_ledger $version
		expect 0 ledger export "$ledger"
		has out '^id,time,station,target,chip,serial,serial_text,result,exit_code,duration_ms,message,template_sha256,bytes_before,bytes_after,product,'
		mv out before
		equal "$(sql 'SELECT version FROM ledger_schema')" $version
		program 0 sim:24c02 --serials 7-9
		equal "$(sql 'SELECT version FROM ledger_schema')" 3
		expect 0 ledger export "$ledger"
		head -n 2 out | cmp - before
		expect 0 ledger export "$ledger" --format json
		json 'map(.serial) == [7, 8] and .[0].serial_text == "OLD7" and .[0].bytes_after == "00ff"'
	done
}

# A column that is in the way stops it after its first steps.
test_a_migration_is_all_or_nothing() {
	prepare
	restore_ledger 1
	sql 'ALTER TABLE attempts ADD COLUMN label text'
	program 4 sim:24c02,file=a --serials 7-9
	equal "$(sql 'SELECT version FROM ledger_schema')" 1
	sql 'ALTER TABLE attempts DROP COLUMN label'
	program 0 sim:24c02,file=a --serials 7-9
	has err migrated
}

# Killed at its first write to the database, then at its second, and so on until it gets through.
test_a_migration_survives_a_kill() {
	local call=pwrite64 kills=0
	strace -o /dev/null true || skip 'strace cannot run'
	[ "$database" = sqlite ] || call=sendto
	prepare
	restore_ledger 1
	ddctool ledger export "$ledger" >before
	while [ "$(sql 'SELECT version FROM ledger_schema')" = 1 ]; do
		equal "$(sql 'SELECT * FROM attempts' | tr -cd '|' | wc -c)" 14
		kills=$((kills + 1))
		exits_with 137 strace -f -o /dev/null -e inject=$call:signal=KILL:when=$kills \
			ddctool program template sim:24c02 --ledger "$ledger" --serials 7-9 --yes >out 2>err
		ddctool ledger export "$ledger" | sed -n 1,2p | cmp - before
	done
	[ $kills -gt 3 ] || fail "only $kills kills"
	echo "$kills kills"
	program 0 sim:24c02 --serials 7-9
}

test_one_who_may_only_read_can_list() {
	local version reader
	[ "$(id -u)" = 0 ] || skip 'it takes root to be someone else'
	prepare
	cp "$(command -v ddctool)" .
	for version in 1 2; do
		restore_ledger 1
		[ $version = 1 ] || program 0 sim:24c02 --serials 1-1
		reader=$ledger
		if [ "$database" = sqlite ]; then
			sql 'PRAGMA journal_mode = WAL' >/dev/null
		else
			sql "CREATE ROLE reader$version LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader$version"
			reader=${ledger/test@/reader$version@}
		fi
		as_postgres "$PWD/ddctool" ledger list "$reader" >out
		has out "^$version passed"
	done
}

test_a_unit_with_several_inputs() {
	prepare
	mksample edid 1 | ddctool edit - --product 0x77 -o vga 2>err
	local both=(--input vga --serials 1-9 --chip 24c02+24lcs21 --set-fuse)
	program 2 sim:24c02,file=a "${both[@]}"
	program 4 sim:24c02,file=a sim:24lcs21,file=b,absent=1 "${both[@]}"
	[ ! -e a ]
	program 5 sim:24c02,file=a sim:24lcs21,file=b,vclk=0 "${both[@]}"
	equal "$(wc -l <out)" 1
	has out '^FAIL .*serial=1 .*input 2'
	program 0 sim:24c02,file=a sim:24lcs21,file=b sim:24c02,file=c sim:24lcs21,file=d "${both[@]}" --json
	json '(.known | not) and (.inputs | length == 2)'
	equal "$(identity a), $(identity b), $(identity c), $(identity d)" '1 1, 1 1, 2 2, 2 2'
	[ -e b.fuse ]
	program 7 sim:24c02,file=a sim:24lcs21,file=d "${both[@]}"
	has out 'different units'
	expect 0 ledger list "$ledger" --json
	json '.pass == 2 and .fail == 3 and (.attempts | map(.input) == [1, 2, 1, 2, 1, 2, 1, 2, 1, 2])'
	expect 0 ledger export "$ledger" --product ddc-0077 --result pass --format json
	json 'map([.product, .input]) == [["DDC0077", 2], ["DDC0077", 2]]'
	echo L1 | program 0 sim:24c02,file=e sim:24c02,file=f --input vga --scan --loop --count 1
	equal "$(identity e), $(identity f)" '0 L1, 0 L1'
}

test_rework_keeps_a_serial_only_when_asked() {
	local at
	prepare
	echo U1 | program 0 sim:24c02,file=a --scan --serials 5-9 --year 2020
	cp a passed
	for at in 12 40 200; do
		poke a $at 77
		program 7 sim:24c02,file=a --serials 5-9
		has out 'corrupt copy of the passed unit U1'
		echo U2 | program 7 sim:24c02,file=a --scan --reissue
		echo U1 | program 0 sim:24c02,file=a --scan --reissue
		same a passed
	done
	echo U1 | program 7 sim:24c02,file=b --scan
	has err 'hint: .*--reissue'
	echo U1 | program 0 sim:24c02,file=b --scan --reissue
	same b passed
	echo U3 | program 9 sim:24c02,file=c,fault=unplug,at=20 --scan
	has err 'with --reissue'
	echo U3 | program 0 sim:24c02,file=c --scan --reissue
	program 2 sim:24c02 --serials 1-9 --reissue
	expect 0 ledger list "$ledger" --json
	json '.reissue == 5 and .pass == 1 and (.attempts | map(.reissue) | add == 5)'
}

test_another_product_is_refused() {
	prepare
	program 0 sim:24c02,file=a --serials 1-9
	cp a passed
	ddctool edit template --product 5 -o template 2>err
	program 7 sim:24c02,file=a --serials 1-9
	echo 1 | program 7 sim:24c02,file=b --scan --reissue
	same a passed
	program 0 sim:24c02,file=a --serials 1-9 --new-serial
}

test_a_new_ledger_is_announced() {
	prepare
	program 4 sim:24c02 --serials 1-9 --no-create
	[ ! -e "$ledger" ]
	program 0 sim:24c02 --serials 1-9
	has err 'created a new ledger'
	program 0 sim:24c02 --serials 1-9 --no-create
	lacks err created
	for ledger in 'dbname=line user=x' postgresql:line; do
		program 2 sim:24c02 --serials 1-9
		[ ! -e "$ledger" ]
	done
}

test_a_full_disk() {
	local status=0
	prepare
	mksample edid 2 77 >a
	XDG_STATE_HOME=/dev/full program 7 sim:24c02,file=a --serials 1-9
	lacks err '\--backup'
	ddctool program template sim:24c02,file=a --ledger "$ledger" --serials 1-9 -y --json >/dev/full 2>err || status=$?
	equal "$status $(identity a)" '1 1 1'
	has err 'No space left'
	program 0 sim:24c02,file=a --serials 1-9
	equal "$(find state -type f | wc -l)" 1
}

test_patterns() {
	prepare
	program 0 sim:24c02,file=a --serials 1-1 --serial-text '{year1}{month}{day}{year:1}{serial}' --year 2031
	equal "$(identity a)" "1 1$(date +%m%d)311"
	# The check digits of a well-known Luhn number and of an ISIN.
	program 0 sim:24c02,file=b --serials 992739871-992739871 --serial-text '7{serial}{check}'
	program 0 sim:24c02,file=c --serials 37833100-37833100 --serial-text 'US{serial:09}{check}'
	equal "$(identity b), $(identity c)" '992739871 79927398713, 37833100 US0378331005'
}

test_a_double_scan_labels_one_unit() {
	prepare
	touch seen
	{
		touch socket
		await grep -q 'scan the serial' seen
		printf 'U1\nU1\nU'
		await grep -q '1 passed' seen
		mv socket first
		await awk '/waiting for a unit/ { n++ } END { exit n != 2 }' seen
		touch socket
		await awk '/scan the serial/ { n++ } END { exit n != 2 }' seen
		echo U2
		await grep -q '2 passed' seen
	} | script -qfec "ddctool program template sim:24c02,file=socket,hotplug=1 --ledger '$ledger' --scan --loop --count 2 -y" seen >/dev/null
	has seen discarded
	equal "$(identity first), $(identity socket)" '0 U1, 0 U2'
}

test_a_stalled_ledger_is_not_the_fixtures_fault() {
	local hold='BEGIN IMMEDIATE;\n.shell touch held'
	prepare
	program 0 sim:24c02 --serials 1-9
	[ "$database" = sqlite ] || hold='SELECT pg_advisory_lock(1684300660);\n\\! touch held'
	{ echo -e "$hold" && await test -e over; } |
		if [ "$database" = sqlite ]; then sqlite3 "$ledger"; else "$postgres_bin/psql" -Xq "$ledger"; fi >/dev/null &
	await test -e held
	program 4 sim:24c02,file=a --serials 1-9 --timeout 1
	touch over
	wait
	[ ! -e a ]
}

[ "$database" != postgresql ] || test_the_loop_outlives_a_restart() {
	prepare
	touch err
	ddctool program template sim:24c02,file=socket,hotplug=1 --ledger "$ledger" --serials 1-9 --loop --count 1 -y >out 2>err &
	await grep -q 'waiting for a unit' err
	postgres stop -m fast
	touch socket
	await grep -q 'trying again' err
	postgres start
	wait $!
	has out '^PASS .*serial=1 '
}

test_passwords_are_not_printed() {
	local url
	mksample edid 1 >template
	for url in "postgresql://me:s3cret@/none?host=$PWD" "postgresql://me:s3cret/x@/none?host=$PWD" \
		"postgresql:///none?host=$PWD&password=s3cret&bad" 'postgresq://me:s3cret@h/none'; do
		# A build without PostgreSQL exits 1.
		exits_with '1 2 4' ddctool ledger list "$url" --json >out 2>&1
		exits_with 2 ddctool ledger list x "$url" >>out 2>&1
		lacks out s3cret
	done
}

test_fuse_options_and_ddc1() {
	prepare 1
	program 7 sim:24lcs21,file=a --serials 1-9 --chip 24lcs21
	program 0 sim:24lcs21,file=a,wp=gpio --serials 1-9 --chip 24lcs21 --keep-fuse --ddc1
	[ ! -e a.fuse ]
	program 0 sim:24lcs21,file=a,wp=gpio --serials 1-9 --chip 24lcs21 --set-fuse --ddc1
	has out 'serial=1 .*known'
	[ -e a.fuse ]
	program 2 sim:24c02 --serials 1-9 --ddc1
	program 6 sim:24c02,vclk=gpio,vcc=gpio --serials 1-9 --ddc1
	has out 'over DDC1'
}

test_the_loop_waits_for_each_unit() {
	prepare
	touch err
	ddctool program template sim:24c02,file=socket,hotplug=1 --ledger "$ledger" --serials 1-9 --loop \
		--yes >out 2>err &
	local n
	for n in 1 2; do
		await awk "/waiting for a unit/ { n++ } END { exit n != $n }" err
		touch socket
		await grep -q "$n passed, 0 failed" err
		mv socket unit$n
	done
	kill $!
	wait $!
	equal "$(identity unit1), $(identity unit2)" '1 1, 2 2'
	program 0 sim:24c02 --serials 1-9 --loop --count 1
	program 4 /dev/i2c-9999 --serials 1-9 --loop
}

test_a_killed_attempt_shows_and_its_serial_is_gone() {
	prepare
	mksample edid 2 77 | tee old >a
	program 137 sim:24c02,file=a,fault=kill,at=8 --serials 1-9 2>/dev/null
	restore
	same a old
	program 0 sim:24c02,file=a --serials 1-9
	expect 0 ledger export "$ledger" --format json
	json 'map([.serial, .result]) == [[1, "interrupted"], [2, "pass"]]'
}

stored=$(realpath "$(dirname "$0")/../stored")
two_inputs() {
	prepare
	ddctool edit template --physical-address 2.0.0.0 -o second 2>/dev/null
}

# unit CODE CHIP CHIP [OPTION...], and audit likewise
unit() { program "$1" "sim:24c02,file=$2" "sim:24c02,file=$3" --input second --serials 1-99 "${@:4}"; }
audit() { expect "$1" audit --ledger "$ledger" "sim:24c02,file=$2" "sim:24c02,file=$3" "${@:4}"; }

test_a_cable_that_stays_behind_or_is_swapped() {
	two_inputs
	unit 0 c1 c2
	unit 7 c1 d2
	has out 'another monitor'
	[ ! -e d2 ]
	cp c1 before
	unit 7 c2 c1
	has out 'cables look swapped'
	same c1 before
	echo 1 | unit 0 c1 new2 --scan --reissue
	expect 0 ledger export "$ledger" --result shipped --format json
	json 'map([.serial, .input, .result]) == [[1, 1, "reissue"], [1, 2, "reissue"]]'
}

test_the_audit() {
	two_inputs
	printf 'SN:A1/x\nSN:B2/y\n' >labels
	head -n 1 labels | unit 0 a1 b2 --scan --label 'SN:([A-Z0-9]+)/'
	tail -n 1 labels | unit 0 b1 a2 --scan --label 'SN:([A-Z0-9]+)/'
	audit 6 a1 a2
	has out 'belongs to the unit B2'
	audit 6 b2 a1
	has out swapped
	audit 6 a1 blank
	expect 6 audit --ledger "$ledger" sim:24c02,file=a1
	audit 0 a1 b2 --scan --json <labels
	json '.command == "audit" and .serial_text == "A1"'
	echo B2 | audit 6 a1 b2 --scan
	audit 0 a1 b2 --loop --count 1
	cp a1 old
	ddctool edit template --name Revised -o template 2>err
	unit 0 a1 b2
	audit 6 old b2
	has out 'last passed'
	poke a1 0x7f 00
	audit 6 a1 b2
}

test_labels() {
	local long
	prepare
	long="https://example.org/$(printf 'x%.0s' {1..200})?sn=0042"
	echo 4006381333931 | program 7 sim:24c02,file=a --scan --label 'sn=([0-9]+)$'
	[ ! -e a ]
	echo "$long" | program 0 sim:24c02,file=a --scan --label 'sn=([0-9]+)$'
	equal "$(identity a)" '42 0042'
	expect 0 ledger export "$ledger" --format json --result pass
	json ".[0].label == \"$long\""
	program 2 sim:24c02 --scan --label '('
	program 2 sim:24c02 --serials 1-9 --label x
}

test_hooks() {
	prepare
	cat >hook <<-'END'
		#!/bin/sh
		tee "$1.json"
		if grep -q slow "$1.json"; then sleep 60; fi
		[ "$1" = before ] && [ ! -e refuse ]
	END
	chmod +x hook
	touch refuse
	program 7 sim:24c02,file=a --serials 1-9 --hook ./hook
	rm refuse
	program 0 sim:24c02,file=a --serials 1-9 --hook ./hook --json
	json '.serial == 1'
	has err 'after. failed.*verdict stands'
	json '.result == "pass" and .serial == 1' after.json
	program 7 sim:24c02,file=slow --serials 1-9 --hook ./hook --timeout 1
	has out 'did not end'
}

test_yields_by_station_target_and_product() {
	prepare
	program 1 sim:24c02 sim:24c02,wp=1 --serials 1-9 --station one
	program 0 sim:24c02 --serials 1-9 --station two
	expect 0 ledger list "$ledger" --by station --json
	json '.groups | map([.station, .yield]) == [["one", 0.5], ["two", 1]]'
	expect 0 ledger list "$ledger" --by target --station one
	has out '^sim:24c02,wp=1: 0 passed, 1 failed'
	expect 0 ledger list "$ledger" --by day
	has out '^[0-9-]{10}: 2 passed'
	sql 'UPDATE attempts SET product = NULL'
	expect 0 ledger list "$ledger" --product DDC2026 --json
	json '.pass == 2 and .fail == 1'
	sql "UPDATE attempts SET template_sha256 = 'x' WHERE result = 'fail'"
	expect 0 ledger list "$ledger" --product DDC2026
	has err 'yield may be too high'
}

test_the_loop_ends_with_its_reader() {
	prepare
	{ timeout 60 ddctool program template sim:24c02,file=socket,hotplug=1 --ledger "$ledger" --serials 1-9 \
		--loop --json -y 2>err || echo $? >status; } | true
	equal "$(cat status)" 1
	has err 'nothing reads'
}

test_a_migration_behind_an_open_transaction() {
	local hold='BEGIN IMMEDIATE;\n.shell touch held'
	prepare
	restore_ledger 1
	[ "$database" = sqlite ] || hold='BEGIN; SELECT * FROM attempts;\n\\! touch held'
	{ echo -e "$hold" && await test -e over; } |
		if [ "$database" = sqlite ]; then sqlite3 "$ledger"; else "$postgres_bin/psql" -Xq "$ledger"; fi >/dev/null &
	await test -e held
	program 4 sim:24c02 --serials 1-9 --timeout 1
	has err 'cannot migrate.*open transaction'
	[ "$database" = sqlite ] || equal "$(sql 'SELECT count(*) FROM pg_locks WHERE NOT granted')" 0
	touch over
	wait
}

run_tests_strictly
