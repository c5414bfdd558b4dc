#!/usr/bin/env bash
# build.sh BUILD: makes BUILD/guest/vmlinuz and initrd, with the ddctool of that build directory.
# LINUX chooses the kernel, as kernel.sh says. FOREIGN names a folder with another ddctool and its libraries.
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
cp "$here/../../docs/60-ddctool.rules" "$root/tests"
cp -r "$here/../support" "$here/../bench" "$here/../samples" "$here/../guest" "$root/tests"
[ -z "${DDCTOOL_EDIDS:-}" ] || tail -n +2 "$DDCTOOL_EDIDS" | cut -f 4 >"$root/tests/table.hex"
[ -z "${EDITED:-}" ] || cp "$EDITED" "$root/tests/edited.hex"
cp "$here/init" "$root/init"
(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/initrd"
