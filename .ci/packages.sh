# shellcheck shell=bash disable=SC2034
# The Debian and Ubuntu packages that each job needs, and their installation.

build_packages=(gcc libc6-dev meson ninja-build pkg-config libi2c-dev libgpiod-dev libjansson-dev
	libxcvt-dev libyaml-dev libdrm-dev libsqlite3-dev libpq-dev)
test_packages=(check sigrok-cli python3 python3-yaml jq bsdutils sqlite3)
# The tests pass without it, but take longer.
speed_packages=(gojq)
coverage_packages=(gcovr)
guest_packages=(qemu-system-x86 linux-headers-amd64 busybox-static cpio xz-utils make jq i2c-tools
	python3 read-edid gpiod sigrok-cli bsdutils systemd udev)
cross_packages=(qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-arm-linux-gnueabihf libc6-dev-armhf-cross)
bench_packages=(edid-decode hyperfine time sqlite3 postgresql)
clang_packages=(clang libclang-rt-dev)
# The linters, and other people's tools without which some tests skip.
ci_packages=(git clang-format clang-tidy shellcheck flake8 edid-decode xxd bsdextrautils srecord hwdata
	postgresql mandoc zsh fish build-essential debhelper debootstrap strace faketime ngspice tmux)

die() {
	echo "$*" >&2
	exit 1
}

need_debian() {
	if ! grep -qx 'ID=debian' /etc/os-release || [ "$(uname -m)" != x86_64 ]; then
		die "The guest boots Debian's amd64 kernel, so this needs Debian on x86-64."
	fi
}

need() {
	local package missing=() root=()
	if ! command -v apt-get >/dev/null; then
		echo "This needs your distribution's equivalents of: $*" >&2
		return
	fi
	for package; do
		[ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done
	[ ${#missing[@]} != 0 ] || return 0
	[ "$(id -u)" = 0 ] || root=(sudo)
	echo "Installing ${missing[*]}" >&2
	"${root[@]}" apt-get -qq update >&2 </dev/null
	"${root[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq install --no-install-recommends "${missing[@]}" >/dev/null </dev/null
}
