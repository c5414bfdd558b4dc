/* The ledger's database and schema. One thread at a time may use it. */
#pragma once

#include "station/sql.h"

#define LEDGER_VERSION 1

struct ledger {
	const struct sql_driver *driver;
	struct sql *sql;
};

/* A row of numbers, for ledger_numbers(). A null stays as it was. */
struct ledger_numbers {
	int64_t value[4];
	size_t wanted;
};

/* @where is a path or a postgresql:// URL. Another schema version is refused untouched. */
enum status ledger_open(struct ledger *ledger, const char *where, bool create, struct error *err);
void ledger_close(struct ledger *ledger);

enum status ledger_run(const struct ledger *ledger, const struct sql_query *query,
		       struct error *err);

/* Runs @work while no other station can, and commits it durably unless it fails. */
enum status ledger_transact(const struct ledger *ledger,
			    enum status (*work)(const struct ledger *ledger, void *context,
						struct error *err),
			    void *context, struct error *err);

/* An sql_row that fills a struct ledger_numbers. */
void ledger_numbers(void *context, const char *const *columns);

/* The `values` and `count` of a query. */
#define SQL_VALUES(...)                                 \
	.values = (const char *const[]){ __VA_ARGS__ }, \
	.count = COUNT_OF(((const char *const[]){ __VA_ARGS__ }))
