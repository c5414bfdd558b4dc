#!/usr/bin/env bash
# Finding and packing donors, and the vote among bad reads.
. "$(dirname "$0")/../support/lib.sh"
unset DDCTOOL_LIBRARY

# unit FILE SERIAL [OPTION...]
unit() {
	mkdir -p lib
	ddctool edit sim:demo --set maker=DEL --set product=0x40e1 --name 'DELL U2412M' --serial "$2" \
		--serial-text "UNIT$2" "${@:3}" -o "$1" 2>/dev/null
}

# bad_read FILE OFFSET HEX: a kernel's dump of the base block with one byte changed.
bad_read() {
	head -c 128 "$1" >one
	poke one "$2" "$3"
	echo '[ 5.1] card: VGA-1: EDID is invalid:'
	od -An -v -tx1 one | sed 's/^/[ 5.1] \t[00] BAD /'
}

test_find_lists_whole_donors_by_units() {
	local text
	unit lib/a 1 --name U2412MB
	unit lib/b 2
	unit lib/c 3
	unit cut 4 --name U2412MC
	head -c 128 cut >lib/cut
	for text in DEL40E1 'del 40e1' u2412 'U2412-m DEL'; do
		expect 0 donors find "$text" --library lib --json
		json '.donors | map([.name, .units]) == [["DELL U2412M", 2], ["U2412MB", 1]]'
	done
	expect 0 donors find dell u2412m --library lib
	has out '^1: DEL 40E1 "DELL U2412M", (HDMI|DisplayPort|DVI), 256 bytes, [0-9]+x[0-9]+ at 60 Hz, 2 units$'
	expect 3 donors find u2413 --library lib
	expect 2 donors find ' ' --library lib
	expect 2 donors find u2412 --library lib --index 3
	expect 2 donors find u2412 --library lib -o new
}

test_find_delivers_no_units_serial() {
	unit lib/a 4711
	expect 0 donors find u2412 --library lib --index 1 -o new
	has err 'ddctool edit .*--serial'
	expect 0 convert new --json
	json '.valid and .identity.serial == 0 and .identity.serial_text == "0"'
	expect 0 edit new --serial 4711 --serial-text UNIT4711 --week 1 --year 2020
	unit want 4711 --week 1 --year 2020
	same out want
	expect 0 donors find u2412 --library lib --index 1 -f inf
	has out DEL40E1
}

test_pack_spares_its_sources() {
	unit lib/a 1
	cp lib/a before
	ln -s lib/a link
	expect 7 donors pack lib/a -o lib/a
	expect 7 donors pack lib/a -o link
	expect 7 donors pack lib -o link
	same lib/a before
	expect 0 donors pack lib -o lib/pack
	expect 0 donors pack lib -o lib/pack --json
	json '.library.donors == 1'
	expect 0 donors pack lib/pack before -o lib/pack --json
	json '.library.donors == 2'
	poke lib/pack 0 00 00 00
	expect 1 repair before --library lib/pack
	has err 'pack: .*damaged'
}

test_a_larger_default_pack_is_kept() {
	unit lib/a 1
	unit lib/b 2
	expect 0 donors pack lib
	cp data/ddctool/donors.pack before
	expect 0 donors pack lib/a
	has err 'kept as .*donors.pack.1.old'
	same before data/ddctool/donors.pack.1.old
	expect 0 donors pack lib
	lacks err 'kept as'
}

test_repair_names_the_monitor() {
	unit lib/a 1
	unit bad 2
	expect 0 donors pack lib -o pack
	poke bad 0x1b 00
	expect 0 repair bad --library pack
	has err 'such as DEL 40E1 "DELL U2412M"'
	unit bad 2 --name OTHER --set gamma=1.8
	poke bad 0x1b 00 00 00
	expect 3 repair bad --library pack --json
	has err 'nearest donor: DEL 40E1 "DELL U2412M"'
	json '.nearest_donors[0] | .source == "pack" and .name == "DELL U2412M"'
}

base_unit() {
	unit whole "$2"
	head -c 128 whole >"$1"
	poke "$1" 126 00
	ddctool edit "$1" --repair -o "$1" 2>/dev/null
}

test_bad_reads_vote() {
	base_unit good 1
	{ bad_read good 27 01; bad_read good 28 01; } >log
	expect 3 repair log
	bad_read good 12 09 >>log
	expect 0 repair log
	same out good
	has err 'link is at fault'
	expect 3 repair log --index 1
	expect 2 info log
	has err 'ddctool repair'
	{ bad_read good 27 01; bad_read good 27 01; } >log
	expect 3 repair log --json
	json '.vote.cause == "chip"'
	bad_read good 28 01 >>log
	expect 3 repair log --json
	json '.vote | .reads == 3 and .tied_bytes == 0 and (.proven | not)'
}

test_a_found_donor_does_not_replace_a_pack() {
	ddctool edit sim:demo --name U2412M -o donor 2>err
	expect 0 donors pack donor -o pack
	cp pack before
	expect 7 donors find u2412 --library pack --index 1 -o pack
	same pack before
}

test_two_units_do_not_vote() {
	base_unit a 1
	base_unit b 2
	{ bad_read a 27 01; bad_read a 28 01; bad_read b 29 01; } >log
	expect 2 repair log
	lacks err vote
}

test_find_shows_the_port() {
	local port
	for port in hdmi dp dvi vga; do
		ddctool create --add-mode 1920x1080@60 --name U2412M --port $port -o donor 2>err
		expect 0 donors find u2412m --library donor --json
		json ".donors[0].port == \"$port\""
	done
	expect 0 donors find u2412m --library donor
	has out ', VGA, '
}

test_find_takes_the_words_on_a_label() {
	local text
	unit lib/a 1
	unit lib/b 2 --set maker=GSM --name 27GL850
	unit lib/c 3 --set maker=ACI --name VG248
	ddctool create --add-mode 2048x1152@60 --name SyncMaster -o plain 2>err
	ddctool edit plain --set maker=SAM --set 21=51 --set 22=29 -o lib/d 2>err
	for text in 'Dell U2412Mb' 'LG 27GL850-B' 'ASUS VG248QE' 'Samsung 2048x1152' 'Samsung 23 inch'; do
		expect 0 donors find "$text" --library lib --json
		json '.donors | map(.exact) == [false]'
	done
	expect 3 donors find VG2480 --library lib
	expect 3 donors find Samsung 1920x1200 --library lib
	unit lib/e 5 --name U2412MB
	expect 0 donors find U2412Mb --library lib --json
	json '.donors | map(.name) == ["U2412MB", "DELL U2412M"]'
}

test_find_only_hints_at_the_nearest() {
	expect 3 donors find u2413
	has err 'git clone'
	has err 'ddctool donors pack EDID'
	unit lib/a 1
	unit lib/b 2 --name P2719H
	expect 3 donors find u2413 --library lib --json
	json '.donors == [] and (.nearest_donors | map(.name)) == ["DELL U2412M"]'
	expect 3 donors find u2413 --library lib --index 1 -o new
	has err 'DELL U2412M'
	[ ! -e new ]
}

test_no_output_replaces_a_library() {
	unit lib/a 1
	unit own 2
	expect 0 donors pack lib -o pack
	cat lib/a pack >before
	ln -s lib/a link
	expect 7 repair own -o pack
	expect 7 repair own --library lib/a -o link
	expect 7 donors find u2412 --library link --index 1 -o lib/a
	cat lib/a pack | same - before
	expect 0 repair own --library lib -o lib/a
}

# noisy_reads FILE: six reads, each with another byte wrong.
noisy_reads() {
	local at
	for at in 27 28 29 30 31 32; do
		bad_read "$1" $at 01
	done
}

test_an_odd_read_does_not_void_the_vote() {
	base_unit good 1
	cp good odd
	poke odd 16 33
	{ noisy_reads good; bad_read odd 127 5a; } >log
	expect 0 repair log
	same out good
	has err 'another serial or date'
	{ head -c 40 good; tail -c +42 good; printf x; } >odd
	{ noisy_reads good; bad_read odd 27 01; } >log
	expect 0 repair log --json
	json '.vote | .left_out == 1 and .proven'
}

test_a_vote_on_the_unit_needs_the_stored_checksum() {
	base_unit good 1
	cp good other
	poke other 16 33
	poke good 19 13
	{ noisy_reads good; bad_read other 127 5a; } >log
	expect 3 repair log
}

test_fading_reads_are_of_one_monitor() {
	local size
	base_unit good 1
	for size in 12 32 38 48; do
		{ head -c $size good; head -c 128 /dev/zero | tr '\0' '\377'; } >faded
		bad_read faded $size 7f
	done >log
	expect 3 repair log --json
	json '.vote.cause == "link"'
	{ bad_read good 27 01; bad_read good 60 01; bad_read good 61 01; } >>log
	expect 0 repair log
	same out good
}

test_a_faded_end_has_no_checksum() {
	base_unit good 1
	{ head -c 112 good; head -c 16 /dev/zero | tr '\0' '\377'; } >faded
	# The last byte that was read makes the block sum up.
	poke faded 111 "$(od -An -v -tu1 -w1 faded | awk 'NR != 112 { s += $1 } END { printf "%02x", (256 - s % 256) % 256 }')"
	{ bad_read faded 0 00; bad_read faded 27 01; bad_read faded 28 01; } >log
	expect 3 repair log --json
	json '.vote | .cause == "link" and (.proven | not)'
}

test_a_second_monitor_is_not_outvoted() {
	base_unit a 1
	base_unit b 2
	{ noisy_reads a; bad_read b 29 01; } >log
	expect 2 repair log
	{ noisy_reads a; bad_read b 13 01; bad_read b 14 01; } >log
	expect 2 repair log
}

test_a_pack_counts_once_among_many() {
	local n
	for n in {10..29}; do
		unit one "$n" --name "MODEL$n"
		ddctool donors pack one -o "lib/$n.pack" 2>/dev/null
	done
	cp lib/29.pack lib/copy.pack
	expect 0 donors find MODEL29 --library lib --json
	json '.donors[0].units == 1'
}

run_tests_strictly
