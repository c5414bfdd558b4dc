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
	COLUMN_REASON, /* from here on, schema 3 */
	COLUMN_SCAN,
	COLUMN_AFTER_HOOK,
	COLUMN_JOB_PRODUCT,
	COLUMN_REVISION,
	COLUMN_FIXTURE,
	COLUMN_INPUT_NAME,
	COLUMN_OPERATOR,
	COLUMN_ORDER,
	COLUMN_PROTECTION,
	COLUMN_SERIAL_SCOPE,
	COLUMN_COUNT,
	COLUMN_FIRST_TRY = COLUMN_COUNT, /* not stored; null unless it is its unit's first try */
};

extern const char *const column_names[COLUMN_COUNT];
bool column_is_number(enum column column);

/* Whether the attempt in @row failed only because another input of its unit did. */
bool listing_is_blameless(const char *const *row);

/* A member that is NULL matches every row. Times are as from moment_read(), and inclusive. */
struct attempt_filter {
	const char *serial; /* a number, a text, a label or a scan */
	const char *since, *until, *result, *station;
	const char *revision, *operator_name, *work_order;
	bool marks_first_tries; /* COLUMN_FIRST_TRY is wanted, which takes look-ups */
	bool shipped; /* only the latest good record of each serial and input, if it still holds */
	bool hook_failed; /* only where the after hook failed or never finished */
	const char *product; /* as DDC2026, or its last four characters */
};

/*
 * Visits the attempts, oldest first, as the columns above. Counts in *@unplaced those that the
 * filter left out since their product is unknown.
 */
enum status listing_each(struct ledger *ledger, const struct attempt_filter *filter, sql_row *visit,
			 void *context, uint64_t *unplaced, struct error *err);
