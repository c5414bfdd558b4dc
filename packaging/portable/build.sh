#!/usr/bin/env bash
# build.sh FOLDER [x86_64|aarch64|armhf]...: makes the static programs there, with SHA256SUMS and NOTICE.
# They are built in a Debian 13 tree, which needs root.
set -euo pipefail
top=$(realpath "$(dirname "$0")/../..")
build=$(realpath -m "$1")
. "$top/tests/systems/trixie.sh"
shift
[ $# != 0 ] || set -- x86_64 aarch64 armhf
version=$(sed -n "s/^\tversion: '\(.*\)',$/\1/p" "$top/meson.build")

# The packages that hold the static archives, and each one's licence.
declare -A licences=(
	[libc6-dev]='LGPL-2.1-or-later' [libgpiod-dev]='LGPL-2.1-or-later' [libi2c-dev]='LGPL-2.1-or-later'
	[libjansson-dev]='MIT' [libyaml-dev]='MIT' [libdrm-dev]='MIT' [libsqlite3-dev]='public domain'
	[libgcc-14-dev]='GPL-3.0-or-later with the GCC Runtime Library Exception'
)
mapfile -t libraries < <(printf '%s\n' "${!licences[@]}" | sort)

install_cross_tools() {
	local wanted=("gcc-$triple" "${libraries[@]/%/:$debian}" "libxcvt-dev:$debian")
	! inside dpkg -s "${wanted[@]}" &>/dev/null || return 0
	inside dpkg --add-architecture "$debian"
	inside apt-get -qq update
	inside env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "${wanted[@]}" </dev/null
}

write_cross_file() {
	cat <<-END
		[binaries]
		c = '$triple-gcc'
		ar = '$triple-ar'
		strip = '$triple-strip'
		pkg-config = 'pkg-config'
		[properties]
		pkg_config_libdir = '/usr/lib/$triple/pkgconfig'
		[host_machine]
		system = 'linux'
		cpu_family = '$family'
		cpu = '$family'
		endian = 'little'
	END
}

build_one() {
	local objects=$build/$1 log=$build/$1.log
	local options=(--werror -Dportable=true -Dsqlite=enabled -Dpostgresql=disabled -Dtests=disabled -Ddebug=false)
	case $1 in
	x86_64) debian=amd64 triple=x86_64-linux-gnu family=x86_64 ;;
	aarch64) debian=arm64 triple=aarch64-linux-gnu family=aarch64 ;;
	armhf) debian=armhf triple=arm-linux-gnueabihf family=arm ;;
	*) die "unknown processor '$1': give x86_64, aarch64 or armhf" ;;
	esac
	if [ "$(inside dpkg --print-architecture)" != $debian ]; then
		install_cross_tools >"$log" 2>&1 || die "$(tail "$log")"
		write_cross_file >"$objects.ini"
		options+=(--cross-file "$objects.ini")
	fi
	[ -e "$objects/build.ninja" ] || inside meson setup "${options[@]}" "$objects" "$top" >"$log" || die "$(cat "$log")"
	inside ninja -C "$objects" ddctool >"$log" || die "$(grep -v '^\[' "$log")"
	cp "$objects/ddctool" "$build/ddctool-$version-$1"
	printf '\nddctool-%s-%s holds:\n' "$version" "$1" >"$objects/contents"
	for library in "${libraries[@]}"; do
		# shellcheck disable=SC2016
		echo "  $(inside dpkg-query -Wf '${source:Package} ${source:Version}' "$library:$debian"): ${licences[$library]}"
	done >>"$objects/contents"
}

write_notice() {
	local file
	cat "$top/packaging/portable/notice.txt" "$build"/*/contents
	printf '\n===== ddctool\n\n'
	cat "$top/LICENSE"
	for file in "${libraries[@]/#/doc/}" common-licenses/{LGPL-2.1,GPL-3}; do
		printf '\n===== %s\n\n' "${file#*/}"
		inside cat "/usr/share/$file$([[ $file != doc/* ]] || echo /copyright)"
	done
}

for processor; do
	build_one "$processor"
done
write_notice >"$build/NOTICE"
cd "$build"
sha256sum "ddctool-$version-"* | tee SHA256SUMS
