# shellcheck shell=bash
# Ledgers for tests, in the database that $1 names: sqlite or postgresql.
database=$1
postgres_bin=$(find /usr/lib/postgresql/*/bin -maxdepth 0 2>/dev/null | sort -V | tail -n 1)

as_postgres() {
	if [ "$(id -u)" = 0 ]; then
		(cd / && setpriv --reuid=nobody --regid=nogroup --clear-groups "$@")
	else
		"$@"
	fi
}

# A server of our own in a temporary folder, on a Unix socket alone. It ends with this script.
start_postgres() {
	server=$(mktemp -d)
	[ "$(id -u)" != 0 ] || chown nobody "$server"
	trap 'as_postgres "$postgres_bin/pg_ctl" -sD "$server/data" -m immediate stop; rm -rf "$server"' EXIT
	as_postgres "$postgres_bin/initdb" -D "$server/data" -U test -A trust -E UTF8 --no-locale -N >/dev/null
	chmod 755 "$server"
	postgres start
}

postgres() {
	as_postgres "$postgres_bin/pg_ctl" -sD "$server/data" -l "$server/log" -w -o "-k $server -c listen_addresses=''" "$@"
}

# Sets $ledger to a new, empty one.
new_ledger() {
	local name=ledger_${BASHPID}_$RANDOM
	ledger=$PWD/$name.db
	[ "$database" = postgresql ] || return 0
	[ -n "$postgres_bin" ] || skip 'PostgreSQL is not installed'
	"$postgres_bin/createdb" -h "$server" -U test "$name"
	ledger="postgresql://test@/$name?host=$server"
}

sql() {
	if [ "$database" = postgresql ]; then
		"$postgres_bin/psql" -XAtq -v ON_ERROR_STOP=1 -c "$1" "$ledger"
	else
		sqlite3 -bail -cmd '.timeout 30000' "$ledger" <<<"$1;"
	fi
}

[ "$database" != postgresql ] || [ -z "$postgres_bin" ] || start_postgres
