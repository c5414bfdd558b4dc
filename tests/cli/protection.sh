#!/usr/bin/env bash
# protection.sh sqlite|postgresql: program --check-protection, on each chip and circuit.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/database.sh"

prepare() {
	new_ledger
	mksample edid 1 >template
}

program() { expect "$1" program template --ledger "$ledger" --yes --serials 1-99 --json "${@:2}"; }
check() { program "$@" --check-protection; }

protected() {
	check 0 "$@"
	json '.protection == "protected" and all(.inputs[]; .protection == "protected")'
}

# The unit fails, and its first chip holds the bytes that it was to get.
writable() {
	check 6 "$@"
	json '.protection == "writable" and .reason == "writable"'
	equal "$(ddctool read "$1" -o - --format bin 2>/dev/null | od -An -v -tx1 -N128 | tr -d ' \n')" \
		"$(sql "SELECT substr(bytes_after, 1, 256) FROM attempts WHERE id = $(jq .attempt out)")"
}

test_each_chip_with_its_lines_wired_is_protected() {
	local chip
	prepare
	for chip in st24lw21 st24fw21 24c01 24c02 m24c02 24c04 24c08 24c16 24c32 24c64; do
		protected "sim:$chip,wp=gpio" --chip $chip
	done
	for chip in st24lc21 st24lc21b st24fc21 24lc21a; do
		protected "sim:$chip" --chip $chip
		protected "sim:$chip"
	done
	protected sim:cat24c208,we=0 --chip cat24c208
	protected sim:24c02,wp=gpio,vcc=gpio,buffer=1,pull-ups=switched --chip 24c02
	equal "$(sql 'SELECT DISTINCT protection FROM attempts')" protected
}

test_a_chip_that_nothing_protects_fails() {
	prepare
	writable sim:24c02,file=a
	writable sim:m24c02,wp=0,file=b --chip m24c02
	writable sim:st24lc21,vclk=1,file=c
	writable sim:st24lw21,wp=1,file=d --chip st24lw21
	writable sim:cat24c208,file=e --chip cat24c208
	writable sim:24c02,ram=1,vcc=gpio,save-ms=1,file=f
	writable sim:24c02,ram=1,vcc=gpio,save-ms=1250,file=g
	expect 0 info --json g
	equal "$(sql 'SELECT DISTINCT protection, result, exit_code FROM attempts')" 'writable|fail|6'
}

test_a_fuse_is_left_to_its_options() {
	local chip
	prepare
	for chip in 24lcs21 24lcs21a 24lcs22a; do
		protected "sim:$chip,wp=gpio" --chip $chip --set-fuse
		writable "sim:$chip,wp=1,file=set-$chip" --chip $chip --set-fuse
		protected "sim:$chip,wp=gpio" --chip $chip --keep-fuse
		json '.wrote_7f == false'
		check 6 "sim:$chip,vclk=1,wp=gpio,file=$chip" --chip $chip --keep-fuse
		json '.protection == "writable" and .wrote_7f == false'
		# Only a chip whose fuse is clear takes this write with WP low.
		program 0 "sim:$chip,wp=0,file=$chip" --chip $chip --keep-fuse --new-serial
	done
}

test_a_mended_unit_keeps_its_serial() {
	prepare
	writable sim:24c02,file=a
	cp a first
	expect 6 audit --ledger "$ledger" sim:24c02,file=a
	writable sim:24c02,file=a
	protected sim:24c02,file=a,wp=1
	json '.serial == 1 and .known == false and .write_cycles == 0'
	same a first
	expect 0 audit --ledger "$ledger" sim:24c02,file=a
	expect 0 ledger list "$ledger" --json
	json '.pass == 1 and .fail == 2 and .first_tries == 1 and .first_pass_yield == 0'
}

test_a_known_unit_is_checked_and_withdrawn() {
	prepare
	program 0 sim:24c02,file=a
	json '.protection == null'
	writable sim:24c02,file=a
	expect 0 ledger list "$ledger" --json --result shipped
	json '.attempts == []'
	expect 6 audit --ledger "$ledger" sim:24c02,file=a --json --record
	json '.reason == "writable"'
	expect 6 audit --ledger "$ledger" sim:24c02,file=a
	protected sim:24c02,file=a,wp=gpio --chip 24c02
	json '.serial == 1 and .known'
	expect 0 audit --ledger "$ledger" sim:24c02,file=a
	expect 0 ledger list "$ledger" --json --result shipped
	json '[.attempts[].serial] == [1]'
}

test_one_writable_input_fails_its_unit() {
	prepare
	writable sim:st24lc21,file=a sim:24c02,file=b --input template
	json '[.inputs[].protection] == ["protected", "writable"]'
	check 7 sim:st24lc21,file=a sim:24c02,file=another --input template
	json '.reason == "cables"'
	protected sim:st24lc21,file=a sim:24c02,file=b,wp=1 --input template
	json '.serial == 1'
}

test_a_kill_in_the_check_leaves_the_edid_right() {
	local at status kills=0
	prepare
	program 0 sim:24c02,file=a
	cp a first
	for at in $(seq 1 40); do
		status=0
		ddctool program template "sim:24c02,file=a,fault=kill,at=$at" --ledger "$ledger" --yes \
			--serials 1-99 --check-protection >out 2>err || status=$?
		[ $status = 6 ] || [ $status = 137 ] || fail "at=$at: exit $status: $(cat err)"
		[ $status = 6 ] || kills=$((kills + 1))
		same a first
	done 2>/dev/null
	[ $kills -gt 0 ] || fail 'no run was killed'
}

run_tests_strictly
