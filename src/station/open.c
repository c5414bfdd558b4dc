#include "station/open.h"

#include "base/text.h"
#include "station/schema.h"

#include <limits.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

#define DEADLINE_S 10
#define PATIENCE_S 30

/* Whether @where is like "dbname=line user=x", or like a URL that lacks a slash. */
static bool is_connection_string(const char *where)
{
	static const char *const keys[] = { "host",
					    "hostaddr",
					    "port",
					    "dbname",
					    "user",
					    "service",
					    "sslmode",
					    "passfile",
					    "options",
					    "connect_timeout",
					    "application_name",
					    "server",
					    "database" };
	const char *key = where + strspn(where, " ");
	const size_t length = strcspn(key, " =");

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (strlen(keys[i]) == length && !strncasecmp(key, keys[i], length) &&
		    key[length + strspn(key + length, " ")] == '=')
			return true;
	return text_starts_with(key, "postgres:") || text_starts_with(key, "postgresql:");
}

bool ledger_is_path(const char *where)
{
	return !ledger_is_url(where) && !strstr(where, "password=") && !is_connection_string(where);
}

static void tell_user(const struct ledger *ledger, const char *text)
{
	if (ledger->notice)
		ledger->notice(text);
}

static void warn_if_remote(const struct ledger *ledger)
{
	/* NFS, SMB, CIFS, SMB2, 9P, Ceph, AFS twice, Coda, and FUSE, as for sshfs. */
	static const uint32_t remote[] = { 0x6969,     0x517b,	   0xff534d42, 0xfe534d42,
					   0x01021997, 0x00c36400, 0x5346414f, 0x6b414653,
					   0x73757245, 0x65735546 };
	struct statfs fs;

	for (size_t i = 0; i < COUNT_OF(remote) && !statfs(ledger->place.where, &fs); i++)
		if ((uint32_t)fs.f_type == remote[i])
			tell_user(ledger,
				  "warning: the ledger seems to be on a network file system, where "
				  "SQLite's locks do not hold and "
				  "a serial can be given twice; use a local disk, or PostgreSQL");
}

static enum status choose_driver(struct ledger *ledger, const char *where, struct error *err)
{
	const bool url =
		text_starts_with(where, "postgresql://") || text_starts_with(where, "postgres://");

	if (!*where || (!url && (ledger_is_url(where) || strstr(where, "password="))))
		return error_set(err, STATUS_USAGE, "a ledger is a path or a postgresql:// URL");
	if (!url && is_connection_string(where) && access(where, F_OK)) {
		error_set(err, STATUS_USAGE,
			  "the ledger's name is a connection string, and no such file is created");
		return error_hint(err, "write it as a URL: postgresql://user@host/database");
	}
#ifdef HAVE_SQLITE
	if (!url)
		ledger->driver = &sql_sqlite;
#endif
#ifdef HAVE_POSTGRESQL
	if (url)
		ledger->driver = &sql_postgres;
#endif
	if (ledger->driver)
		return STATUS_OK;
	error_set(err, STATUS_FAILED, "this ddctool was built without %s",
		  url ? "PostgreSQL" : "SQLite");
	if (!url)
		return error_hint(err, "build it with -Dsqlite=enabled");
	return error_hint(err,
			  "the portable file has SQLite ledgers only. For PostgreSQL, install a "
			  "package, or build ddctool with -Dpostgresql=enabled");
}

static enum status read_version(const struct ledger *ledger, void *version, struct error *err)
{
	return schema_version(ledger, version, err);
}

static enum status tune(const struct ledger *ledger, void *context, struct error *err)
{
	(void)context;
	return ledger_run(ledger, &(struct sql_query){ .text = ledger->driver->tune }, err);
}

static enum status prepare(struct ledger *ledger, struct error *err)
{
	const char *where = ledger->place.where;
	const bool is_file = !ledger_is_url(where);
	int64_t version, found = LEDGER_VERSION;
	char text[PATH_MAX + 96];

	if (choose_driver(ledger, where, err))
		return err->status;
	ledger->is_absent = is_file && access(where, F_OK);
	if (ledger->is_absent && !ledger->place.creates)
		return error_set(err, STATUS_NO_DEVICE,
				 "cannot open the ledger: there is no file %.800s", where);
	if (ledger_connect(ledger, err) || ledger_persist(ledger, read_version, &version, err))
		return err->status == STATUS_RETRY ?
			       error_reword(err, STATUS_NO_DEVICE, "%s", err->cause) :
			       err->status;
	ledger->is_absent = !version;
	if (!version && !ledger->place.creates)
		return error_set(err, STATUS_NO_DEVICE, "there is no ledger in that database");
	/* A ledger that vanishes is not made anew. */
	ledger->place.creates = false;
	ledger->version = ledger->place.writes ? LEDGER_VERSION : version;
	if (!ledger->place.writes)
		return STATUS_OK;
	if (is_file)
		warn_if_remote(ledger);
	if (ledger_persist(ledger, tune, NULL, err) ||
	    (version < LEDGER_VERSION && ledger_transact(ledger, schema_upgrade, &found, err))) {
		if (!version || err->kind != ERROR_LOCKED)
			return err->status;
		error_prefix(err, "cannot migrate to schema 3");
		return error_hint(err,
				  "nothing changed. End that transaction, as in an SQL shell or a "
				  "report, and start again");
	}
	snprintf(text, sizeof(text),
		 "note: created a new ledger in %s, so all serials count as unused",
		 is_file ? where : "that database");
	if (found < LEDGER_VERSION)
		tell_user(ledger,
			  found ? "note: the ledger is migrated to schema 3. A running station of "
				  "ddctool 1.2 or older carries on, but cannot start again" :
				  text);
	return STATUS_OK;
}

enum status ledger_open(struct ledger *ledger, struct error *err)
{
	const uint32_t patience_s = (uint32_t)min_size(
		ledger->patience_s ? ledger->patience_s : DEADLINE_S, PATIENCE_S);

	*ledger = (struct ledger){ ledger->place, patience_s, ledger->notice, .driver = NULL };
	ledger->place.deadline_ms = 1000 * (uint32_t)min_size(patience_s, DEADLINE_S);

	const enum status status = prepare(ledger, err);

	if (status)
		ledger_close(ledger);
	return status;
}
