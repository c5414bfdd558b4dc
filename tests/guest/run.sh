#!/usr/bin/env bash
# run.sh BUILD SUITE: boots the guest that build.sh made, and runs SUITE.sh in it.
# What the guest writes to /dev/ttyS2 lands in BUILD/guest/SUITE.out. ONLY selects tests by prefix.
set -euo pipefail
out=$1/guest
suite=$2
clock=() card=bochs-display,romfile=
if [ "$suite" = radeon ]; then
	card=ati-vga,model=rv100,romfile=
	# A newer radeon leaves its card behind when it is unloaded, so each test has its own boot.
	mapfile -t names < <(sed -n "s/^test_\(${ONLY:-}.*\)() {$/\1/p" "$(dirname "$0")/radeon.sh")
	if [ ${#names[@]} -gt 1 ]; then
		for name in "${names[@]}"; do ONLY=$name "$0" "$@"; done
		exit
	fi
fi
# These suites measure time, so they get a clock that counts instructions: 1 ns each.
case $suite in
bench | stv0502) clock=(-icount 'shift=0,sleep=off') ;;
# These mostly wait, and such a clock skips the waits.
drivers | pairing | causes | link | dp_aux) clock=(-icount 'shift=4,sleep=off') ;;
esac

timeout 3000 qemu-system-x86_64 -accel tcg "${clock[@]}" -m 512 -nodefaults -display none -no-reboot -device "$card" \
	-kernel "$out/vmlinuz" -initrd "$out/initrd" \
	-append "console=ttyS0 quiet panic=-1 tsc=reliable cryptomgr.notests suite=$suite ONLY=${ONLY:-} EVERY=${EVERY:-}" \
	-serial "file:$out/$suite.console" -serial stdio -serial "file:$out/$suite.out" </dev/null |
	sed -u 's/\r$//' | tee "$out/$suite.log"
if ! grep -q '^# guest exit' "$out/$suite.log"; then
	tail -n 40 "$out/$suite.console" >&2
fi
grep -qx '# guest exit 0' "$out/$suite.log"
