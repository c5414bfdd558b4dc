#!/usr/bin/env bash
# debian13.sh BUILD: builds and tests in a Debian 13 tree, which has libgpiod 2. It needs root.
# BUILD/foreign gets that ddctool and its libraries, for the guest, and BUILD/include the headers
# of libdisplay-info, for clang-tidy. BUILD/gpiod.h is for the check with musl.
set -euo pipefail
top=$(realpath "$(dirname "$0")/../..")
build=$(realpath -m "$1")
. "$top/tests/systems/trixie.sh"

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
