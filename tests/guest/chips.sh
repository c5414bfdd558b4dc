# shellcheck shell=bash disable=SC2154
# Tests of read and write that hold on any bus that can carry them. $number is that bus.

# Reads a file's worth of blocks with i2ctransfer, and compares.
cross_check() {
	local block segment
	for ((block = 0; block < $(wc -c <"$1") / 128; block++)); do
		segment=()
		((block < 2)) || segment=(w1@0x30 $((block / 2)))
		i2ctransfer -y 0 "${segment[@]}" w1@0x50 $((block % 2 * 128)) r128
	done | sed 's/0x//g' | tr -d ' \n' >seen
	equal "$(cat seen)" "$(od -An -v -tx1 "$1" | tr -d ' \n')"
}

on_a_bus_sizes_128_to_512() {
	local pair
	for pair in st24lc21:1 24lcs21:1 24c02:1 24c02:2 cat24c208:2 cat24c208:3 cat24c208:4; do
		mksample edid "${pair#*:}" >new
		place "${pair%:*}"
		expect 0 write "/dev/i2c-$number" new --yes
		holds new
		expect 0 read "/dev/i2c-$number"
		same out new
		expect 0 verify "$number" new
		((${pair#*:} > 2)) || shows segment_accesses=0
		shows page_rollovers=0 last_byte_writes=1
		cross_check new
	done
}

on_a_bus_what_i2ctransfer_wrote_is_read() {
	mksample edid 2 >old
	place 24c02 old
	i2ctransfer -y 0 w3@0x50 0x20 0x12 0x34
	poke old 0x20 12 34
	expect 3 read "$number"
	same out old
	has err checksum
}

on_a_bus_contents_that_are_not_a_monitors() {
	mksample edid 4 >new
	mksample spd 3 >module
	mksample noise 256 >other
	place 24c02 module
	expect 7 write "$number" new --yes
	has err SPD
	shows write_cycles=0 segment_accesses=0
	place 24c02 other
	expect 7 write "$number" new --yes
	shows write_cycles=0 segment_accesses=0
}

on_a_bus_unconfirmed_invalid_and_identical_cost_no_cycle() {
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	place 24c02 old
	expect 7 write "$number" new
	expect 0 write "$number" new --dry-run
	expect 0 write "$number" old --yes
	expect 6 verify "$number" new
	poke new 40 77
	expect 3 write "$number" new --yes
	shows write_cycles=0
}

on_a_bus_too_large() {
	mksample edid 2 >two
	mksample edid 3 >three
	place 24lcs21 wp/strap=0
	expect 7 write "$number" two --yes
	holds before
	shows fuse=0
	place 24c02 two
	expect 7 write "$number" three --yes
	holds before
	place 24c02 ignores_segment=1
	expect 7 write "$number" three --yes
	holds before
}

on_a_bus_protected() {
	mksample edid 1 >new
	place 24c02 wp/strap=1
	expect 5 write "$number" new --yes
	holds before
	place st24lw21 wp/strap=0
	expect 5 write "$number" new --yes --chip st24lw21
	has err 'WC \(pin 3\) high'
	holds before
}

on_a_bus_small_pages_and_a_lost_write() {
	mksample edid 2 >new
	place 24c02 page=4
	expect 0 write "$number" new --yes
	holds new
	place 24c02 lose_writes=1 write_ns=10000000
	expect 0 write "$number" new --yes
	holds new
}

on_a_bus_failures_restore_or_say_how() {
	mksample edid 4 1 >old
	mksample edid 4 2 >new
	place cat24c208 old stuck_cell=300
	expect 8 write "$number" new --yes
	holds before
	place cat24c208 old unplug_after=9
	expect 9 write "$number" new --yes
	set_board has_eeprom=1 unplug_after=0
	restore
	holds before
}

on_a_bus_signals() {
	local signal
	mksample edid 4 1 >old
	mksample edid 4 2 >new
	for signal in 1 2 15; do
		place cat24c208 old signal=$signal signal_after=5
		expect 0 write "$number" new --yes
		holds new
	done
	place cat24c208 old signal=9 signal_after=5
	expect 137 write "$number" new --yes 2>/dev/null
	restore
	holds before
}

# add_bus_tests PREFIX COMMAND: makes each of them a test, which first runs the command to set $number.
add_bus_tests() {
	local each checks
	checks=$(compgen -A function on_a_bus_) || fail 'no function starts with on_a_bus_'
	for each in $checks; do
		eval "test_$1${each#on_a_bus_}() { $2; $each; }"
	done
}
