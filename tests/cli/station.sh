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
	program 2 sim:24c02,file=a --serials 1-9 --serial-text '{serial}{month}'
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
	sql 'UPDATE ledger_schema SET version = 2'
	[ ! -f "$ledger" ] || cp "$ledger" before
	program 7 sim:24c02,file=a --serials 1-9
	expect 7 ledger list "$ledger"
	equal "$(sql 'SELECT count(*) FROM attempts')" 1
	[ ! -f "$ledger" ] || same "$ledger" before
}

test_a_version_1_ledger_opens() {
	prepare
	local id='integer PRIMARY KEY'
	[ "$database" = sqlite ] || id='bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY'
	sql "$(sed "s/@ID@/$id/" "$stored/ledger-1.sql")"
	program 0 sim:24c02 --serials 7-9
	expect 0 ledger export "$ledger" --format json
	json 'map(.serial) == [7, 8] and .[0].serial_text == "OLD7" and .[0].bytes_after == "00ff"'
}

test_passwords_are_not_printed() {
	local url
	mksample edid 1 >template
	for url in "postgresql://me:s3cret@/none?host=$PWD" "postgresql://me:s3cret/x@/none?host=$PWD" \
		"postgresql:///none?host=$PWD&password=s3cret&bad" 'postgresq://me:s3cret@h/none'; do
		ddctool ledger list "$url" --json >out 2>&1 && fail 'it opened'
		ddctool ledger list x "$url" >>out 2>&1 && fail 'it ran'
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
run_tests
