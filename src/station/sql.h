/* What the ledger needs of a database. Both drivers take the same SQL, with $1, $2 for values. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

#define SQL_MAX_COLUMNS 40

#define SQL_LOCKED "another session holds a lock on it, as an open transaction does"

struct sql;

/* A row as text, with NULL for null. */
typedef void sql_row(void *context, const char *const *columns);

struct sql_query {
	const char *text;
	const char *const *values;
	size_t count;
	sql_row *row; /* may be NULL */
	void *context;
};

struct sql_place {
	const char *where;
	bool writes, creates;
	uint32_t deadline_ms; /* for each call */
	int32_t last_backend; /* for the driver: the previous connection's server process */
};

struct sql_driver {
	/* *@sql must be closed even after a failure. */
	enum status (*open)(struct sql **sql, struct sql_place *place, struct error *err);
	enum status (*run)(struct sql *sql, const struct sql_place *place,
			   const struct sql_query *query, struct error *err);
	void (*close)(struct sql *sql);

	const char *begin; /* starts a transaction that shuts out every other station */
	/*
	 * Gives one row: whether the ledger's tables exist, and how many foreign tables show that
	 * this is another database.
	 */
	const char *survey;
	const char *tune; /* run once the schema is known to be ours */
	/*
	 * Limits a migration's wait for a table's lock, since other stations would queue behind it.
	 */
	const char *migrate;
	const char *id_type;
};

extern const struct sql_driver sql_sqlite, sql_postgres;

/*
 * Loads the library @soname and fills @table with its @names. A driver's library is loaded when a
 * ledger is opened, so that no other command pays for it.
 */
enum status sql_load(const char *soname, const char *const *names, size_t count, void *table,
		     struct error *err);

/* For a driver's list of functions: a member of its table, and that member's name. */
#define SQL_MEMBER(name) __typeof__(name) *(name);
#define SQL_NAME(name) #name,
