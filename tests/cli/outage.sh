#!/usr/bin/env bash
# A PostgreSQL ledger behind a connection that is cut or stalls.
. "$(dirname "$0")/../support/lib.sh"
set -- postgresql
. "$(dirname "$0")/../support/database.sh"
here=$(realpath "$(dirname "$0")")

test_ledger_chips_and_verdict_agree() {
	new_ledger
	mksample edid 2 >template
	"$here/proxy.py" "$server/.s.PGSQL.5432" "$ledger"
}

run_tests_strictly
