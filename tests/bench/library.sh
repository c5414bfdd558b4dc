#!/usr/bin/env bash
# Repairs from the whole collection that DDCTOOL_COLLECTION names: how right, how fast, how large.
set -euo pipefail
. "$(dirname "$0")/figures.sh"
if [ -z "${DDCTOOL_COLLECTION:-}" ]; then
	echo 'Repairs: skipped, since DDCTOOL_COLLECTION is not set'
	exit
fi
library=$(realpath "$DDCTOOL_COLLECTION")
enter_scratch

donor=$(find "$library/Digital/Dell" -type f | sort | sed -n 100p)
ddctool convert "$donor" -o damaged
printf '\0' | dd of=damaged bs=1 seek=28 conv=notrunc status=none
# grep finds nothing, which is exit 1.
compare 'A repair against grep -r' 2 10 "ddctool repair damaged --library '$library'" \
	"sh -c 'grep -r --exclude-dir=.git no-such-text \"$library\"; [ \$? = 1 ]'"
command time -o memory -f %M ddctool repair damaged --library "$library" >/dev/null 2>&1
figure '  MiB' "$(($(cat memory) / 1024))" '<=' 64
ddctool donors pack "$library" -o pack
figure 'The pack, MB' "$(awk -v size="$(wc -c <pack)" 'BEGIN { print size / 1e6 }')" '<=' 12
compare 'A repair from the pack against grep -r' 0.2 10 'ddctool repair damaged --library pack' \
	"sh -c 'grep -r --exclude-dir=.git no-such-text \"$library\"; [ \$? = 1 ]'"
yamls 1 "$library" || missed=1
anonymity 30 "$library" || missed=1
repairs "${COUNT:-5000}" "$library" || missed=1
exit "$missed"
