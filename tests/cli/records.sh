#!/usr/bin/env bash
# records.sh sqlite|postgresql: what the ledger's listing says, and the scripts in docs/station.md.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/database.sh"

top=$(realpath "$(dirname "$0")/../..")

prepare() {
	new_ledger
	mksample edid 2 >template
	ddctool edit template --physical-address 2.0.0.0 -o second 2>/dev/null
}

program() { expect "$1" program template --ledger "$ledger" --yes --serials 1-99 "${@:2}"; }
one() { program "$1" "sim:24c02,file=$2" "${@:3}"; }
two() { program "$1" "sim:24c02,file=$2" "sim:24c02,file=$3" --input second "${@:4}"; }
revise() { for file; do ddctool edit "$file" --name "R$RANDOM" -o "$file" 2>/dev/null; done; }

# lists SERIALS OPTION...
lists() {
	expect 0 ledger export "$ledger" --format json "${@:2}"
	json "map(.serial) == [${1// /, }]"
}

shipped() { lists "$1" --result shipped; }

# Makes the ledger one of the schema before its own.
downgrade() {
	local name text='UPDATE ledger_schema SET version = version - 1' columns=(product input first_id label reissue)
	if [ "$(sql 'SELECT version FROM ledger_schema')" = 3 ]; then
		columns=(reason scan after_hook job_product revision fixture input_name operator work_order protection serial_scope)
		text+='; DROP TABLE revisions'
		for name in label scan station product; do text+="; DROP INDEX attempts_by_$name"; done
	fi
	for name in "${columns[@]}"; do text+="; ALTER TABLE attempts DROP COLUMN $name"; done
	sql "$text"
}

test_a_replaced_or_spoiled_serial_is_not_shipped() {
	local chip
	prepare
	for chip in a b c d e; do one 0 $chip; done
	one 0 a --new-serial
	poke b 40 77
	one 0 b --new-serial
	one 5 c,wp=1 --new-serial
	revise template
	one 5 c,wp=1
	one 9 d,fault=unplug,at=8
	one 137 e,fault=kill,at=8 --new-serial 2>/dev/null
	shipped '3 6 7'
	downgrade
	shipped '3 6 7'
	downgrade
	shipped '3 6 7'
	echo 4 | one 0 d --scan --reissue
	shipped '3 6 7 4'
}

test_bytes_that_were_not_saved_spoil_nothing() {
	prepare
	one 0 a
	cp a passed
	revise template
	one 6 a,ram=1,vcc=gpio,save-ms=100000
	same a passed
	shipped 1
}

test_one_changed_input_withdraws_its_whole_unit() {
	prepare
	two 0 a1 a2
	two 0 b1 b2
	two 4 b1 b2,absent=1
	revise second
	two 5 b1 b2,wp=1
	shipped '1 1 2 2'
	revise template
	two 5 a1 a2,wp=1
	shipped '2 2'
	two 0 a1 a2
	two 0 b1 b2 --new-serial
	shipped '1 1 3 3'
	downgrade
	shipped '1 1 3 3'
}

test_preloaded_copies_leave_the_original_shipped() {
	prepare
	one 0 a
	tee b c d <a >e
	one 0 b --new-serial
	one 0 c --new-serial
	one 9 d,fault=unplug,at=8 --new-serial
	shipped '1 2 3'
	one 0 a
	one 0 e --new-serial
	shipped '2 3 1 5'
}

test_one_unit_is_not_taken_for_copies() {
	prepare
	one 0 a
	one 0 a --new-serial
	echo 1 | one 0 a --scan --reissue --new-serial
	shipped 1
	one 0 a --new-serial
	shipped 3
	cp template second
	two 0 b1 b2
	two 0 b1 b2 --new-serial
	shipped '3 5 5'
}

test_a_failure_is_charged_to_the_input_at_fault() {
	prepare
	two 0 a1 a2
	rm a1 a2
	two 5 a1 a2,wp=1
	two 4 a1 a2,absent=1
	expect 0 ledger list "$ledger" --by target --json
	json '(.groups | map([.pass, .fail])) == [[1, 0], [1, 0], [0, 1], [0, 1]] and .fail == 2'
}

test_a_unit_is_found_by_its_label_or_scan() {
	prepare
	echo SN:A/x | one 0 a --scan --label ':(.)/' --serial-text 'M{scan}'
	echo SN:B/x | one 0 b --scan --label ':(.)/' --serial-text 'M{scan}'
	lists 2 --serial B
	lists 2 --serial SN:B/x
	json '.[0] | .scan == "B" and has("order")'
	# gojq sorts the keys.
	equal "$(jq '.[0] | keys_unsorted | index("reason")' out)" 19
	sql "UPDATE attempts SET work_order = 'W1'"
	lists 2 --serial MB
	json '.[0].order == "W1"'
	downgrade
	lists 2 --serial SN:B/x
	json '.[0] | has("scan") and .scan == null'
	downgrade
	lists 2 --serial MB
}

test_units_whose_after_hook_did_not_succeed_are_found() {
	prepare
	cat >hook <<-'END'
		#!/bin/sh
		[ "$1" = before ] || . ./action
	END
	chmod +x hook
	one 0 a
	echo true >action && one 0 b --hook ./hook
	echo false >action && one 0 c --hook ./hook
	echo "kill -KILL \$PPID" >action && one 137 d --hook ./hook 2>/dev/null
	lists '3 4' --hook-failed
	json '.[1].after_hook == "pending"'
	downgrade
	lists '' --hook-failed
}

# The statements of a station of schema 2, on one connection, with the migration in mid-unit.
test_a_running_station_of_the_older_schema_carries_on() {
	local begin="INSERT INTO attempts (time, station, target, chip, serial, serial_text, result, template_sha256,
		unit_sha256, bytes_before, product, input, first_id, label, reissue) VALUES ('2026-01-01T00:00:00Z',
		'old', '3', NULL, @, '@', 'interrupted', 'aa', 'bb@', 'ffff', 'DDC2026', 1, NULL, '@', 0) RETURNING id;
		INSERT INTO serials VALUES (CAST(@ AS bigint), NULL), (NULL, '@') ON CONFLICT DO NOTHING;"
	local finish="UPDATE attempts SET result = 'pass', exit_code = 0, duration_ms = 9, message = NULL,
		bytes_after = '00ff' WHERE serial = @;"
	local client mark='.shell touch begun'
	prepare
	one 0 a
	downgrade
	client=(sqlite3 -bail "$ledger")
	[ "$database" = sqlite ] || client=("$postgres_bin/psql" -Xq -v ON_ERROR_STOP=1 "$ledger") mark='\! touch begun'
	{
		printf '%s\n' "${begin//@/2}" "$mark"
		await test -e migrated
		printf '%s\n' "${finish//@/2}" "${begin//@/4}" "${finish//@/4}"
	} | "${client[@]}" >/dev/null &
	await test -e begun
	one 0 b
	has err migrated
	touch migrated
	wait $!
	one 0 c
	shipped '1 2 3 4 5'
}

# from_page HEADING: the first script under it.
from_page() { awk -v heading="## $1" '$0 == heading { under = 1 } on && /^```/ { exit } on; under && /^```sh/ { on = 1 }' "$top/docs/station.md"; }

test_the_shift_script_writes_its_report_after_ctrl_c() {
	prepare
	mksample edid 1 >template.bin
	one 0 earlier
	from_page 'A shift' | sed -E "s|gpio:[^ ]*scl=([^,]*)[^ ]*|sim:24lcs21,file=\1,wp=gpio,hotplug=1|
		s|/var/lib/line/ledger.db|\"\$LEDGER\"|" >shift.sh
	touch GPIO17 seen
	{
		await grep -q 'scan the serial' seen
		echo U1
		await grep -q 'remove the unit' seen
		printf '\3'
		await test -s shift.csv
	} | LEDGER=$ledger script -qfec 'exec env --default-signal=INT sh shift.sh' seen >/dev/null
	equal "$(wc -l <shift.csv)" 2
	has shift.csv '"U1","pass"'
}

# The last state of the pins 20 and 21.
lamp_is() { [ "$(tail -n 1 states)" = "$1" ]; }

test_the_lamp_script_shows_one_colour_and_goes_dark() {
	local options
	prepare
	from_page 'A lamp' >lamp
	cat >pinctrl <<-'END'
		#!/bin/sh
		tail -n 1 states | {
			read -r green red
			case $2 in *20*) green=$4 ;; esac
			case $2 in *21*) red=$4 ;; esac
			echo "$green $red" >>states
		}
	END
	chmod +x lamp pinctrl
	echo 'dl dl' >states
	PATH=$PWD:$PATH
	# A scan that is refused gives an `after` without a `before`.
	one 0 a --hook ./lamp
	lamp_is 'dh dl'
	echo x | one 7 b --hook ./lamp --scan --label y
	lamp_is 'dl dh'
	read -ra options < <(grep -o -- '--loop --hook [^`]*' "$top/docs/station.md")
	touch c1 c2
	ddctool program template --input second sim:24c02,file=c{1,2},hotplug=1 --ledger "$ledger" --serials 1-99 \
		--yes "${options[@]}" >out 2>err &
	station=$!
	trap 'kill $station 2>/dev/null || true' EXIT
	await lamp_is 'dh dl'
	rm c1
	await lamp_is 'dl dl'
	rm c2
	touch c1 c2
	await lamp_is 'dh dl'
	kill $station
	wait $station
	lamp_is 'dl dl'
	lacks states 'dh dh'
}

test_a_recorded_audit_is_no_attempt_to_program() {
	prepare
	echo AB1 | two 0 a b --scan
	expect 0 audit --ledger "$ledger" sim:24c02,file={a,b} --json
	json ".attempt == null and .station == \"$(uname -n)\""
	equal "$(sql 'SELECT count(*) FROM attempts')" 2
	expect 0 audit --ledger "$ledger" sim:24c02,file={a,b} --record --station QA --operator Late --order W1 --json
	json '.attempt == 3'
	echo AB2 | expect 6 audit --ledger "$ledger" sim:24c02,file={a,b} --record --scan
	expect 6 audit --ledger "$ledger" sim:demo --record
	equal "$(sql "SELECT result, serial, station, operator, work_order FROM attempts WHERE id = 4")" 'audit-pass|1|QA|Late|W1'
	equal "$(sql "SELECT count(*) FROM attempts WHERE result LIKE 'audit-%' AND unit_sha256 IS NULL")" 5
	expect 0 ledger list "$ledger" --json
	json '.pass == 1 and .fail == 0 and .yield == 1 and .first_tries == 1 and .audit_pass == 1 and .audit_fail == 2'
	shipped '1 1'
	# The label that the audit refused is still free.
	echo AB2 | two 0 c d --scan --reissue --json
	json '.serial == 2 and .reissue == false'
	expect 4 audit --ledger absent.db sim:demo --record
}

test_the_job_filters_work_on_each_schema() {
	local option
	prepare
	one 0 a --operator Early --order W1
	one 0 b --operator "O'Late" --order W1
	sql "UPDATE attempts SET revision = 'B' WHERE id = 1"
	lists 2 --operator "O'Late"
	lists '1 2' --order W1
	lists 1 --revision B --order W1 --serial 1
	for _ in 2 1; do
		downgrade
		for option in --revision --operator --order; do lists '' $option B; done
		expect 0 ledger list "$ledger" --json
		json '.first_tries == 2'
	done
}

test_an_audit_reads_each_schema() {
	prepare
	one 0 a
	for _ in 2 1; do
		downgrade
		expect 0 audit --ledger "$ledger" sim:24c02,file=a
	done
}

test_since_and_until_take_a_time_of_day() {
	local time
	prepare
	one 0 a
	one 0 b
	one 0 c
	sql "UPDATE attempts SET time = '2024-03-01T05:59:59Z' WHERE id = 1"
	sql "UPDATE attempts SET time = '2024-03-01T06:00:30Z' WHERE id = 2"
	for time in 2024-03-01{T06:00,' 6:00',T06:00:30Z,' 06:00 UTC',T07:00+01:00,' 01:00 -0500',' 6am',' 08:00 local'}; do
		TZ=EET-2 lists '2 3' --since "$time"
		TZ=EET-2 lists '1 2' --until "$time"
	done
	lists '1 2' --since 2024-03-01 --until 2024-03-01
	sql "UPDATE attempts SET time = '9000-01-01T00:00:00Z' WHERE id = 3"
	lists 3 --since 06:00
	for time in 2024-02-30 '2024-03-01 25:00' '2024-03-01 06:00 CET' 6 ''; do
		expect 2 ledger list "$ledger" --since "$time"
	done
}

test_a_wrong_scan_is_no_first_try() {
	prepare
	echo 1 | one 0 a --scan
	echo 1 | one 7 b --scan
	echo 100 | one 7 b --scan
	echo 2 | one 7 a --scan
	echo 2 | one 0 b --scan
	echo 3 | one 4 c,absent=1 --scan
	echo 3 | one 0 c --scan
	echo 4 | one 0 d --scan
	expect 0 ledger list "$ledger" --json --by station
	json '.yield == 0.5 and .first_tries == 4 and .first_passes == 3 and .groups[0].first_pass_yield == 0.75'
	sql 'UPDATE attempts SET reason = NULL'
	expect 0 ledger list "$ledger"
	has out 'first tries: 3 of 4 good'
}

run_tests_strictly
