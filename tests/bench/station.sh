#!/usr/bin/env bash
# station.sh sqlite|postgresql: what a station costs, on this machine's clock and disk.
set -euo pipefail
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/database.sh"
. "$(dirname "$0")/figures.sh"

[ "$database" = sqlite ] || [ -n "$postgres_bin" ] || fail 'PostgreSQL is not installed'
enter_scratch
mksample edid 2 >template

program() { echo "ddctool program template $1 --ledger $ledger --serials 1-4000000000 --yes"; }

# Rows like real ones: serials, a text, a unit's hash and 256 bytes twice.
fill() {
	local numbers="WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n WHERE i < $1)"
	local hash='lower(hex(randomblob(32)))'
	[ "$database" = sqlite ] || hash='md5(i::text) || md5((-i)::text)'
	new_ledger
	ddctool program template sim:24c02 --ledger "$ledger" --serials 1-1 --yes >/dev/null
	sql "$numbers INSERT INTO serials SELECT i, NULL FROM n UNION ALL SELECT NULL, CAST(i AS text) FROM n;
		$numbers INSERT INTO attempts (time, station, target, serial, serial_text, result,
			template_sha256, unit_sha256, bytes_before, bytes_after)
		SELECT time, station, target, i, CAST(i AS text), result, template_sha256, $hash,
			bytes_before, bytes_after FROM n, attempts WHERE id = 1"
	[ "$database" = sqlite ] || { sql 'VACUUM ANALYZE'; sql CHECKPOINT; }
	sync
}

new_ledger
compare "$database: 16 fixtures against 1, in real time" 1.25 15 \
	"$(program "$(printf 'sim:24c02,realtime=1,seed=%d ' {1..16})")" "$(program sim:24c02,realtime=1)"

compare "$database: 4 units of 3 inputs against 1 chip, in real time" 1.25 15 \
	"$(program "--input template --input template $(printf 'sim:24c02,realtime=1,seed=%d ' {1..12})")" \
	"$(program sim:24c02,realtime=1)"

fill 1000000
large=$(program sim:24c02)
[ "$database" != sqlite ] || compare 'An export of 1,000,000 rows against sqlite3 -csv' 2 3 \
	"ddctool ledger export $ledger" "sqlite3 -csv $ledger 'SELECT * FROM attempts'"
fill 1000
compare "$database: a unit at 1,000,000 rows against 1,000, without wire time" 1.2 150 \
	"$large" "$(program sim:24c02)"
exit "$missed"
