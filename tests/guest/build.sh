#!/usr/bin/env bash
# build.sh BUILD: makes BUILD/guest/vmlinuz and initrd, with the ddctool of that build directory.
# It takes Debian's kernel, whose headers (the package HEADERS) must be installed, and only unpacks it.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
build=$(realpath "$1")
out=$build/guest
root=$out/root
PATH=$PATH:/usr/sbin:/sbin

release=$(dpkg-query -Wf '${Depends}' "${HEADERS:-linux-headers-amd64}" | sed 's/^linux-headers-\([^ ,]*\).*/\1/')
kernel=${XDG_CACHE_HOME:-$HOME/.cache}/ddctool/$release
modules=(i2c-dev i2c-algo-bit i2c-stub at24 drm drm_kms_helper usb-common usbcore usbip-core vhci-hcd hid usbhid
	hid-cp2112 hid-mcp2221 hid-ft260 i2c-tiny-usb industrialio)
kernel+=-$(cksum <<<"${modules[*]}" | cut -d ' ' -f 1)

unpack_kernel() {
	local work=$kernel.$$
	mkdir -p "$work"
	(cd "$work" && apt-get -qq download "linux-image-$release" 2>&1 | sed '/unsandboxed/d')
	dpkg-deb --fsys-tarfile "$work"/*.deb | tar -x -C "$work" --transform 's,.*/,,' --wildcards \
		'*/boot/vmlinuz-*' '*/kernel/drivers/'{i2c,hid,usb,misc,iio}'/*.ko*' '*/gpu/drm/drm*.ko*'
	(cd "$work" && find . -type f | grep -vE "/vmlinuz|/($(IFS='|' && echo "${modules[*]}"))\.ko" | xargs rm)
	find "$work" -name '*.xz' -exec unxz {} +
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

[ -d "$kernel" ] || unpack_kernel
rm -rf "$root"
mkdir -p "$root"/{bin,usr/bin,dev,proc,sys,tmp,etc,modules,tests} "$out/module"
cp "$kernel"/vmlinuz-* "$out/vmlinuz"

cp -ru "$here/module/." "$out/module"
make -s -C "/usr/src/linux-headers-$release" M="$out/module" SOURCES="$here/../../src" modules 2>&1 |
	sed '/Skipping BTF/d'
cp "$kernel"/*.ko "$out/module/ddctest.ko" "$root/modules"

ninja -C "$build" ddctool tests/mksample >/dev/null
cp "$(command -v busybox)" "$root/bin/busybox"
install_programs bash flock jq script i2ctransfer get-edid gpioset "$build/ddctool" "$build/tests/mksample"
cp -r "$here/../support" "$here/../bench" "$here/../guest" "$root/tests"
cp "$here/init" "$root/init"
(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/initrd"
