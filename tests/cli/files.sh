#!/usr/bin/env bash
# The file reader as users meet it, and info, diff, convert and edit.
. "$(dirname "$0")/../support/lib.sh"

# reads_as FILE EXPECTED
reads_as() {
	expect 0 convert "$1"
	same out "$2"
	lacks err .
}

# fails_at LINE FILE
fails_at() {
	expect 3 convert "$2"
	has err "line $1:"
	lacks out .
}

test_the_shared_forms_in_each_encoding() {
	local form encoding
	[ -n "${DDCTOOL_FORMS:-}" ] || skip 'DDCTOOL_FORMS is not set'
	for form in "$DDCTOOL_FORMS"/*; do
		reads_as - "$DDCTOOL_FORMS/expected.bin" <"$form"
		[[ $form != *.bin && $form != *.reg ]] || continue
		for encoding in UTF-16 UTF-16BE UTF-32 LATIN1; do
			{
				echo 'Grüße, here is my dump from 2024:'
				expand "$form" | sed 's/$/\r/; s/  / \xc2\xa0/g'
			} | iconv -f UTF-8 -t $encoding >variant
			reads_as variant "$DDCTOOL_FORMS/expected.bin"
		done
	done
}

test_what_real_dump_tools_print() {
	local tool
	mksample edid 3 >./edid
	while read -r tool; do
		command -v "${tool%% *}" >/dev/null || continue
		$tool <edid >"by $tool"
		reads_as "by $tool" edid
	done <<-'END'
		od -tx1
		od -Ax -tx1z
		od -Ad -tx2
		od -Ax -tx4
		od -Ax -tx8
		od -An -v -tx1 -w1
		od -Ax -tx1 -w4
		xxd
		xxd -a
		xxd -u -g1 -c8
		xxd -g4 -c32
		xxd -g8
		xxd -e
		xxd -c2
		xxd -i
		xxd -p -c7
		xxd -p -c999
		xxd -o 4096
		hexdump
		hexdump -C
		hexdump -x
		base64 -w0
		base64 -w64
		base64 -w30
		srec_cat - -binary -offset 0x12300 -o - -intel
		srec_cat - -binary -o - -motorola -address-length=4
	END
}

test_other_peoples_layouts() {
	mksample edid 2 >./edid
	ddctool convert edid -f hex >plain
	tr ' ' : <plain >dump
	reads_as dump edid
	tr ' ' - <plain >dump
	reads_as dump edid
	tr -d ' \n' <plain | fold -w75 >dump
	reads_as dump edid
	sed 's/^/ /; s/ /\\x/g; s/.*/b"&"/' plain >dump
	reads_as dump edid
	sed '9s/^/\nExtension block 01:\n/; 1s/^/It starts with 00 ff ff ff ff ff ff 00\n/' plain >dump
	reads_as dump edid
	sed 's/^/\x1b[32m/; s/$/\x1b[0m/' plain >dump
	reads_as dump edid
	echo "{\"edid\": \"$(base64 -w0 edid)\"}" >dump
	reads_as dump edid
	ddctool convert edid -f c | sed '3s,$, // 0x01 0x02 is wrong,; 5s,^,/*\n0x11 0x22\n*/,' >dump
	reads_as dump edid
	od -Ax -tx1 edid | sed 's/^/Mar 12 10:11:12 pc log[12]: /' >dump
	reads_as dump edid
	{ awk '{ printf "%02x: %s\n", 16 * (NR - 1), $0 }' plain; printf '\nThanks, Ed\n1234\n'; } >dump
	reads_as dump edid
	echo "[code]$(ddctool convert edid -f ihex)[/code]" >dump
	reads_as dump edid
	ddctool read sim:24c02,file=edid --json >dump
	reads_as dump edid
}

test_slips_name_their_line() {
	mksample edid 2 >./edid
	od -Ax -v -tx1 edid >whole
	sed 5d whole >dump
	fails_at 5 dump
	sed '7s/ ../ XX/' whole >dump
	fails_at 7 dump
	head -n 11 whole >dump
	fails_at 11 dump
	od -An -v -tx1 edid | sed '6s/ ..$//' >dump
	fails_at 6 dump
	od -An -tx1 edid >dump
	expect 3 convert dump
	has err "'\*'"
	{ sed '$d' whole; printf '*\n7fff00\n'; } >dump
	fails_at 18 dump
	ddctool convert edid -f ihex >whole
	sed '3s/.$/0/; 3s/^:10002000../:1000200077/' whole >dump
	fails_at 3 dump
	sed 4d whole >dump
	fails_at 4 dump
	sed '$d' whole >dump
	fails_at 16 dump
	ddctool convert edid -f srec | sed 17d >dump
	fails_at 17 dump
	ddctool convert edid -f hex | head -n 8 >dump
	expect 3 convert dump
	has err 'cut off after line 8'
}

test_several_edids_need_an_index() {
	mksample edid 2 1 >one
	mksample edid 1 2 >two
	{ od -Ax -tx1 one; echo again; od -Ax -tx1 one; base64 two; } >log
	expect 2 info log --json
	json '[.edids[].identity.serial] == [1, 2]'
	has err '^2: .*serial 2 '
	expect 0 convert log --index 2
	same out two
	expect 2 convert log --index 3
	expect 6 diff log log --index 1,2
	printf '"Vendor" = 25368\n"EDID" = <%s>\n' "$(od -An -v -tx1 one | tr -d ' \n')" \
		"$(od -An -v -tx1 two | tr -d ' \n')" >registry
	expect 0 convert registry --index 2
	same out two
	cat one two >both
	expect 0 write sim:24c02,file=chip both --index 2 --yes
	expect 0 verify sim:24c02,file=chip log --index 2
}

test_trailing_data() {
	mksample edid 2 >./edid
	cat edid edid >file
	reads_as file edid
	{ cat edid; mksample blank 300; } >file
	reads_as file edid
	{ cat edid; echo 'something else'; } >file
	expect 0 convert file
	same out edid
	has err 'dropped 15 trailing bytes'
}

test_what_is_no_edid() {
	: >file
	expect 3 info file
	echo 'Just words, 12 of them or 20.' >file
	expect 3 info file
	has err 'no EDID found'
	expect 1 info nowhere
	expect 1 info .
	truncate -s 17M file
	expect 3 info file
	has err '16 MiB'
	expect 3 info - </dev/zero
}

test_a_long_pipe_is_read_to_its_end() {
	local size
	mksample edid 1 >own
	for size in 16256 16330 65408 1000000; do
		{ head -c $size /dev/zero && cat own; } | expect 0 convert - -o found
		same found own
	done
}

test_a_backup_of_flashed_text_restores_as_that_text() {
	mksample edid 1 >new
	od -An -v -tx1 new | tr -d ' \n' | tee old >chip
	expect 0 write sim:24c02,file=chip new --yes --force
	restore
	same chip old
}

test_an_output_file_is_replaced_whole_or_not_at_all() {
	mksample edid 16 >./edid
	echo precious >real
	chmod 640 real
	ln -s real link
	(
		limit_files 1
		expect 1 convert edid -o link
	)
	has real precious
	expect 0 convert edid -o link
	same real edid
	equal "$(stat -c %a real)" 640
	empty "$(find . -name '.ddctool*')"
}

test_info() {
	expect 0 info sim:demo --json
	json '.identity.name == "ddctool demo" and .preferred_timing.line_hz == 67500'
	json '.range_limits.max_line_hz == 83000 and (.timings | map(select(.offset < 128)) | length) == 6 and .findings == []'
	mksample edid 2 >./edid
	poke edid 0x5f 1b 5b 32 4a ff 9b c2 9b
	expect 3 info edid
	lacks out $'\e'
	has out 'Name: +\\x1b\[2J\\xff\\x9b\\xc2\\x9b'
	has out 'at 0x7f, block 0 has a bad checksum'
	expect 3 info edid --json
	iconv -f ASCII out >/dev/null
	json '.findings[0] | .offset == 127 and .fatal'
}

test_diff_and_edit() {
	expect 0 edit sim:demo --serial 7 --name Other -o new
	expect 0 diff new new
	expect 6 diff sim:demo new
	has out '^serial: 1001 -> 7$'
	has out '^name: '
	lacks out '^0x'
	expect 2 edit new --serial 4294967296
	expect 2 edit new --week 55
	expect 2 edit new
}

test_repair() {
	mksample edid 2 | tee good >bad
	poke bad 0 ff
	poke bad 126 00 00
	expect 0 edit bad --repair
	same out good
	has err '^0x00 header: ff -> 00'
	has err '^0x7e extension count: 00 -> 01'
	has err 'does not bring back lost bytes'
}

run_tests_strictly
