/* Reading a ledger's attempts out. */
#pragma once

#include "station/attempts.h"

enum column {
	COLUMN_ID,
	COLUMN_TIME,
	COLUMN_STATION,
	COLUMN_TARGET,
	COLUMN_CHIP,
	COLUMN_SERIAL,
	COLUMN_SERIAL_TEXT,
	COLUMN_RESULT,
	COLUMN_EXIT_CODE,
	COLUMN_DURATION,
	COLUMN_MESSAGE,
	COLUMN_TEMPLATE,
	COLUMN_BEFORE,
	COLUMN_AFTER,
	COLUMN_PRODUCT, /* from here on, schema 2 */
	COLUMN_INPUT,
	COLUMN_FIRST_ID,
	COLUMN_LABEL,
	COLUMN_REISSUE,
	COLUMN_COUNT,
};

extern const char *const column_names[COLUMN_COUNT];
bool column_is_number(enum column column);

/* What is NULL lets every row through. Dates are YYYY-MM-DD in UTC, and inclusive. */
struct attempt_filter {
	const char *serial; /* a number or a text */
	const char *since, *until, *result, *station;
	bool shipped; /* only the latest good record of each serial and input */
	const char *product; /* as DDC2026, or its last four characters */
};

/*
 * Visits the attempts, oldest first, as COLUMN_COUNT columns. Counts in *@unplaced those that the
 * filter left out since their product is unknown.
 */
enum status listing_each(struct ledger *ledger, const struct attempt_filter *filter, sql_row *visit,
			 void *context, uint64_t *unplaced, struct error *err);
