# shellcheck shell=bash disable=SC2034
# The Debian and Ubuntu packages that each job needs, their installation, and their names elsewhere.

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
	postgresql mandoc zsh fish build-essential debhelper debootstrap strace faketime ngspice tmux
	makepkg fakeroot libarchive-tools rpm musl-tools)

# What Arch and Fedora call the packages that build and test ddctool.
declare -A pacman_names=(
	[gcc]=gcc [libc6-dev]=glibc [meson]=meson [ninja-build]=ninja [pkg-config]=pkgconf
	[libi2c-dev]=i2c-tools [libgpiod-dev]=libgpiod [libjansson-dev]=jansson [libxcvt-dev]=libxcvt
	[libyaml-dev]=libyaml [libdrm-dev]=libdrm [libsqlite3-dev]=sqlite [libpq-dev]=postgresql-libs
	[check]=check [sigrok-cli]=sigrok-cli [python3]=python [python3-yaml]=python-yaml [jq]=jq [gojq]=jq
	[bsdutils]=util-linux [sqlite3]=sqlite [git]=git
)
declare -A dnf_names=(
	[gcc]=gcc [libc6-dev]=glibc-devel [meson]=meson [ninja-build]=ninja-build [pkg-config]=pkgconf-pkg-config
	[libi2c-dev]=libi2c-devel [libgpiod-dev]=libgpiod-devel [libjansson-dev]=jansson-devel
	[libxcvt-dev]=libxcvt-devel [libyaml-dev]=libyaml-devel [libdrm-dev]=libdrm-devel
	[libsqlite3-dev]=sqlite-devel [libpq-dev]=libpq-devel
	[check]=check-devel [sigrok-cli]=sigrok-cli [python3]=python3 [python3-yaml]=python3-pyyaml [jq]=jq [gojq]=jq
	[bsdutils]=/usr/bin/script [sqlite3]=sqlite [git]=git
)

die() {
	echo "$*" >&2
	exit 1
}

need_debian() {
	if ! grep -qx 'ID=debian' /etc/os-release || [ "$(uname -m)" != x86_64 ]; then
		die "The guest boots Debian's amd64 kernel, so this needs Debian on x86-64."
	fi
}

pacman_has() { pacman -T "$1"; }
dnf_has() { rpm -q --whatprovides "$1"; }

# name_missing pacman|dnf VERB PACKAGE...: prints the command that installs those that are missing.
name_missing() {
	local -n names=$1_names
	local package name missing=() unknown=()
	for package in "${@:3}"; do
		name=${names[$package]:-}
		if [ -z "$name" ]; then
			unknown+=("$package")
		elif [[ " ${missing[*]} " != *" $name "* ]]; then
			"$1_has" "$name" >/dev/null || missing+=("$name")
		fi
	done
	[ ${#missing[@]} = 0 ] || echo "Some packages are missing. Run: sudo $1 $2 ${missing[*]}"
	[ ${#unknown[@]} = 0 ] || name_equivalents "${unknown[@]}"
}

name_equivalents() { echo "This needs your distribution's equivalents of: $*"; }

need() {
	if command -v apt-get >/dev/null; then
		install_missing "$@"
	elif command -v pacman >/dev/null; then
		name_missing pacman -S "$@" >&2
	elif command -v dnf >/dev/null; then
		name_missing dnf install "$@" >&2
	else
		name_equivalents "$@" >&2
	fi
}

install_missing() {
	local package missing=() root=()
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
