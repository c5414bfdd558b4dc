#!/usr/bin/env bash
# The values of edit's options: how people spell them, and each end of each range.
. "$(dirname "$0")/../support/lib.sh"

tv=$(realpath "$(dirname "$0")/../samples/tv.hex")

# alike OPTION VALUE SPELLING...
alike() {
	local value
	expect 0 edit "$tv" --grow "$1=$2" -o wanted
	for value in "${@:3}"; do
		expect 0 edit "$tv" --grow "$1=$value"
		cmp -s out wanted || fail "$1: '$value' is not $2"
	done
}

# takes OPTION VALUE...: the EDID may still have no room for it.
takes() {
	local value
	for value in "${@:2}"; do
		ddctool edit "$tv" --grow "$1=$value" >out 2>err || [ $? = 7 ] || fail "$1 $value: $(cat err)"
	done
}

refuses() {
	local value
	for value in "${@:2}"; do
		expect 2 edit "$tv" --grow "$1=$value"
		lacks out .
	done
}

test_clocks() {
	alike --max-clock 148.5 148,5 '148.5 MHz' 148.500mhz 1.485e2 +148.5
	takes --max-clock 10 16777
	refuses --max-clock 9.99 16777.1 1,485 '14 8' 0x94 148.5.1 inf '' mhz
}

test_ranges() {
	alike --vrr 48-100 '48 - 100 Hz' 48Hz-100Hz '48 to 100'
	takes --refresh-range 1-510 60-60
	refuses --refresh-range 0-60 1-511 61-60 60 -60 60- 47.5-60
}

test_sizes() {
	alike --screen-size 600x340 '600 x 340 mm' 600mmX340mm
	takes --screen-size 10x2554 2554x10
	refuses --screen-size 9x10 10x9 2555x10 10x2555 600 600x340cm
}

test_words() {
	alike --depth 10 '10 bits' 10-bit 10bit 10BPC
	alike --audio 5.1 5,1
	alike --audio stereo 2.0 Stereo
	alike --port dp DisplayPort
	refuses --depth 7 14 bits
	refuses --audio 6.1 ''
	refuses --port scart
}

test_luminance() {
	alike --hdr 600,400 '600 nits, 400 nits' 600nit,400cd/m2
	takes --hdr 51 12500 600,51 600,600 600,400,0 600,400,6
	refuses --hdr 50.9 12501 600,50.9 600,601 600,400,-1 600,400,6.1 600,400,1,1 600, ,400 nan
}

test_addresses() {
	takes --physical-address 0.0.0.0 f.f.f.f 1.2.0.0
	refuses --physical-address 0.1.0.0 1.0.1.0 1.1.0.1 1.0.0 10.0.0.0
}

test_numbers() {
	alike --product 255 0xff 0XFF
	takes --product 0 65535
	takes --year 1990 2245
	takes --week 0 54 255
	takes --set 0x17=255 0=0
	refuses --year 1989 2246
	refuses --week 55 254 256
	refuses --serial 4294967296 -1
	refuses --set 0x17=256 32768=0 gamma 0x17
	refuses --product 65536
	lacks err hexadecimal
	refuses --product a0b1
	has err 'as 0xa0b1'
}

run_tests_strictly
