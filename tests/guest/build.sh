#!/usr/bin/env bash
# build.sh BUILD: makes BUILD/guest/vmlinuz and initrd, with the ddctool of that build directory.
# LINUX chooses the kernel, as kernel.sh says. FOREIGN names a folder with another ddctool and its libraries.
# PORTABLE names the static program, for the suite "portable".
# EDITED names a file of edited EDIDs from effects.py, in place of the sample that is made here.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
build=$(realpath "$1")
out=$build/guest
root=$out/root
PATH=$PATH:/usr/sbin:/sbin

kernel=$("$here/kernel.sh")
release=$(cat "$kernel/release")

# Copies programs and their libraries.
install_programs() {
	local program library
	for program; do
		program=$(command -v "$program") || continue
		cp "$program" "$root/usr/bin/"
		for library in $(ldd "$program" | grep -o '/[^ ]*'); do
			install -D "$library" "$root$library"
		done
	done
}

# A ddctool that was built on another system comes with that system's libraries.
install_foreign() {
	cp -r "$1" "$root/foreign"
	printf '#!/bin/sh\nexec /foreign/ld-linux-x86-64.so.2 --library-path /foreign /foreign/ddctool "$@"\n' \
		>"$root/usr/bin/ddctool"
}

# A table as DDCTOOL_EDIDS has it: our own samples, and every 40th row of that table if there is one.
table_to_edit() {
	local sample hex
	echo 'name, size, unused, hex'
	for sample in "$here"/../samples/*.yaml sim:demo 1 2 4; do
		case $sample in
		[0-9]) mksample edid "$sample" ;;
		*) ddctool convert "$sample" ;;
		esac >"$out/sample.bin"
		hex=$(od -An -v -tx1 "$out/sample.bin" | tr -d ' \n')
		printf '%s\t%s\t\t%s\n' "$sample" $((${#hex} / 2)) "$hex"
	done
	[ -z "${DDCTOOL_EDIDS:-}" ] || awk 'NR % 40 == 2' "$DDCTOOL_EDIDS"
}

# Runs each edit of effects.py on that table. Its verdicts are for the suite "effects" to judge: here
# only the edited EDIDs count, and the suite "linux" fails if there are none.
edit_sample() {
	local PATH=$build:$build/tests:$PATH
	table_to_edit >"$out/table.tsv"
	ONLY='' DDCTOOL_EDIDS=$out/table.tsv EDITED=$1 "$here/../cli/effects.py" >"$out/effects.log" || true
}

rm -rf "$root"
mkdir -p "$root"/{bin,usr/bin,dev,proc,sys,tmp,etc,modules,tests} "$out/module"
cp "$kernel/vmlinuz" "$out/vmlinuz"

[ "$(cat "$out/release" 2>/dev/null)" = "$release" ] || rm -rf "$out/module"
echo "$release" >"$out/release"
cp -ru "$here/module/." "$out/module"
"$kernel/make" -s -j "$(nproc)" CONFIG_DEBUG_INFO_BTF_MODULES= M="$out/module" SOURCES="$here/../../src" modules
cp "$kernel"/*.ko "$out/module/ddctest.ko" "$root/modules"

ninja -C "$build" ddctool tests/mksample tests/bridge tests/views >/dev/null
cp "$(command -v busybox)" "$root/bin/busybox"
install_programs bash flock jq script udevadm i2ctransfer get-edid gpioset "$build"/{ddctool,tests/mksample,tests/bridge,tests/views}
[ -z "${FOREIGN:-}" ] || install_foreign "$FOREIGN"
cp "$here/../../packaging/60-ddctool.rules" "$root/tests"
cp -r "$here/../support" "$here/../bench" "$here/../samples" "$here/../scenarios" "$here/../guest" "$root/tests"
[ -z "${DDCTOOL_EDIDS:-}" ] || tail -n +2 "$DDCTOOL_EDIDS" | cut -f 4 >"$root/tests/table.hex"
if [ -n "${EDITED:-}" ]; then
	cp "$EDITED" "$root/tests/edited.hex"
else
	edit_sample "$root/tests/edited.hex"
fi
# As with the edits, the suite "recipes" judges them, and only the results count here.
PATH=$build:$build/tests:$PATH RESULTS=$root/tests/recipes.hex "$here/../cli/recipes.py" 4 >"$out/recipes.log" || true
[ -z "${PORTABLE:-}" ] || cp "$PORTABLE" "$root/portable"
cp "$here/init" "$root/init"
(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/initrd"
