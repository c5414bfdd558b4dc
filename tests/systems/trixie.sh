# shellcheck shell=bash disable=SC2154
# Makes a Debian 13 tree in the cache, once, and defines "inside", which runs a command in it.
# The caller sets $top and $build, which are mounted there at the same paths. It needs root.
. "$top/.ci/packages.sh"
packages=("${build_packages[@]}" "${test_packages[@]}" edid-decode xxd libdisplay-info-dev)
tree=${XDG_CACHE_HOME:-$HOME/.cache}/ddctool/trixie-$(cksum <<<"${packages[*]}" | cut -d ' ' -f 1)
PATH=$PATH:/usr/sbin:/sbin

# The mounts last as long as this namespace.
if [ -z "${INSIDE:-}" ]; then
	mkdir -p "$build" "$(dirname "$tree")"
	INSIDE=1 exec unshare --mount "$0" "$@"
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

