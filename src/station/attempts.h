/* The ledger's record of each attempt to program a unit. */
#pragma once

#include "station/serials.h"

#include <time.h>

enum result {
	RESULT_PASS,
	RESULT_KNOWN, /* passed before, and kept its serial */
	RESULT_FAIL,
	RESULT_INTERRUPTED, /* cut off, or still running */
	RESULT_REISSUE, /* passed with a serial that was given before */
	RESULT_COUNT,
};

extern const char *const result_names[RESULT_COUNT];

struct attempt {
	int64_t id; /* 0 until it is in the ledger */
	int64_t first_id; /* of its unit's first chip; 0 for that one */
	uint32_t input; /* from 1 */
	bool reissue;
	time_t began;
	const char *station, *target, *chip, *template_sha256, *product;
	const char *label; /* the scanner's line, or NULL */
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

/* Sets @attempt->id to 0 unless the ledger has that row, as it may not after a failed commit. */
enum status attempts_confirm(const struct ledger *ledger, struct attempt *attempt,
			     struct error *err);

/* Records how it ended, beginning it if that has not been done. */
enum status attempts_finish(const struct ledger *ledger, struct attempt *attempt,
			    struct error *err);
