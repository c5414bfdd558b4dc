#include "station/ledger.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define SCHEMA                                                                                     \
	"CREATE TABLE ledger_schema (version integer NOT NULL);"                                   \
	"INSERT INTO ledger_schema VALUES (%d);"                                                   \
	"CREATE TABLE serials (serial bigint UNIQUE, serial_text text UNIQUE);"                    \
	"CREATE TABLE attempts (id %s, time text NOT NULL, station text NOT NULL,"                 \
	" target text NOT NULL, chip text, serial bigint, serial_text text, result text NOT NULL," \
	" exit_code integer, duration_ms bigint, message text, template_sha256 text NOT NULL,"     \
	" unit_sha256 text, bytes_before text, bytes_after text);"                                 \
	"CREATE INDEX attempts_by_serial ON attempts (serial);"                                    \
	"CREATE INDEX attempts_by_text ON attempts (serial_text);"                                 \
	"CREATE INDEX attempts_by_unit ON attempts (unit_sha256)"

enum status ledger_run(const struct ledger *ledger, const struct sql_query *query,
		       struct error *err)
{
	return ledger->driver->run(ledger->sql, query, err) ? error_prefix(err, "the ledger") :
							      STATUS_OK;
}

static enum status execute(const struct ledger *ledger, const char *text, struct error *err)
{
	return ledger_run(ledger, &(struct sql_query){ .text = text }, err);
}

enum status ledger_transact(const struct ledger *ledger,
			    enum status (*work)(const struct ledger *ledger, void *context,
						struct error *err),
			    void *context, struct error *err)
{
	if (!execute(ledger, ledger->driver->begin, err) && !work(ledger, context, err) &&
	    !execute(ledger, "COMMIT", err))
		return STATUS_OK;
	execute(ledger, "ROLLBACK", &(struct error){ 0 });
	return err->status;
}

void ledger_numbers(void *context, const char *const *columns)
{
	struct ledger_numbers *numbers = context;

	for (size_t i = 0; i < numbers->wanted; i++)
		if (columns[i])
			numbers->value[i] = strtoll(columns[i], NULL, 10);
}

static enum status read_numbers(const struct ledger *ledger, const char *text,
				struct ledger_numbers *numbers, struct error *err)
{
	return ledger_run(
		ledger,
		&(struct sql_query){ .text = text, .row = ledger_numbers, .context = numbers },
		err);
}

static enum status check_schema(const struct ledger *ledger, bool *empty, struct error *err)
{
	struct ledger_numbers tables = { .wanted = 2 }, version = { .wanted = 1 };

	if (read_numbers(ledger, ledger->driver->survey, &tables, err))
		return err->status;
	*empty = !tables.value[0];
	if (*empty && tables.value[1])
		return error_set(err, STATUS_REFUSED, "the ledger's file is some other database");
	if (*empty)
		return STATUS_OK;
	if (read_numbers(ledger, "SELECT max(version) FROM ledger_schema", &version, err))
		return err->status;
	if (version.value[0] == LEDGER_VERSION)
		return STATUS_OK;
	error_set(err, STATUS_REFUSED,
		  "the ledger has schema version %lld, and this ddctool knows %d",
		  (long long)version.value[0], LEDGER_VERSION);
	return error_hint(err, "a newer ddctool made it: upgrade this station");
}

static enum status create_schema(const struct ledger *ledger, void *context, struct error *err)
{
	char text[sizeof(SCHEMA) + 64];
	bool empty = false;

	(void)context;
	/* Another station may have been first. */
	if (check_schema(ledger, &empty, err))
		return err->status;
	snprintf(text, sizeof(text), SCHEMA, LEDGER_VERSION, ledger->driver->id_type);
	return empty ? execute(ledger, text, err) : STATUS_OK;
}

static enum status choose_driver(struct ledger *ledger, const char *where, struct error *err)
{
	const bool url =
		text_starts_with(where, "postgresql://") || text_starts_with(where, "postgres://");

	if (!*where || (!url && (strstr(where, "://") || strstr(where, "password="))))
		return error_set(err, STATUS_USAGE, "a ledger is a path or a postgresql:// URL");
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
	return error_hint(err, "build it with -D%s=enabled", url ? "postgresql" : "sqlite");
}

static enum status prepare(struct ledger *ledger, const char *where, bool create, struct error *err)
{
	bool empty = false;

	if (choose_driver(ledger, where, err))
		return err->status;
	if (ledger->driver->open(&ledger->sql, where, create, err))
		return error_prefix(err, "cannot open the ledger");
	if (check_schema(ledger, &empty, err))
		return err->status;
	if (!create)
		return empty ? error_set(err, STATUS_NO_DEVICE,
					 "there is no ledger in that database") :
			       STATUS_OK;
	if (execute(ledger, ledger->driver->tune, err))
		return err->status;
	return empty ? ledger_transact(ledger, create_schema, NULL, err) : STATUS_OK;
}

enum status ledger_open(struct ledger *ledger, const char *where, bool create, struct error *err)
{
	*ledger = (struct ledger){ 0 };

	const enum status status = prepare(ledger, where, create, err);

	if (status)
		ledger_close(ledger);
	return status;
}

void ledger_close(struct ledger *ledger)
{
	if (ledger->sql)
		ledger->driver->close(ledger->sql);
	ledger->sql = NULL;
}
