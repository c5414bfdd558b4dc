/* The ledger's database and schema. One thread at a time may use it. */
#pragma once

#include "station/sql.h"

#include <string.h>
#include <sys/types.h>
#include <time.h>

#define LEDGER_VERSION 3

/* Start with all zero, and set @place except for its deadline. */
struct ledger {
	struct sql_place place;
	uint32_t patience_s; /* how long to retry a lost database; 0 for the default */
	void (*notice)(const char *text); /* prints a note or a warning; may be NULL */

	const struct sql_driver *driver;
	struct sql *sql; /* NULL between connections */
	int64_t version; /* older than LEDGER_VERSION only for a reader */
	bool is_absent; /* it could not be opened, since there is none yet */
	uint64_t down_since, last_failure;
	ino_t inode; /* of its file, as ledger_follow_name() last saw it */
	dev_t device;
};

/* A row of numbers, for ledger_numbers(). A null stays as it was. */
struct ledger_numbers {
	int64_t value[4];
	size_t wanted;
};

typedef enum status ledger_work(const struct ledger *ledger, void *context, struct error *err);

/* Tries once. It may give STATUS_RETRY, which ledger_persist() and ledger_transact() never do. */
enum status ledger_connect(struct ledger *ledger, struct error *err);
void ledger_close(struct ledger *ledger);

/* Closes the SQLite file if another one now has its name, so that the next call opens that one. */
enum status ledger_follow_name(struct ledger *ledger, struct error *err);

/* The error for a ledger that is not the one that this run began with. Its kind is ERROR_LOST. */
enum status ledger_refuse_lost(const char *what, struct error *err);

/* The table of attempts for a FROM, with the columns that history.c needs of any schema. */
const char *ledger_attempts(const struct ledger *ledger);

/* @when as the ledger and the reports write it, in UTC. Returns @text. */
const char *ledger_time(time_t when, char text[24]);

/* For use inside a ledger_work. */
enum status ledger_run(const struct ledger *ledger, const struct sql_query *query,
		       struct error *err);

/*
 * Like ledger_run(), for a query that gives one number. A null, or no row, leaves *@answer as it
 * is.
 */
enum status ledger_ask(const struct ledger *ledger, struct sql_query query, int64_t *answer,
		       struct error *err);

/* Runs @work, and again on a new connection where the database has stalled or gone away. */
enum status ledger_persist(struct ledger *ledger, ledger_work *work, void *context,
			   struct error *err);

/*
 * Like ledger_persist(), in a transaction that shuts out the other stations. It commits durably
 * unless @work fails. The reply to a commit can be lost, so @work must check whether its previous
 * run is already in the ledger.
 */
enum status ledger_transact(struct ledger *ledger, ledger_work *work, void *context,
			    struct error *err);

/* An sql_row that fills a struct ledger_numbers. */
void ledger_numbers(void *context, const char *const *columns);

/* The `values` and `count` of a query. */
#define SQL_VALUES(...)                                 \
	.values = (const char *const[]){ __VA_ARGS__ }, \
	.count = COUNT_OF(((const char *const[]){ __VA_ARGS__ }))

static inline bool ledger_is_url(const char *where)
{
	return strstr(where, "://");
}
