#!/usr/bin/env bash
# cross.sh BUILD arm64|armhf [ARGUMENT...]: builds for that processor, and tests under qemu-user.
# Its libraries are unpacked in BUILD, not installed. PostgreSQL's is left out.
set -euo pipefail
top=$(realpath "$(dirname "$0")/../..")
. "$top/.ci/packages.sh"
build=$(realpath -m "$1")
architecture=$2
shift 2
case $architecture in
arm64) triple=aarch64-linux-gnu family=aarch64 ;;
armhf) triple=arm-linux-gnueabihf family=arm ;;
esac
sysroot=$build/root
libraries=$sysroot/usr/lib/$triple

unpack_libraries() {
	local deb apt=(apt-get -qq -o "Dir::State::Lists=$build/apt/lists" -o "Dir::Cache=$build/apt" -o Dir::State::status=/dev/null
		-o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture" -o APT::Sandbox::User="$(id -un)")
	mkdir -p "$build/apt/lists/partial"
	# Not every source need have that architecture.
	"${apt[@]}" update 2>/dev/null || true
	(cd "$build/apt" && "${apt[@]}" download libi2c{0,-dev} libgpiod{2,-dev} libjansson{4,-dev} libxcvt{0,-dev} libsqlite3-{0,dev} \
		libyaml-{0-2,dev} libdrm{2,-dev} check libsubunit{0,-dev})
	for deb in "$build"/apt/*.deb; do dpkg-deb -x "$deb" "$sysroot"; done
	rm -r "$build/apt"
}

[ -d "$sysroot" ] || unpack_libraries
qemu=("qemu-$family" -L "/usr/$triple" -E "LD_LIBRARY_PATH=$libraries")
cat >"$build/cross.ini" <<-END
	[binaries]
	c = '$triple-gcc'
	ar = '$triple-ar'
	strip = '$triple-strip'
	pkgconfig = 'pkg-config'
	exe_wrapper = [$(printf "'%s', " "${qemu[@]}")]
	[properties]
	sys_root = '$sysroot'
	pkg_config_libdir = '$libraries/pkgconfig'
	[built-in options]
	c_args = ['-I$sysroot/usr/include']
	c_link_args = ['-L$libraries']
	[host_machine]
	system = 'linux'
	cpu_family = '$family'
	cpu = '$family'
	endian = 'little'
END
# The shell tests find these first.
mkdir -p "$build/wrappers"
for program in ddctool tests/{mksample,walks,views}; do
	printf '#!/bin/sh\nexec %s %q "$@"\n' "${qemu[*]}" "$build/$program" >"$build/wrappers/${program#*/}"
done
chmod +x "$build"/wrappers/*
[ -e "$build/build.ninja" ] || meson setup --cross-file "$build/cross.ini" --werror -Dpostgresql=disabled "$build" "$top" >/dev/null
meson test -C "$build" --print-errorlogs "$@"
