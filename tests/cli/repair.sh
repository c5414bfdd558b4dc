#!/usr/bin/env bash
# repair, as a user meets it. tests/bench/repairs.c has its figures.
. "$(dirname "$0")/../support/lib.sh"
unset DDCTOOL_LIBRARY

# "good" is the monitor's own EDID, "bad" a copy to damage, and "lib" has two others of its model.
family() {
	local n
	mkdir -p lib/deep
	ddctool edit sim:demo --serial 305419896 --serial-text MINE4711 --week 9 -o good 2>/dev/null
	for n in 1 2; do
		ddctool edit good --serial $n --serial-text OTHER$n --week 2$n -f hex -o lib/deep/$n.txt 2>/dev/null
	done
	cp good bad
}

restores() {
	expect 0 repair bad "$@"
	same out good
	cp good bad
}

test_flipped_bytes_come_back_with_their_evidence() {
	family
	poke bad 0x1b 00
	poke bad 0x3a 99
	poke bad 0x86 77
	expect 0 repair bad --library lib --json
	json '.proven and (.changes | map(.offset) == [27, 58, 134] and .[0].field == "chromaticity"
		and .[0].from == "00" and all(.evidence == "checksum")) and .library.donors == 2'
	DDCTOOL_LIBRARY=nowhere:lib restores
	has err '^0x1b chromaticity: 00 -> '
	restores --library lib
	has err intact
}

test_an_erased_identity_keeps_no_donors_serial() {
	family
	poke bad 8 ff ff ff ff ff ff ff ff
	expect 0 repair bad --library lib --json
	json '.serial_in_doubt and .blocks[0].evidence == "donor" and
		(.identity | .maker == "DDC" and .serial == 4294967295 and .serial_text == "MINE4711" and .week == 9)'
	# Its own backup has the serial too.
	cp good chip
	ddctool write sim:24c02,file=chip lib/deep/1.txt --yes 2>err
	restores --library lib
}

test_the_structure_alone() {
	family
	poke bad 2 00
	restores
	poke bad 0x7e 00
	restores
	poke bad 0x7e 35
	restores
	poke bad 0xf0 55
	restores
	ddctool create --add-mode 1024x600@60 --name Panel -o good
	{ head -c 48 good && tail -c +50 good; } >bad
	restores
}

test_shifted_missing_and_repeated_blocks() {
	local n
	family
	{ head -c 27 good && tail -c +29 good; } >bad
	restores --library lib
	has err shifted
	{ head -c 60 good && printf x && tail -c +61 good; } | head -c 256 >bad
	expect 0 repair bad --library lib
	same out good
	head -c 128 good >bad
	expect 3 repair bad --library lib --guess
	same out good
	for n in {10..19}; do
		ddctool edit good --serial "$n" -o "lib/$n" 2>/dev/null
	done
	restores --library lib
	cat <(head -c 128 good) <(head -c 128 good) >bad
	restores --library lib
	ddctool edit lib/deep/1.txt --physical-address 3.0.0.0 -o lib/3.bin 2>/dev/null
	head -c 128 good >bad
	expect 3 repair bad --library lib
	has err 'no donors agree'
	expect 3 repair bad
}

test_a_guess_says_so() {
	family
	poke bad 0x1b 00
	expect 3 repair bad -o new
	has err 'hint: .*linuxhw'
	[ ! -e new ] || fail 'a guess was delivered unasked'
	# Another model is no proof.
	ddctool edit good --set 0x1b=1 --set 0x1c=2 --screen-size 100x100 -o other 2>/dev/null
	expect 3 repair bad --library other --json
	json '(.proven | not) and .hex == null and (.suspects | any(.offset == 27)) and .nearest_donors[0].source == "other"'
	expect 3 repair bad --guess -o new
	has err 'is a guess'
	expect 0 info new
	mksample spd 3 >module
	expect 3 repair module --guess
	has err SPD
}

test_a_chip_is_written_only_when_asked() {
	family
	poke bad 0x1b 00
	cp bad chip
	expect 0 repair sim:24c02,file=chip --library lib --yes
	expect 0 repair sim:24c02,file=chip --library lib --reload -o mended
	has err 'warning: --reload does nothing without --write'
	expect 7 repair sim:24c02,file=chip --library lib --write
	expect 5 repair sim:24c02,file=chip,wp=1 --library lib --write --yes
	same chip bad
	expect 0 repair sim:24c02,file=chip --library lib --write --yes
	same chip good
	equal "$(wc -c <out)" 0
	restore
	same chip bad
	expect 2 repair bad --library lib --write --yes
}

test_a_text_source_stays_text() {
	family
	poke bad 0x1b 00
	expect 3 convert bad -f hex -o bad.txt
	expect 0 repair bad.txt --library lib -o bad.txt
	ddctool convert good -f hex | cmp - bad.txt
}

test_a_library_with_obstacles() {
	family
	ln -s .. lib/deep/loop
	ln -s self lib/self
	ln -s /dev/zero lib/zero
	mkfifo lib/pipe
	truncate -s 8G lib/huge
	echo 'no EDID here' >lib/README
	{ seq 30000 && sed 's/^/[ 12.3] (II) modeset(0): /' lib/deep/1.txt; } >lib/Xorg.0.log
	poke bad 0x1b 00
	expect 0 repair bad --library lib --library lib/deep --json
	json '.library | .donors == 3 and .too_large == 1'
	expect 1 repair bad --library nowhere
	has err 'nowhere: .*No such file'
}

test_the_shared_cases() {
	[ -n "${DDCTOOL_CASES:-}" ] || skip 'DDCTOOL_CASES is not set'
	local name
	ddctool edit "$DDCTOOL_CASES/two.bin" --serial 1 --serial-text X -o donor 2>/dev/null
	for name in shifted.bin version-zero.bin; do
		expect 0 repair "$DDCTOOL_CASES/$name" --library donor
		same out "$DDCTOOL_CASES/two.bin"
	done
	expect 3 repair "$DDCTOOL_CASES/first-block-only.txt" --library donor --guess
	same out "$DDCTOOL_CASES/two.bin"
	for name in lost-serial tail-ff; do
		expect 3 repair "$DDCTOOL_CASES/repair/$name.txt" --library "$DDCTOOL_CASES/repair/donors" --guess
		has err 'block 0 is repaired'
		cmp -i 16 out "$DDCTOOL_CASES/repair/$name.right.bin"
	done
}

test_the_faults_of_a_read() {
	family
	poke bad 0x70 ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff
	restores --library lib
	has err 'often the cable'
	{ head -c 28 good && head -c 28 good | tail -c 1 && head -c 28 good | tail -c 1 && tail -c +29 good | head -c 98 && tail -c 128 good; } >bad
	restores --library lib
	has err '2 stray bytes'
	[ "$(wc -l <err)" -lt 10 ]
	{ head -c 13 good && tail -c +15 good | head -c 115 && tail -c 128 good; } >bad
	expect 0 repair bad --library lib
	has err 'not its place in the serial and date'
	cmp -i 16 out good
	equal "$(od -An -tx1 -w1 -j12 -N4 out | sort)" "$(od -An -tx1 -w1 -j12 -N4 good | sort)"
}

test_a_cable_that_fades_gets_no_write() {
	family
	cp good chip
	expect 0 repair sim:24c02,file=chip,fade-after=100 --library lib
	same out good
	has err 'the cable or the adapter'
	has err intact
}

test_block_0_alone_stays_as_it_is() {
	family
	head -c 128 good >bad
	expect 3 repair bad --guess --json
	json '.changes == [] and .suspects == [] and .size == 128'
	has err 'block 0 is intact, but the dump lacks block 1'
	has err 'reading the chip'
	{ head -c 8 good && head -c 120 /dev/zero | tr '\0' '\377'; } >bad
	expect 3 repair bad --guess --library lib
	has err 'too little'
	[ ! -s out ]
}

test_a_guess_is_valid_whatever_the_count() {
	local count
	ddctool read sim:demo -o good 2>err
	for count in 02 03 05 11 81 ff; do
		cp good bad
		poke bad 126 $count
		exits_with '0 3' ddctool repair bad --guess >out 2>err
		same out good
		poke bad 30 00
		expect 3 repair bad --guess -o guess$count
		[ ! -e guess$count ] || expect 0 info guess$count
	done
	[ -e guess11 ]
	{ head -c 128 good; head -c 128 /dev/zero; } >bad
	poke bad 30 00
	expect 3 repair bad --guess -o zeros
	expect 0 info zeros
}

test_a_logged_block_0_keeps_its_count() {
	ddctool read sim:demo -o good 2>err
	head -c 128 good >base
	od -An -v -tx1 base >log
	expect 3 repair log --guess
	same out base
	has err 'not a valid EDID'
	expect 3 repair base --guess
	[ ! -s out ]
	has err 'lower the count with .*--set 126=0'
}

test_edit_adds_a_missing_checksum() {
	local radix
	ddctool create --add-mode 1024x768@60 --port vga --name 'Made up' -o good 2>err
	for radix in x1 u1; do
		head -c 127 good | od -An -v -t$radix >array
		expect 0 edit array --repair
		same out good
		has err 'lacks its last checksum'
	done
	expect 3 edit array --serial 1
	{ head -c 120 good; tail -c 7 good; } >shifted
	expect 3 edit shifted --repair
	[ ! -s out ]
}

test_a_signal_leaves_no_temporary_file() {
	strace -o /dev/null true || skip 'strace cannot run'
	ddctool read sim:demo -o good 2>err
	mkdir folder
	exits_with 143 strace -o /dev/null -e inject=fsync:signal=TERM:when=1 \
		ddctool repair good -o folder/new 2>err
	equal "$(ls -A folder)" new
}

test_a_library_from_the_environment_is_not_overwritten() {
	family
	cp lib/deep/1.txt before
	DDCTOOL_LIBRARY=other:lib/deep/1.txt expect 7 repair good -o lib/deep/1.txt
	same before lib/deep/1.txt
}

test_a_damaged_transcript_opens() {
	family
	poke bad 0x1b 00
	poke bad 0x86 77
	od -An -v -tx1 bad | sed 's/ \(..\)/ 0x\1 ACK/g' | tr -d '\n' | sed 's/^/WRITE: 0xA1 ACK\nREAD:/' >log
	expect 0 repair log --library lib
	same out good
}

test_a_pack() {
	family
	poke bad 0x1b 00
	expect 0 donors pack lib -o pack --json
	json '.distinct == 1 and .library.donors == 2'
	lacks pack OTHER
	expect 0 repair bad --library pack --library pack --json
	json '.library.donors == 2'
	expect 0 donors pack pack
	same pack "data/ddctool/donors.pack"
	XDG_DATA_DIRS=$PWD/data XDG_DATA_HOME=/nowhere expect 0 repair bad
	restores
	poke pack 99 77
	expect 1 repair bad --library pack
	has err 'pack: .*damaged'
	poke pack 16 02
	expect 1 repair bad --library pack
	has err newer
	expect 3 donors pack err -o nothing
}

run_tests_strictly
