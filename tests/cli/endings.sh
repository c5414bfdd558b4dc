#!/usr/bin/env bash
# What a write leaves behind: a scaler's RAM, the undo command, a fuse, and its messages.
. "$(dirname "$0")/../support/lib.sh"

scaler=sim:24c02,file=chip,ram=1,vcc=gpio,pull-ups=switched,buffer=1,lines=release

begin() {
	ddctool read sim:demo -o old
	ddctool edit old --serial 7 --serial-text N7 --name New -o new 2>err
	cp old chip
}

needs_ledger() {
	exits_with '1 2 4' ddctool ledger list none 2>err
	! grep -q 'built without' err || skip 'it is built without SQLite'
}

test_the_supply_stays_on_until_a_scaler_has_saved() {
	begin
	expect 0 write $scaler,save-ms=1250 new --yes
	has err 'may not be saved yet'
	same chip new
	expect 0 write $scaler,save-ms=4000 old --yes --save-wait 4.5
	same chip old
	expect 0 write sim:24c02,vcc=gpio new --yes --json
	json '.simulator.time_us < 1e6'
	expect 2 write $scaler new --yes --save-wait soon
}

test_a_station_waits_as_long_as_it_is_told() {
	needs_ledger
	begin
	expect 6 program new $scaler,save-ms=4000 --ledger ledger --serials 1-9 --yes
	expect 0 program new $scaler,save-ms=4000 --ledger ledger --serials 1-9 --yes --save-wait 5 --json
	json '.maybe_unsaved == false'
}

test_a_doubt_stays_until_a_power_cycle_ends_it() {
	local run=(program new --ledger ledger --serials 1-9 --yes --json) n
	needs_ledger
	begin
	for n in 1 2 3; do
		expect 0 "${run[@]}" sim:24c02,file=chip,ram=1,save-ms=1
		json ".maybe_unsaved and .known == ($n > 1)"
		has err 'nothing was proven'
	done
	expect 0 "${run[@]}" sim:24c02,file=chip,ram=1,save-ms=1,vcc=gpio,second-supply=1
	json .maybe_unsaved
	expect 0 "${run[@]}" sim:24c02,file=chip,ram=1,save-ms=1,vcc=gpio
	json '.known and (.maybe_unsaved | not)'
	expect 0 "${run[@]}" sim:24c02,file=chip,ram=1,save-ms=1
	json '.maybe_unsaved | not'
}

test_a_damaged_file_locks_nothing() {
	local lock=(lock-fuse 'sim:24lcs21,file=chip' --chip 24lcs21 --yes)
	mksample edid 1 >sound
	cp sound damaged
	poke damaged 0x19 00
	cp damaged chip
	expect 3 "${lock[@]}" --expect damaged
	has err 'checksum'
	same chip damaged
	[ ! -e chip.fuse ]
	cp sound chip
	poke chip 127 ff
	cp chip unwritten
	expect 0 "${lock[@]}" --expect unwritten
	same chip sound
}

# undoes CODE [OPTION]
undoes() { exits_with "$1" bash -c "$undo ${2:-}" 2>err; }

test_the_undo_spares_another_monitor() {
	local undo options force
	begin
	for force in '' --force; do
		cp old chip
		expect 0 write sim:24c02,file=chip new --yes --json $force
		undo=$(jq -r .restore_command out)
		for options in '--product 9' '--serial 8' '--serial-text N8' '--serial-text DEMO0002 --serial 1001' '--year 2001'; do
			# shellcheck disable=SC2086
			ddctool edit new $options -o other 2>err
			cp other chip
			undoes 7
			has err 'another unit'
			same chip other
		done
	done
	undoes 0 --force
	same chip old
	cp other chip
	expect 0 write sim:24c02,file=chip old --raw --yes
	expect 2 write sim:24c02,file=chip old --yes --undo 12
}

test_the_undo_takes_any_mix_and_a_later_edit() {
	local undo cut
	begin
	expect 0 write sim:24c02,file=chip new --yes --json
	undo=$(jq -r .restore_command out)
	for cut in 13 16 78 79 80 81 84 96 128 256; do
		{ head -c $cut new && tail -c +$((cut + 1)) old; } >mix
		{ head -c $cut old && tail -c +$((cut + 1)) new; } >reverse
		# A mix can have a right checksum by chance. Here the gamma makes up the difference.
		for mix in mix reverse; do
			cp $mix chip
			poke chip 23 "$(od -An -v -tu1 -N128 chip | xargs | awk '{ for (n = 1; n <= NF; n++) if (n != 24) sum += $n; printf "%02x", (256 - sum % 256) % 256 }')"
			expect 0 info chip
			undoes 0
			same chip old
		done
	done
	# A sibling whose serial only looks like a mix.
	ddctool edit new --serial $((0x0307)) -o chip 2>err
	undoes 7
	ddctool edit new --name Later -o chip 2>err
	undoes 0
}

test_a_stations_undo_knows_the_serial_that_it_gave() {
	local undo
	needs_ledger
	begin
	expect 0 program new sim:24c02,file=chip --ledger ledger --serials 50-59 --yes --json
	undo=$(jq -r .restore_command out)
	undoes 0
	same chip old
}

test_reads_that_fade_lose_no_byte() {
	local after
	begin
	for after in 1 3 8 40 100 127; do
		cp old chip
		expect 0 read "sim:24c02,file=chip,fade-after=$after" --raw
		same out old
		expect 0 probe "sim:24c02,file=chip,fade-after=$after"
		has err 'long reads turn to FF'
		expect 0 write "sim:24c02,file=chip,fade-after=$after" new --yes --backup "backup-$after"
		same "backup-$after" old
		same chip new
		rm chip
		expect 0 write "sim:24c02,file=chip,fade-after=$after" new --yes
		same chip new
	done
}

test_an_inferred_start_of_ddc1_is_told() {
	mksample edid 1 >sound
	{ tail -c 100 sound && head -c 28 sound; } >chip
	expect 0 dump-ddc1 sim:st24lc21,file=chip,start-bit=500 --json
	json .start_inferred
	has err 'inferred'
	cp sound chip
	expect 0 dump-ddc1 sim:st24lc21,file=chip --json
	json '.start_inferred == false'
	lacks err 'inferred'
}

test_the_number_on_the_part() {
	local printed name
	while read -r printed name; do
		expect 0 read "sim:$name" --raw --chip "$printed" --log log
		has log "chip: $name$"
	done <<-'END'
		AT24C02D 24c02
		AT24C02C-SSHM-T 24c02
		24LC02B-I/P 24c02
		24AA02T-I/OT 24c02
		CAT24C02WI-GT3 24c02
		M24C02-WMN6TP m24c02
		BR24G02FJ-3GTE2 24c02
		M24C16-RMN6TP 24c16
		24LC01B/SN 24c01
		24LC32A-I/P 24c32
		24LC21AT-I/SN 24lc21a
		24LCS21A-I/P 24lcs21a
		24LCS21/P 24lcs21
		ST24LC21BB6 st24lc21b
		ST24LW21M6TR st24lw21
		CAT24C208WI-GT3 cat24c208
	END
	while read -r printed name; do
		expect 2 read sim:demo --chip "$printed"
		has err "nearest known part is $name"
	done <<-'END'
		24LC21 24lc21a
		24LCS22 24lcs22a
		24AA025UID 24
		24AA02E48 24
		24AA02UID 24
		24C021 24c0
		24C256 24c
	END
}

test_the_plan_names_bytes_behind_the_old_edid() {
	mksample edid 2 >long
	{ mksample edid 1 && mksample blank 128; } >chip
	expect 0 write sim:24c02,file=chip long --dry-run --json
	json '.overwritten_bytes == 0'
	poke chip 200 a1 a2 a3
	expect 0 write sim:24c02,file=chip long --dry-run --json
	json '.overwritten_bytes == 3'
	has err 'overwrites 3 bytes behind the old one'
	# A small chip repeats itself there.
	mksample edid 1 >small
	expect 0 write sim:24c01,file=small long --dry-run --json
	json '.overwritten_bytes == 0'
}

test_a_piped_file_leaves_the_terminal_to_ask_on() {
	begin
	echo y | SHELL=/bin/sh script -qec 'cat new | ddctool write sim:24c02,file=chip -' /dev/null >seen
	has seen 'Write it\?'
	same chip new
	expect 7 write sim:24c02,file=chip - <old
	has err 'no terminal'
}

test_the_hint_for_a_protected_chip_is_short_sentences() {
	local chip
	begin
	for chip in '' 24c02; do
		expect 5 write sim:24c02,wp=1 new --yes ${chip:+--chip $chip}
		sed '1,/^hint: /d' err >lines
		has lines 'WP \(pin 7\) low'
		lacks lines '.{111}|[^.]$'
	done
}

run_tests_strictly
