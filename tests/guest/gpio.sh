#!/usr/bin/env bash
# The EEPROMs through /dev/gpiochip0.
. "$(dirname "$0")/board.sh"

six=(st24lc21 st24lc21b st24lw21 st24fc21 st24fw21 24lcs21)
i2c=gpio:gpiochip0,scl=0,sda=1
fixture=$i2c,vclk=2,wp=3,vcc=4
ddc1=gpio:gpiochip0,sda=SDA,vclk=VCLK

# The bus is released, the chip protected, and no rule was broken on the way.
left_safe() { shows scl/host=2 sda/host=2 writable=0 violations=0 contentions=0; }

test_each_chip_at_each_speed() {
	local chip speed
	mksample edid 1 >new
	for chip in "${six[@]}" 24c02; do
		for speed in 100 400; do
			place "$chip" fast=$((speed > 100)) vclk/strap=0
			expect 0 write $fixture new --yes --chip "$chip" --speed ${speed}k --fuse-if-changed
			holds new
			left_safe
			set_board was_writable=0
			expect 0 read $fixture --chip "$chip" --speed ${speed}k
			same out new
			expect 0 verify $i2c new --speed ${speed}k
			shows was_writable=0
			left_safe
		done
	done
}

test_a_controller_that_reads_its_latch() {
	mksample edid 4 >new
	place cat24c208 latch=1 stretch_ns=200000
	expect 0 write $i2c new --yes
	holds new
	shows violations=0 contentions=0
}

test_pins_beside_i2c_dev() {
	local chip
	mksample edid 1 >new
	for chip in "${six[@]}"; do
		place "$chip" vclk/strap=0 wp/strap=0
		expect 5 write /dev/i2c-0 new --yes --chip "$chip" --keep-fuse
		has err '(VCLK \(pin 7\)|WC \(pin 3\)) high'
		expect 0 write /dev/i2c-0 new --yes --chip "$chip" --fuse-if-changed --pins gpiochip0,vclk=2,wp=3
		holds new
		shows writable=0
	done
}

test_lines_are_left_safe_after_signals_and_failures() {
	local number
	mksample edid 1 >new
	for number in 1 2 15; do
		place st24lw21 signal=$number signal_after=3
		expect 0 write $fixture new --yes --chip st24lw21
		holds new
		left_safe
	done
	place st24lc21 unplug_after=3
	expect 9 write $fixture new --yes --chip st24lc21
	left_safe
	place st24lc21 new
	ddctool dump-ddc1 $ddc1 --speed 100Hz 2>err &
	await grep -q '[1-9]' $board/vclk_pulses
	kill $!
	! wait $! || fail 'the dump exits 0 after SIGTERM'
	has err interrupted
	left_safe
}

test_stretching_and_recovery() {
	mksample edid 1 >old
	place st24lc21 old stretch_ns=1000000
	expect 0 read $i2c
	same out old
	# In DDC1 mode, the chip holds SDA low in the middle of a byte.
	place 24lcs21 old seek=3
	expect 0 read $i2c
	same out old
	shows violations=0
}

test_lines_that_are_stuck_busy_or_missing() {
	place 24c02 sda/low_until=18446744073709551615
	expect 4 read $i2c
	has err 'SDA is stuck low'
	shows scl/host=2 sda/host=2
	place 24c02 scl/low_until=18446744073709551615
	expect 4 read $i2c
	has err 'SCL is stuck low'
	place 24c02
	gpioset --mode=signal gpiochip0 2=0 &
	await grep -qx 0 $board/vclk/host
	expect 4 read $fixture
	kill $!
	has err "line 2 \(vclk\) is busy: in use by 'gpioset'"
	expect 4 read gpio:gpiochip0,scl=0,sda=40
	has err "no line '40' for sda"
	expect 4 read gpio:gpiochip7,scl=0,sda=1
	expect 3 read gpio:ddctest,scl=SCL,sda=SDA
	expect 4 read gpio:pinctrl-rp1,scl=0,sda=1
	has err "label 'pinctrl-rp1'"
	expect 2 read gpio:gpiochip0,scl=0,sda=SCL
	expect 2 read gpio:gpiochip0,scl=0
	has err 'sda is missing'
	expect 2 read 0 --pins gpiochip0,scl=0
}

test_ddc1_on_each_chip() {
	local chip
	mksample edid 1 >old
	mksample noise 128 >damaged
	for chip in "${six[@]}"; do
		place "$chip" old vclk/strap=0
		expect 0 dump-ddc1 $ddc1,scl=0
		same out old
		shows scl_pulses=0 violations=0
		cat damaged >$board/cells
		expect 3 read $i2c
		expect 3 dump-ddc1 $fixture
		same out damaged
		shows violations=0
	done
}

test_ddc1_recovery_and_silence() {
	local chip
	mksample edid 1 >old
	for chip in st24fc21 st24fw21; do
		place $chip old
		gpioset gpiochip0 0=0
		gpioset --drive=open-drain gpiochip0 0=1
		shows mode=1
		expect 0 dump-ddc1 $ddc1
		same out old
	done
	expect 0 read $i2c
	expect 4 dump-ddc1 $ddc1 -o nothing
	has err 'locked in I2C mode'
	place st24lc21
	expect 4 dump-ddc1 $fixture -o nothing
	has err 'blank or absent'
	[ ! -e nothing ]
}

test_the_fuse() {
	mksample edid 1 1 >new
	mksample edid 1 2 >other
	place 24lcs21 wp/strap=0
	expect 7 write $fixture new --yes --chip 24lcs21
	expect 7 lock-fuse $fixture --yes --chip 24lcs21
	expect 0 write $fixture new --yes --chip 24lcs21 --keep-fuse
	shows fuse=0
	expect 0 lock-fuse $fixture --yes --chip 24lcs21 --expect new
	has err 'is proven'
	holds new
	shows fuse=1
	left_safe
	expect 5 write $i2c,vclk=2 other --yes --chip 24lcs21 --set-fuse
	holds new
	place 24lcs21 new
	expect 0 lock-fuse $i2c --yes --chip 24lcs21
	has err unproven
	shows fuse=1
}

test_probe() {
	local chip
	mksample edid 1 >old
	for chip in "${six[@]}"; do
		place "$chip" old
		expect 0 probe $fixture
		has out 'scl=high sda=high'
		has out '128 bytes'
		shows write_cycles=0 violations=0
	done
	place st24lc21 old
	expect 0 probe $ddc1
	has out ddc1
	expect 0 probe 0
	has out '0x50 0x51 .* 0x57'
}

test_probe_checks_the_wiring() {
	local latch setting target wiring
	mksample edid 1 >old
	for latch in 0 1; do
		while read -r setting target wiring; do
			place 24c02 old latch=$latch "$setting"
			expect 4 probe "$target" --json
			json ".wiring == $wiring"
			shows write_cycles=0 contentions=0
			holds old
		done <<-END
			has_eeprom=1 gpio:gpiochip0,scl=1,sda=0 "swapped"
			sda/strap=0 $i2c "no-pull-up"
			scl/strap=0 $i2c "no-pull-up"
			has_eeprom=0 $i2c null
		END
	done
	place 24c02 old
	expect 0 probe $i2c --json
	json '.wiring == "ok"'
}

# The host decodes this one.
test_trace() {
	mksample edid 1 >new
	place st24lw21
	expect 0 write $fixture new --yes --chip st24lw21 --trace write.vcd
	shows violations=0
	gzip <write.vcd | base64 >/dev/ttyS2
}

test_lines_that_a_killed_write_left_store_nothing() {
	local scl bit
	mksample edid 1 >old
	for scl in 0 1; do
		place st24lw21 old
		# A START, A0h, offset 10h and one byte, each with its acknowledge; then SDA low.
		gpioset --drive=open-drain gpiochip0 1=0
		for bit in 1 0 1 0 0 0 0 0 1 0 0 0 1 0 0 0 0 1 0 1 0 1 0 1 0 1 1 0; do
			gpioset --drive=open-drain gpiochip0 0=0
			gpioset --drive=open-drain gpiochip0 1=$bit
			gpioset --drive=open-drain gpiochip0 0=1
		done
		[ $scl = 1 ] || gpioset --drive=open-drain gpiochip0 0=0
		expect 4 dump-ddc1 $ddc1 --chip st24lw21
		expect 0 read $i2c
		same out old
		shows write_cycles=0
	done
}

test_a_second_supply() {
	mksample edid 1 >old
	poke old 0x30 77
	place st24lc21 old second_supply=1 seek=18
	expect 3 dump-ddc1 $fixture
	same out old
	has err 'second supply'
	shows mode=0
}

run_tests
