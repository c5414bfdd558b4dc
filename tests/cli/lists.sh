#!/usr/bin/env bash
# Lists of bytes as programmers and logs write them.
. "$(dirname "$0")/../support/lib.sh"

# each FORMAT: a line of awk's printf for each byte of the file edid, with its address a and value v.
each() { od -An -v -tu1 -w1 edid | awk "{ a = NR - 1; v = \$1; s = v > 127 ? v - 256 : v
	b = \"\"; for (i = 128; i >= 1; i /= 2) b = b int(v / i) % 2; $1 }"; }

# opens NAME: standard input reads as the file edid.
opens() {
	cat >"$1"
	expect 0 convert "$1"
	cmp -s out edid || fail "$1 is misread"
}

lists() {
	each 'printf "%d, ", v' | opens decimal
	each 'print v' | opens decimal-lines
	each 'printf "%d%s", s, a % 12 == 11 ? ",\n" : ", "' | opens signed
	each 'printf "%X ", v' | fold -sw50 | opens short-hex
	each 'printf "%x:", v' | opens short-colons
	each 'print b' | opens binary
	each 'printf "0b%s,", b' | opens 0b
	each 'printf "0%o, ", v' | opens octal
	each 'printf "%s ", (v > 127 ? sprintf("ffffff%02x", v) : sprintf("%x", v))' | opens widened
	each 'printf "(byte) 0x%x, %s", v, a % 8 == 7 ? "// " a "\n" : ""' | opens java
	each 'printf (v < 10 ? "%d, " : "0x%x, "), v' | opens mixed
	each 'printf "&H%X, ", v' | opens basic
	each 'printf "[ 12.%d] drv1: edid[%d] = %d\n", a, a, v' | opens log
	each 'printf "10:11:12 byte %d is 0x%x\n", a, v' | opens chatty-log
	each 'printf "%d,%d\n", a, v' | opens pairs
	each 'printf "  8\047d%d: d = 8\047h%02X;\n", a, v' | opens verilog
	each 'if (v) printf "  8\047h%X: data <= 8\047b%s;\n", a, b' | sort -r | opens sparse-verilog
	each 'printf "assign rom[%d] = 8\047d%d; ", a, v' | opens verilog-array
	each 'printf "x\"%02X\", %s", v, a % 8 == 7 ? "-- row " a " 12\n" : ""' | opens vhdl
	each 'printf "when %d => q <= \"%s\";\n", a, b' | opens vhdl-case
	each 'printf "16#%02X#, ", v' | opens ada
	{ echo 'WIDTH=8; DEPTH=256; CONTENT BEGIN'; each 'printf "%X : %X;\n", a, v'; echo 'END;'; } | opens mif
	{ echo 'memory_initialization_radix=10;'; echo 'memory_initialization_vector='; each 'print v ","'; } | opens coe
	each 'printf "%s%d%s", a % 8 ? "" : "\t.byte ", v, a % 8 == 7 ? " ; up to " a "\n" : ","' | opens assembly
	od -tu1 edid -v | opens od-decimal
	od -b edid -v | opens od-octal
}

literals() {
	local text='printf (v < 32 || v > 126 || v == 34 || v == 39 || v == 92 || (v > 47 && v < 58) ? E : "%c"), v'
	{ printf "e = b'"; each "E = \"\\\\x%02x\"; $text"; echo "'"; } | opens python
	{ printf 'char e[] = "'; each "E = \"\\\\%o\"; $text; if (a % 20 == 19) printf \"\\\" /* it's %d */\n\t\\\"\", a" ; echo '";'; } | opens c
	{ printf '{"e": "'; each "E = \"\\\\u%04x\"; $text"; echo '"}'; } | opens json
	{ printf 'e = "'; each "E = \"\\\\%d\"; $text"; echo '"'; } | opens lua
}

lost_breaks() {
	local tool joint
	for tool in xxd 'xxd -g1 -c8' 'xxd -b' 'hexdump -C' hexdump 'od -Ax -tx1z' 'od -tx1'; do
		command -v "${tool%% *}" >/dev/null || continue
		[ "$tool" != 'xxd -b' ] || { $tool edid | opens "$tool"; continue; }
		for joint in ' ' ''; do
			$tool edid | awk -v j="$joint" '{ printf "%s%s", $0, j }' | opens "$tool joined by '$joint'"
		done
	done
	ddctool convert edid -f hex | sed 's/^/[ 3.14] [00] BAD  /' | tr '\n' ' ' | opens kernel
	ddctool convert edid -f hex | tr -d ' ' | sed 's/^/[ 4.5] (II) modeset(0): /' | tr '\n' ' ' | opens xorg
}

test_each_kind_at_each_size() {
	local blocks
	for blocks in 1 2 4; do
		mksample edid $blocks $blocks >./edid
		lists
		literals
		lost_breaks
	done
}

test_the_shared_cases() {
	local form
	[ -n "${DDCTOOL_CASES:-}" ] || skip 'DDCTOOL_CASES is not set'
	cp "$DDCTOOL_CASES/one.bin" edid
	for form in "$DDCTOOL_CASES"/forms/*; do opens "${form##*/}" <"$form"; done
}

test_what_is_not_proven_says_so() {
	mksample edid 1 >./edid
	each 'if (a != 60) printf "%d: %d\n", a + 1000, v' >short
	expect 3 convert short
	has err 'line 1: an EDID header starts here'
	lacks out .
	poke edid 40 77
	each 'printf "%d ", v' >damaged
	expect 3 convert damaged
	same out edid
}

test_two_lists_need_an_index() {
	mksample edid 1 1 >./edid
	ddctool convert edid -f hex >both
	echo and >>both
	mksample edid 1 2 >./edid
	each 'printf "%d, ", v' >>both
	expect 2 convert both
	expect 0 convert both --index 2
	same out edid
}

run_tests_strictly
