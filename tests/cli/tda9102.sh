#!/usr/bin/env bash
. "$(dirname "$0")/../support/lib.sh"

test_calc() {
	expect 0 tda9102 calc
	has out 'Horizontal free-running frequency +26\.808 kHz'
	expect 0 tda9102 calc R25=3k3 --json
	json '(.h_free_hz | round) == 55240 and .h_pull_in_hz > 0 and (.v_free_hz | floor) == 53'
	json '[.limits[].field] == ["pin1_current_a"]'
	expect 2 tda9102 calc r99=1k
	expect 2 tda9102 calc c17=1.8
	has err prefix
}

test_a_design_is_what_check_then_passes() {
	local parts
	# 640x480 at 60 Hz alone, within 31-33 kHz and 56-62 Hz.
	mksample edid 1 >crt
	poke crt 0x23 20 00 00 01 01 01 01
	poke crt 0x36 d6 09 80 a0 20 e0 2d 10
	poke crt 0x71 38 3e 1f 21
	ddctool edit crt --repair -o crt 2>err
	expect 0 tda9102 check crt
	has out '640x480 .* locks after trimming \(horizontal\)'
	expect 0 tda9102 design 31.5k 60
	read -ra parts <out
	equal "${parts[*]}" 'r25=5.6k r26=18k r24=47k c21=180p r21=68k r22=240k'
	expect 0 tda9102 check crt "${parts[@]}" --json
	json '[.timings[], .range_limits | .verdict] == ["locks", "locks", "locks"]'
	expect 2 tda9102 design 120k 60
}

test_a_design_suits_a_fixed_part_or_fails() {
	expect 0 tda9102 design 48k 60 r25=6k8 --json
	json '.parts.r25 == 6800 and (.parts.c17 * 1e12 | round) == 1000 and (.h_free_hz | round) == 48254'
	expect 0 tda9102 design 48k 100 r21=62k --json
	json '.parts.r21 == 62000 and (.parts.c16 * 1e9 | round) == 150 and (.v_free_hz | round) == 78'
	expect 0 tda9102 design 31.5k 60 r24=470k --json
	json '(.h_free_hz - 31500 | fabs) <= .h_pull_in_with_trimmer_hz'
	expect 6 tda9102 design 48k 60 r25=6k8 c17=1n8
	has err 'run freely at 26808 Hz'
	expect 6 tda9102 design 48k 60 r25=6k8 c17=1n8 r24=1k
	expect 6 tda9102 design 48k 100 r21=62k c16=220n
	expect 6 tda9102 design 48k 60 c17=10n
	has err '1 mA at most'
	expect 6 tda9102 design 48k 60 c16=4u7
	expect 6 tda9102 design 48k 60 r25=1000meg
	expect 2 tda9102 design 60 48k
	has err swapped
}

test_a_design_suits_the_flyback() {
	expect 0 tda9102 design 31.5k 60 vfly=1000 --json
	json '.parts.r27 == 1e6 and .limits == []'
	expect 0 tda9102 design 31.5k 60 vfly=12
	has out '^r25=.* r27=11k '
	expect 6 tda9102 design 31.5k 60 vfly=1000 r27=100k
	has err '9.99 mA into pin 8'
	expect 6 tda9102 design 31.5k 60 vfly=0.5
}

# 6.8k in parallel with 22k and 3.5/8 of 47k is 5863 ohm.
test_the_trimmer_narrows_the_pull_in() {
	expect 0 tda9102 calc --json
	json '(.h_pull_in_hz | round) == 2325 and (.h_pull_in_with_trimmer_hz | round) == 2005'
	json '(.h_pull_in_trimmed_up_hz - .h_pull_in_hz | fabs) < 0.01 and .h_pull_in_trimmed_down_hz < 1300'
}

test_modes_out_of_reach() {
	expect 6 tda9102 check sim:demo
	has out '1920x1080 .* cannot lock \(horizontal\)'
	has out '1280x720 '
	has out '^range .* cannot lock'
}

test_trimming_ends_at_the_pins_limits() {
	expect 0 tda9102 calc r25=3k9 r26=8k2 r21=7k5 r22=22k --json
	json '.h_trim_max_hz / .h_free_hz * .pin1_current_a * 1e6 | round == 1000'
	json '.v_trim_max_hz / .v_free_hz * .pin12_current_a * 1e6 | round == 500'
	json '.v_dc_reference_v == 4 and .h_duty_cycle_percent == 41'
	expect 6 tda9102 check sim:demo r25=3k9 r26=6k8
	has out '1920x1080 .* cannot lock \(horizontal\)'
}

test_a_design_breaks_no_limit() {
	local h
	for h in 15 15.2 31.5 64 {95..100}; do
		expect 0 tda9102 design "${h}k" 35 tfly=2u --json
		json '.limits == []'
	done
}

run_tests_strictly
