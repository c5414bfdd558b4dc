/* The ledger's record of each attempt to program a unit. */
#pragma once

#include "station/serials.h"

#include <time.h>

enum result {
	RESULT_PASS,
	RESULT_KNOWN, /* passed before, and kept its serial */
	RESULT_FAIL,
	RESULT_INTERRUPTED, /* cut off, or still running */
	RESULT_COUNT,
};

extern const char *const result_names[RESULT_COUNT];

struct attempt {
	int64_t id; /* 0 until it is in the ledger */
	time_t began;
	const char *station, *target, *chip, *template_sha256;
	struct serial serial;
	char unit_sha256[SHA256_HEX_SIZE]; /* of what the unit is to hold; "" before that is known
					    */
	const struct edid *before, *after;
	enum result result;
	enum status status;
	const char *message;
	uint64_t duration_ms;
};

/* Records @attempt as interrupted. */
enum status attempts_begin(const struct ledger *ledger, struct attempt *attempt, struct error *err);

/* Records how it ended, beginning it if that has not been done. */
enum status attempts_finish(const struct ledger *ledger, struct attempt *attempt,
			    struct error *err);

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
	COLUMN_COUNT,
};

extern const char *const column_names[COLUMN_COUNT];
bool column_is_number(enum column column);

/* What is NULL lets every row through. Dates are YYYY-MM-DD in UTC, and inclusive. */
struct attempt_filter {
	const char *serial; /* a number or a text */
	const char *since, *until, *result;
};

/* Visits the attempts, oldest first, as COLUMN_COUNT columns. */
enum status attempts_each(const struct ledger *ledger, const struct attempt_filter *filter,
			  sql_row *visit, void *context, struct error *err);
