#!/usr/bin/env bash
# DDC1 through /dev/gpiochip0 from every starting bit, with the chips and ninth bits in turn.
. "$(dirname "$0")/board.sh"

test_from_each_of_the_1152_bits() {
	local six=(st24lc21 st24lc21b st24lw21 st24fc21 st24fw21 24lcs21) bit
	mksample edid 1 >old
	for ((bit = 0; bit < 1152; bit++)); do
		if ((bit % 48 == 0)); then
			place "${six[bit / 48 % 6]}" old vclk/strap=0 ninth=$((bit / 288))
		fi
		set_board seek=$bit
		ddctool dump-ddc1 gpio:gpiochip0,sda=1,vclk=2 --speed 50k >>dumps 2>err || fail "$(cat err)"
		shows violations=0 scl_pulses=0
	done
	equal "$(wc -c <dumps)" $((1152 * 128))
	equal "$(od -An -v -tx1 -w128 dumps | sort -u)" "$(od -An -v -tx1 -w128 old)"
}

run_tests
