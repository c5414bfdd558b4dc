/* The ledger's record of each attempt to program a unit, and of audits. */
#pragma once

#include "core/refusal.h"
#include "station/reason.h"
#include "station/result.h"
#include "station/serials.h"

#include <time.h>

/* Starts the message of a chip that was left alone for another's failure. Ledgers store it. */
#define HELD_BACK_MESSAGE "not written, since input "

/* Ends the message of a chip whose bytes may only be in RAM. Ledgers store this too. */
#define UNSAVED_MESSAGE "no write cycle was seen, so the bytes may not be saved"

/* Ends the message of an audit with too few cables. */
#define NOT_A_TARGET_MESSAGE "which is not among the targets"

/* The message of a chip that passed without a protection check. */
#define WAS_WRITABLE_MESSAGE \
	"an earlier check found this chip writable, and this run has not checked"
#define UNLOCKED_MESSAGE "not locked yet"
#define LOCK_UNKNOWN_MESSAGE "lock unknown: its checksum is FFh, as an unwritten one is"

struct attempt {
	int64_t id; /* 0 until it is in the ledger */
	int64_t first_id; /* the id of its unit's first row; 0 in that row itself */
	uint32_t input; /* from 1 */
	bool reissue;
	time_t began;
	const char *station, *target, *chip, *template_sha256, *product;
	const char *label, *scan; /* the scanner's line and the serial in it, or NULL */
	const char *job_product, *revision, *fixture, *input_name; /* from a job, or NULL */
	const char *operator_name, *work_order; /* each may be NULL */
	struct serial serial;
	/* Of what the unit is to hold; "" before that is known. */
	char unit_sha256[SHA256_HEX_SIZE];
	const struct edid *before, *after;
	enum result result;
	enum status status;
	enum reason reason;
	enum refusal protection;
	const char *message;
	bool awaits_hook; /* an after hook is still to run */
	uint64_t duration_ms;
};

/* Records @attempt as interrupted. */
enum status attempts_begin(const struct ledger *ledger, struct attempt *attempt, struct error *err);

/* Sets @attempt->id to 0 unless the ledger has that row, as it may not after a failed commit. */
enum status attempts_confirm(const struct ledger *ledger, struct attempt *attempt,
			     struct error *err);

/* Records how the after hook of @attempt's unit ended. @failure is NULL if it succeeded. */
enum status attempts_note_hook(const struct ledger *ledger, const struct attempt *attempt,
			       const char *failure, struct error *err);

/*
 * Whether the last attempt that wrote the same bytes to this input could not prove that the monitor
 * saved them.
 */
enum status attempts_was_unsaved(const struct ledger *ledger, const struct attempt *attempt,
				 bool *unsaved, struct error *err);

/* The time of the newest row of @station, or 0. */
enum status attempts_newest(const struct ledger *ledger, const char *station, time_t *newest,
			    struct error *err);

/* Records the result of @attempt, and inserts its row if that has not been done. */
enum status attempts_finish(const struct ledger *ledger, struct attempt *attempt,
			    struct error *err);
