#!/usr/bin/env bash
# build.sh BUILD: makes BUILD/guest/vmlinuz and initrd, with the ddctool of that build directory.
# It unpacks Debian's kernel without installing it. The default one's headers must be installed;
# LINUX=6.12 takes that series instead. FOREIGN names a folder with another ddctool and its libraries.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
build=$(realpath "$1")
out=$build/guest
root=$out/root
PATH=$PATH:/usr/sbin:/sbin

if [ -z "${LINUX:-}" ]; then
	release=$(dpkg-query -Wf '${Depends}' linux-headers-amd64 | sed 's/^linux-headers-\([^ ,]*\).*/\1/')
else
	release=$(apt-cache depends "linux-headers-$LINUX-amd64" | sed -n 's/.*Depends: linux-headers-//p')
fi
kernel=${XDG_CACHE_HOME:-$HOME/.cache}/ddctool/$release
modules=(i2c-dev i2c-algo-bit i2c-stub at24 drm drm_kms_helper drm_shmem_helper usb-common usbcore usbip-core vhci-hcd hid usbhid
	hid-cp2112 hid-mcp2221 hid-ft260 i2c-tiny-usb industrialio i2c-smbus i2c-piix4)
kernel+=-$(cksum <<<"${modules[*]}" | cut -d ' ' -f 1)
headers=${LINUX:+$kernel}/usr/src/linux-headers-$release

unpack_kernel() {
	local work=$kernel.$$
	mkdir -p "$work"
	(cd "$work" && apt-get -qq download "linux-image-$release" 2>&1 | sed '/unsandboxed/d')
	dpkg-deb --fsys-tarfile "$work"/*.deb | tar -x -C "$work" --transform 's,.*/,,' --wildcards \
		'*/boot/vmlinuz-*' '*/kernel/drivers/'{i2c,hid,usb,misc,iio}'/*.ko*' '*/gpu/drm/drm*.ko*'
	(cd "$work" && find . -type f | grep -vE "/vmlinuz|/($(IFS='|' && echo "${modules[*]}"))\.ko" | xargs rm)
	find "$work" -name '*.xz' -exec unxz {} +
	if [ -n "${LINUX:-}" ]; then
		(cd "$work" && apt-get -qq download "linux-headers-$release" "linux-headers-${release%-amd64}-common" \
			"linux-kbuild-${release%-amd64}" 2>/dev/null && for deb in *.deb; do dpkg-deb -x "$deb" . && rm "$deb"; done)
		sed -i "s,/usr/src,$kernel&," "$work/usr/src/linux-headers-$release/Makefile"
	fi
	mv -T "$work" "$kernel"
}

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

[ -d "$kernel" ] || unpack_kernel
rm -rf "$root"
mkdir -p "$root"/{bin,usr/bin,dev,proc,sys,tmp,etc,modules,tests} "$out/module"
cp "$kernel"/vmlinuz-* "$out/vmlinuz"

[ "$(cat "$out/release" 2>/dev/null)" = "$release" ] || rm -rf "$out/module"
echo "$release" >"$out/release"
cp -ru "$here/module/." "$out/module"
make -s -C "$headers" CONFIG_DEBUG_INFO_BTF_MODULES= M="$out/module" SOURCES="$here/../../src" modules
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
