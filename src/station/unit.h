/*
 * One unit on one fixture: a serial from the ledger, the core's write of each chip, and the record.
 */
#pragma once

#include "station/allot.h"

#include <stdatomic.h>

/* The chip of one input. */
struct slot {
	const char *target;
	const char *fixture; /* its name in the job, or NULL */
	const struct target_options *options;
	struct device *device; /* if it is open already; else NULL */
	struct gpio held; /* the lines of a socket that is switched off */

	struct unit *unit;
	const struct input *input;
	pthread_t thread;
	bool arrived, surveyed;
	bool held_back; /* it was not written, because another input failed */
	bool backup_told;
	/* An earlier run wrote these bytes, but could not prove that the monitor saved them. */
	bool was_unsaved;
	bool switched; /* vcc is wired */
	enum status status; /* STATUS_MIXED until it is known */
	enum reason reason; /* where the status does not tell it */
	struct error error, backup_error;
	/* What its row in the ledger says. */
	char message[sizeof(((struct error *)NULL)->cause) + sizeof(UNSAVED_MESSAGE) + 2];
	enum refusal earlier_check; /* what the ledger last found, where this run does not check */
	/* As an audit found them. */
	char product[PRODUCT_SIZE];
	bool is_recognised, has_revision;
	struct attempt attempt;
	struct backup backup;
	struct write_job job;
};

struct unit {
	struct order *order;
	struct slot *slots; /* one for each input */
	const char *scan; /* the scanner's line, or NULL */
	/* May refuse the unit before its chips are touched. May be NULL. */
	enum status (*admit)(const struct unit *unit, struct error *err);
	bool has_after_hook;

	enum status status;
	enum reason reason;
	struct error error;
	bool lock_is_unknown; /* an audit cannot tell whether its checksum was written */
	bool is_unlocked; /* an audit has let its checksum be unwritten */
	char scanned_serial[LABEL_SIZE];
	struct allotment allotment;
	atomic_bool waits; /* for the ledger or a hook, which have deadlines of their own */

	pthread_mutex_t lock;
	pthread_cond_t decided;
	size_t absent, writing; /* the chips that are still being read, and written */
};

/* Opens the target of @slot, which switches its socket on. */
enum status slot_open(struct slot *slot, enum target_log log, struct target *target,
		      struct error *err);

/* What the screen calls the fixture whose first slot is @slots: its name, or else that target. */
const char *slots_name(const struct slot *slots);

/* The attempt of the @n-th input as it begins, with all that the order and the slot say. */
struct attempt unit_new_attempt(const struct unit *unit, size_t n);

/* What the chip of @slot held when its job ended. Its size is 0 if that is unknown. */
const struct edid *slot_contents(const struct slot *slot);

/* transact_run(), with the unit's first row as the next anchor. */
enum status unit_transact(struct unit *unit, ledger_work *work, void *context, struct error *err);

/* Fails a unit that is right, since its record failed with @why. */
void unit_fail_unrecorded(struct unit *unit, const char *what, const char *hint,
			  const struct error *why);

/* Records how the after hook ended: with @failure, or well if that is NULL. */
enum status unit_note_hook(struct unit *unit, const char *failure, struct error *err);

/*
 * Reads all chips, takes one serial, writes them at the same time, reads them all again, and
 * records each. No chip is written unless all can be read.
 */
void unit_program(struct unit *unit);

/* audit.c: checks a finished unit against the ledger. Writes neither. */

/* Sets @unit->status: STATUS_DIFFERENT unless its chips hold what last passed for one unit. */
void unit_audit(struct unit *unit);
