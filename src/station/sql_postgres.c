#include "station/sql.h"

#include "transport/clock.h"

#include <errno.h>
#include <libpq-fe.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

#define LOCK "1684300660"

/* clang-format off */
#define FUNCTIONS(X) \
	X(PQconninfoParse) X(PQconninfoFree) X(PQconnectdbParams) X(PQstatus) X(PQerrorMessage) \
	X(PQbackendPID) X(PQsetNoticeProcessor) X(PQsetnonblocking) X(PQsocket) X(PQfinish) \
	X(PQsendQuery) X(PQsendQueryParams) X(PQflush) X(PQconsumeInput) X(PQisBusy) X(PQgetResult) \
	X(PQresultStatus) X(PQresultErrorField) X(PQntuples) X(PQnfields) X(PQgetisnull) \
	X(PQgetvalue) X(PQclear)
/* clang-format on */

static struct {
	FUNCTIONS(SQL_MEMBER)
} lib;

static enum status explain(const PGconn *connection, bool passes, struct error *err)
{
	const char *message = lib.PQerrorMessage(connection);

	return error_set(err,
			 passes || lib.PQstatus(connection) != CONNECTION_OK ? STATUS_RETRY :
									       STATUS_NO_DEVICE,
			 "%.*s", (int)strcspn(message, "\n"), message);
}

/*
 * Keeps a password out of libpq's messages. libpq quotes a URL that it cannot parse, and takes part
 * of a password with '/' or '@' for the host.
 */
static bool is_sound(const char *url)
{
	const char *user = strstr(url, "://") + 3, *at = strrchr(user, '@');
	const size_t name = strcspn(user, ":/?");

	if (at && user + name < at && user[name] == ':' && user + strcspn(user, "/@") != at)
		return false;

	PQconninfoOption *options = lib.PQconninfoParse(url, NULL);

	lib.PQconninfoFree(options);
	return options != NULL;
}

/* Sends and receives until a result is ready. */
static enum status await(PGconn *connection, uint64_t deadline, struct error *err)
{
	for (int unsent; (unsent = lib.PQflush(connection)) || lib.PQisBusy(connection);) {
		struct pollfd socket = { lib.PQsocket(connection),
					 unsent ? POLLIN | POLLOUT : POLLIN, 0 };
		const uint64_t now = clock_now(clock_host());

		if (now >= deadline)
			return error_set(err, STATUS_RETRY, "the server does not answer");
		if (unsent < 0 ||
		    (poll(&socket, 1, (int)((deadline - now) / MS + 1)) < 0 && errno != EINTR) ||
		    !lib.PQconsumeInput(connection))
			return explain(connection, true, err);
	}
	return STATUS_OK;
}

/* Whether a retry may succeed after the error with this SQLSTATE. A broken connection has none. */
static bool is_temporary(const char *state)
{
	if (!state || !strcmp(state, "25P03")) /* an idle time-out */
		return true;
	/* The classes for connection errors, deadlocks and shutdowns. */
	return !strncmp(state, "08", 2) || !strncmp(state, "40", 2) || !strncmp(state, "57", 2);
}

static enum status take_result(const PGconn *connection, const PGresult *result,
			       const struct sql_query *query, struct error *err)
{
	const ExecStatusType outcome = lib.PQresultStatus(result);
	const char *state = lib.PQresultErrorField(result, PG_DIAG_SQLSTATE),
		   *columns[SQL_MAX_COLUMNS];

	for (int row = 0; query->row && row < lib.PQntuples(result); row++) {
		for (int i = 0; i < lib.PQnfields(result) && i < SQL_MAX_COLUMNS; i++)
			columns[i] = lib.PQgetisnull(result, row, i) ?
					     NULL :
					     lib.PQgetvalue(result, row, i);
		query->row(query->context, columns);
	}
	if (outcome == PGRES_COMMAND_OK || outcome == PGRES_TUPLES_OK)
		return STATUS_OK;
	if (state && !strcmp(state, "55P03"))
		return error_set_kind(err, ERROR_LOCKED, STATUS_RETRY, SQL_LOCKED);
	return explain(connection, is_temporary(state), err);
}

static enum status run(struct sql *sql, const struct sql_place *place,
		       const struct sql_query *query, struct error *err)
{
	const uint64_t deadline = clock_now(clock_host()) + place->deadline_ms * MS;
	PGconn *connection = (PGconn *)sql;
	enum status status = STATUS_OK;

	/* Only a query without values may hold several statements. */
	if (!(query->count ? lib.PQsendQueryParams(connection, query->text, (int)query->count, NULL,
						   query->values, NULL, NULL, 0) :
			     lib.PQsendQuery(connection, query->text)))
		return explain(connection, true, err);
	while (status != STATUS_RETRY) {
		if (await(connection, deadline, err))
			return err->status;

		PGresult *result = lib.PQgetResult(connection);

		if (!result)
			break;
		status = status ? status : take_result(connection, result, query, err);
		lib.PQclear(result);
	}
	return status;
}

static void ignore_notice(void *context, const char *message)
{
	(void)context;
	(void)message;
}

/* The server may not have noticed that our last connection is dead, and keep the lock for it. */
static enum status end_last_backend(struct sql *sql, const struct sql_place *place,
				    struct error *err)
{
	char pid[12];

	snprintf(pid, sizeof(pid), "%d", place->last_backend);
	return run(sql, place,
		   &(struct sql_query){ .text = "SELECT pg_terminate_backend(pid) FROM pg_locks "
						"WHERE locktype = 'advisory'"
						" AND objid = " LOCK " AND pid = $1",
					.values = (const char *const[]){ pid },
					.count = 1 },
		   err);
}

static enum status connect_to(struct sql **sql, struct sql_place *place, struct error *err)
{
	static const char *const names[] = { FUNCTIONS(SQL_NAME) };
	/* The URL is the value of "dbname", and overrides the keys before that. */
	static const char *const keys[] = { "connect_timeout", "fallback_application_name",
					    "dbname", "client_encoding", NULL };
	char seconds[12];
	const char *const values[] = { seconds, "ddctool", place->where, "UTF8", NULL };

	snprintf(seconds, sizeof(seconds), "%u", (uint32_t)max_size(place->deadline_ms / 1000, 2));
	if (sql_load("libpq.so.5", names, COUNT_OF(names), &lib, err))
		return err->status;
	if (!is_sound(place->where)) {
		error_set(err, STATUS_USAGE, "the URL is malformed");
		return error_hint(
			err,
			"percent-encode special characters, and keep the password in ~/.pgpass");
	}

	PGconn *connection = lib.PQconnectdbParams(keys, values, 1);

	*sql = (struct sql *)connection;
	if (lib.PQstatus(connection) != CONNECTION_OK || lib.PQsetnonblocking(connection, 1))
		return explain(connection, true, err);
	lib.PQsetNoticeProcessor(connection, ignore_notice, NULL);
	if (place->writes && place->last_backend &&
	    end_last_backend(*sql, place, err) == STATUS_RETRY)
		return err->status;
	place->last_backend = lib.PQbackendPID(connection);
	return STATUS_OK;
}

static void disconnect(struct sql *sql)
{
	lib.PQfinish((PGconn *)sql);
}

const struct sql_driver sql_postgres = {
	.open = connect_to,
	.run = run,
	.close = disconnect,
	/* A station that dies while it holds the lock must not block the others for long. */
	.begin = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '30s'; "
		 "SET LOCAL idle_in_transaction_session_timeout = '10s'; "
		 "SELECT pg_advisory_xact_lock(" LOCK ")",
	.survey = "SELECT count(*), 0 FROM pg_class WHERE relname = 'ledger_schema' AND "
		  "pg_table_is_visible(oid)",
	.tune = "SELECT set_config('synchronous_commit', 'on', false) WHERE "
		"current_setting('synchronous_commit') = 'off'",
	.migrate = "SET LOCAL lock_timeout = '500ms'",
	.id_type = "bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY",
};
