# shellcheck shell=bash

# decodes_as TRACE FILE: sigrok finds writes in TRACE that turn a blank chip into FILE, 7Fh last.
decodes_as() {
	local address bytes
	sigrok-cli -i "$1" -I vcd:downsample=5 -P i2c:scl=scl:sda=sda,eeprom24xx -A eeprom24xx=ops |
		sed -n 's/.* write (addr=\(..\), [0-9]* bytes*): /\1 /p' >writes
	mksample blank "$(wc -c <"$2")" >decoded
	while read -r address bytes; do
		# shellcheck disable=SC2086
		poke decoded "0x$address" $bytes
	done <writes
	same decoded "$2"
	equal "$(tail -n 1 writes | cut -c1-2)" 7F
}
