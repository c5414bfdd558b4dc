#include "station/sql.h"

#include "transport/clock.h"

#include <limits.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* clang-format off */
#define FUNCTIONS(X) \
	X(sqlite3_open_v2) X(sqlite3_close) X(sqlite3_errmsg) X(sqlite3_errcode) \
	X(sqlite3_busy_handler) X(sqlite3_prepare_v2) X(sqlite3_bind_parameter_index) \
	X(sqlite3_bind_text) X(sqlite3_step) X(sqlite3_reset) X(sqlite3_column_count) \
	X(sqlite3_column_text) X(sqlite3_finalize)
/* clang-format on */

static struct {
	FUNCTIONS(SQL_MEMBER)
} lib;

static enum status load(struct error *err)
{
#ifdef LINKS_SQLITE
#define TAKE(name) lib.name = name;
	FUNCTIONS(TAKE)
	(void)err;
	return STATUS_OK;
#else
	static const char *const names[] = { FUNCTIONS(SQL_NAME) };

	return sql_load("libsqlite3.so.0", names, COUNT_OF(names), &lib, err);
#endif
}

/* A short, even wait: SQLite's own back-off lets a busy station starve the others. */
static int wait_for_lock(void *deadline, int tries)
{
	(void)tries;
	usleep(1000);
	return clock_now(clock_host()) < *(const uint64_t *)deadline;
}

static enum status explain(sqlite3 *db, struct error *err)
{
	if (lib.sqlite3_errcode(db) == SQLITE_BUSY)
		return error_set_kind(err, ERROR_LOCKED, STATUS_RETRY, SQL_LOCKED);
	if (lib.sqlite3_errcode(db) == SQLITE_NOTADB || lib.sqlite3_errcode(db) == SQLITE_CORRUPT)
		return error_set_kind(err, ERROR_LOST, STATUS_NO_DEVICE, "%s",
				      lib.sqlite3_errmsg(db));
	return error_set(err, STATUS_NO_DEVICE, "%s", lib.sqlite3_errmsg(db));
}

/*
 * Even a reader makes the -wal and -shm files. A user without write permission either cannot make
 * them, or leaves files that no station can write. So such a user reads the main file alone, which
 * is the whole ledger as long as those two do not exist.
 */
static bool must_stay_untouched(const char *real)
{
	char path[PATH_MAX + 8];

	snprintf(path, sizeof(path), "%s-wal", real);
	if (!access(path, F_OK))
		return false;
	strrchr(path, '/')[1] = '\0';
	return access(real, W_OK) || access(path, W_OK);
}

static enum status open_file(struct sql **sql, struct sql_place *place, struct error *err)
{
	char path[3 * PATH_MAX + 32] = "file:", real[PATH_MAX];
	int flags = SQLITE_OPEN_READWRITE | (place->creates ? SQLITE_OPEN_CREATE : 0);
	sqlite3 *db = NULL;

	if (load(err))
		return err->status;
	if (!place->writes && realpath(place->where, real) && must_stay_untouched(real)) {
		for (const char *c = real; *c; c++)
			snprintf(strchr(path, 0), 4, strchr("%?#", *c) ? "%%%02x" : "%c", *c);
		snprintf(strchr(path, 0), 16, "?immutable=1");
		flags = SQLITE_OPEN_READONLY | SQLITE_OPEN_URI;
	} else {
		/* So that "", ":memory:" and "file:..." mean files, and not ledgers that vanish. */
		snprintf(path, sizeof(path), "%s%s", place->where[0] == '/' ? "" : "./",
			 place->where);
	}

	const int ret = lib.sqlite3_open_v2(path, &db, flags, NULL);

	*sql = (struct sql *)db;
	return ret ? explain(db, err) : STATUS_OK;
}

static int step_through(sqlite3_stmt *statement, const struct sql_query *query, uint64_t deadline)
{
	const char *columns[SQL_MAX_COLUMNS];
	int ret = SQLITE_OK;

	for (size_t i = 0; i < query->count && !ret; i++) {
		char name[24];

		snprintf(name, sizeof(name), "$%zu", i + 1);
		ret = lib.sqlite3_bind_text(statement,
					    lib.sqlite3_bind_parameter_index(statement, name),
					    query->values[i], -1, SQLITE_STATIC);
	}
	if (ret)
		return ret;
	/* A change of journal mode reports a lock at once, without asking the busy handler. */
	while ((ret = lib.sqlite3_step(statement)) == SQLITE_BUSY &&
	       query->text == sql_sqlite.tune && wait_for_lock(&deadline, 0))
		lib.sqlite3_reset(statement);
	for (; ret == SQLITE_ROW; ret = lib.sqlite3_step(statement)) {
		for (int i = 0; i < lib.sqlite3_column_count(statement) && i < SQL_MAX_COLUMNS; i++)
			columns[i] = (const char *)lib.sqlite3_column_text(statement, i);
		if (query->row)
			query->row(query->context, columns);
	}
	return ret == SQLITE_DONE ? SQLITE_OK : ret;
}

static enum status run(struct sql *sql, const struct sql_place *place,
		       const struct sql_query *query, struct error *err)
{
	uint64_t deadline = clock_now(clock_host()) + place->deadline_ms * MS;
	sqlite3 *db = (sqlite3 *)sql;
	enum status status = STATUS_OK;

	lib.sqlite3_busy_handler(db, wait_for_lock, &deadline);
	for (const char *text = query->text; *text && !status;) {
		sqlite3_stmt *statement = NULL;

		if (lib.sqlite3_prepare_v2(db, text, -1, &statement, &text) ||
		    (statement && step_through(statement, query, deadline)))
			status = explain(db, err);
		lib.sqlite3_finalize(statement);
	}
	lib.sqlite3_busy_handler(db, NULL, NULL);
	return status;
}

static void close_file(struct sql *sql)
{
	lib.sqlite3_close((sqlite3 *)sql);
}

const struct sql_driver sql_sqlite = {
	.open = open_file,
	.run = run,
	.close = close_file,
	.begin = "BEGIN IMMEDIATE",
	.survey = "SELECT count(*) FILTER (WHERE name = 'ledger_schema'), count(*) FROM "
		  "sqlite_master",
	.tune = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL",
	.migrate = "",
	.id_type = "integer PRIMARY KEY",
};
