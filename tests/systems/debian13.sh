#!/usr/bin/env bash
# debian13.sh BUILD: builds and tests in a Debian 13 tree, which has libgpiod 2. It needs root.
# BUILD/foreign gets that ddctool and its libraries, for the guest, and BUILD/include the headers
# of libdisplay-info, for clang-tidy. BUILD/gpiod.h is for the check with musl.
set -euo pipefail
top=$(realpath "$(dirname "$0")/../..")
. "$top/.ci/packages.sh"
build=$(realpath -m "$1")
packages=("${build_packages[@]}" "${test_packages[@]}" edid-decode xxd libdisplay-info-dev)
tree=${XDG_CACHE_HOME:-$HOME/.cache}/ddctool/trixie-$(cksum <<<"${packages[*]}" | cut -d ' ' -f 1)
PATH=$PATH:/usr/sbin:/sbin

# The mounts last as long as this namespace.
if [ -z "${INSIDE:-}" ]; then
	mkdir -p "$build" "$(dirname "$tree")"
	INSIDE=1 exec unshare --mount "$0" "$build"
fi
if [ ! -d "$tree" ]; then
	# shellcheck disable=SC2016
	mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Created-By: Packages' "Release: $(. /etc/os-release && echo "$VERSION_CODENAME")" | sed -n 1p)
	rm -rf "$tree.new"
	debootstrap --variant=minbase trixie "$tree.new" "$mirror" >"$build/bootstrap.log" 2>&1 || die "$(tail "$build/bootstrap.log")"
	cp /etc/hosts "$tree.new/etc"
	apt-config dump Acquire::http Acquire::https >"$tree.new/etc/apt/apt.conf.d/host"
	DEBIAN_FRONTEND=noninteractive chroot "$tree.new" apt-get -qq -o DPkg::Options::=--force-unsafe-io install --no-install-recommends \
		"${packages[@]}" >>"$build/bootstrap.log" 2>&1 </dev/null || die "$(tail "$build/bootstrap.log")"
	mv "$tree.new" "$tree"
fi
for folder in /proc /dev "$top" "$build" ${DDCTOOL_EDIDS:+"$(dirname "$DDCTOOL_EDIDS")"} ${DDCTOOL_FAMILIES:+"$(dirname "$DDCTOOL_FAMILIES")"} \
	${DDCTOOL_FORMS:+"$DDCTOOL_FORMS"} ${DDCTOOL_CASES:+"$DDCTOOL_CASES"} ${DDCTOOL_RECORDINGS:+"$DDCTOOL_RECORDINGS"}; do
	mkdir -p "$tree$folder"
	mount --rbind "$folder" "$tree$folder"
done

inside() { LC_ALL=C.UTF-8 PATH=/usr/sbin:/usr/bin chroot "$tree" "$@"; }

[ -e "$build/build.ninja" ] || inside meson setup --werror "$build" "$top" >/dev/null
inside pkg-config --atleast-version=2 libgpiod
inside pkg-config --atleast-version=0.2 libdisplay-info
inside ninja -C "$build" ddctool >"$build/ninja.log" || die "$(cat "$build/ninja.log")"
mkdir -p "$build/foreign" "$build/include"
cp -r "$tree/usr/include/libdisplay-info" "$build/include"
cp "$tree/usr/include/gpiod.h" "$build"
# shellcheck disable=SC2046
inside cp -L "$build/ddctool" $(inside ldd "$build/ddctool" | grep -o '/[^ ]*') "$build/foreign"
inside meson test -C "$build" --print-errorlogs | sed 's/^/# /'
