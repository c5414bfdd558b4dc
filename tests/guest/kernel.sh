#!/usr/bin/env bash
# kernel.sh: unpacks one of Debian's kernels into the cache, without installing it, and prints its folder.
# That holds vmlinuz, the modules that the guest loads, "release", and "make", which builds a module.
# The default kernel's headers must be installed. LINUX=6.12 takes that series, and LINUX=newest unstable's.
set -euo pipefail
cache=${XDG_CACHE_HOME:-$HOME/.cache}/ddctool
modules=(i2c-dev i2c-algo-bit i2c-stub at24 drm drm_kms_helper drm_shmem_helper usb-common usbcore usbip-core vhci-hcd hid usbhid
	hid-cp2112 hid-mcp2221 hid-ft260 i2c-tiny-usb industrialio i2c-smbus i2c-piix4 rc-core cec drm_display_helper
	ttm drm_ttm_helper drm_suballoc_helper drm_exec drm_client_lib wmi video radeon)
apt=(-qq -o "APT::Sandbox::User=$(id -un)")

# Gives apt a state of its own, with unstable from the mirror that this system uses.
use_unstable() {
	local state=$cache/unstable mirror
	# shellcheck disable=SC2016
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p)
	[ -n "$mirror" ] || { echo "apt knows no Debian mirror; run apt-get update" >&2 && exit 1; }
	mkdir -p "$state"/{lists,archives}/partial
	echo "deb [arch=amd64 target=Packages signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror unstable main" >"$state/sources.list"
	: >"$state/status"
	apt+=(-o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=- -o "Dir::Cache=$state"
		-o "Dir::State=$state" -o "Dir::State::Status=$state/status")
	[ -n "$(find "$state" -maxdepth 1 -name updated -mtime -1)" ] || apt-get "${apt[@]}" --error-on=any update >&2
	[ -n "$(find "$state" -maxdepth 1 -name updated -mtime -1)" ] || touch "$state/updated"
}

# release_of PACKAGE: the kernel whose headers that metapackage stands for.
release_of() {
	apt-cache "${apt[@]}" -q=0 depends "$1" | sed -n 's/.*Depends: linux-headers-//p'
}

# unpack_image PACKAGE...
unpack_image() {
	local deb
	mkdir image
	(cd image && apt-get "${apt[@]}" download "$@")
	for deb in image/*.deb; do
		dpkg-deb -x "$deb" image
	done
	find image -type f -name 'vmlinuz*' -exec mv {} vmlinuz \;
	find image -type f | grep -E "/($(IFS='|' && echo "${modules[*]}"))\.ko" | xargs mv -t .
	find . -maxdepth 1 -name '*.xz' -exec unxz {} +
	rm -r image
}

# Unpacks the packages in this folder, among which are the headers.
unpack_headers() {
	local deb
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
	sed -i "s,/usr/src,$kernel&," "usr/src/linux-headers-$release/Makefile"
}

# Unstable's compiler and kbuild need its C library, so each program becomes a script that runs it with that.
wrap_programs() {
	local libraries=$kernel/usr/lib/x86_64-linux-gnu program
	find usr/bin usr/libexec usr/lib/linux-kbuild-* -type f -executable ! -name '*.so*' | while read -r program; do
		cmp -s -n 4 "$program" /bin/sh || continue
		mv "$program" "$program.elf"
		printf '#!/bin/sh\nexec "%s/ld-linux-x86-64.so.2" --library-path "%s" --argv0 "%s" "%s.elf" "$@"\n' \
			"$libraries" "$libraries" "$kernel/$program" "$kernel/$program" >"$program"
		chmod +x "$program"
	done
	mkdir tools
	ln -sr usr/bin/x86_64-linux-gnu-* tools
	for program in as ld nm objcopy objdump readelf; do
		ln -s "x86_64-linux-gnu-$program" "tools/$program"
	done
}

unpack() {
	local headers=$kernel/usr/src/linux-headers-$release
	case ${LINUX:-} in
	'')
		unpack_image "linux-image-$release"
		headers=/usr/src/linux-headers-$release
		;;
	newest)
		unpack_image "linux-binary-$release" "linux-modules-$release"
		apt-get "${apt[@]}" -o "Dir::Cache::Archives=$PWD" -y --download-only --no-install-recommends install "linux-headers-$release"
		unpack_headers
		wrap_programs
		;;
	*)
		unpack_image "linux-image-$release"
		apt-get "${apt[@]}" download "linux-headers-$release" "linux-headers-${release%-amd64}-common" "linux-kbuild-${release%-amd64}"
		unpack_headers
		;;
	esac
	# shellcheck disable=SC2016
	printf '#!/bin/sh\nPATH="%s/tools:$PATH" exec make -C "%s" "$@"\n' "$kernel" "$headers" >./make
	chmod +x make
	echo "$release" >release
}

# A second run waits here for the first, and then finds its work done.
mkdir -p "$cache"
exec 9>"$cache/lock-${LINUX:-default}"
flock 9
case ${LINUX:-} in
'') release=$(dpkg-query -Wf '${Depends}' linux-headers-amd64 | sed 's/^linux-headers-\([^ ,]*\).*/\1/') ;;
newest)
	use_unstable
	release=$(release_of linux-headers-amd64)
	;;
*) release=$(release_of "linux-headers-$LINUX-amd64") ;;
esac
kernel=$cache/linux-$release-$(cksum <<<"${modules[*]}" | cut -d ' ' -f 1)
# The file "release" is written last, so a folder without it is from a run that was interrupted.
if [ ! -e "$kernel/release" ]; then
	rm -rf "$kernel"
	mkdir "$kernel"
	cd "$kernel"
	unpack >&2
fi
echo "$kernel"
