#!/usr/bin/env bash
# Shows that the campaign can fail: takes a safety step out of a copy of the source, and expects
# the campaign to name the rule that then breaks.
. "$(dirname "$0")/../support/lib.sh"

top=$(realpath "$(dirname "$0")/../..")

# mutant SED-SCRIPT RULE
mutant() {
	cp -r "$top"/{meson.build,meson_options.txt,src,man,completions,docs,packaging,tests} .
	sed -i "$1" src/core/writer.c
	! cmp -s src/core/writer.c "$top/src/core/writer.c" || fail 'the mutation no longer applies'
	meson setup build >/dev/null
	ninja -C build ddctool tests/campaign >/dev/null
	! PATH=$PWD/build:$PATH build/tests/campaign 3 24lcs21 >out || fail 'the campaign passed'
	has out "breaks: $2"
	tail -n 1 out
}

test_without_the_verify_step() {
	mutant 's/writer_reread(w, at, expected,/!memcpy(w->have.bytes + at, expected, EDID_BLOCK) \&\& &/' \
		'(exit 0 only if the chip holds|the fuse is never set over wrong bytes)'
}

test_without_the_7f_ordering() {
	mutant '/while (/s/ || \(first\|last\) == EDID_CHECKSUM//' 'the fuse is never set over wrong bytes'
}

run_tests
