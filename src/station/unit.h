/* One unit on one fixture: a serial from the ledger, the core's write of each chip, and the record.
 */
#pragma once

#include "station/allot.h"

#include <stdatomic.h>

/* The chip of one input. */
struct slot {
	const char *target;
	const struct target_options *options;
	struct device *device; /* if it is open already; else NULL */
	struct gpio held; /* the lines of a socket that is switched off */

	struct unit *unit;
	const struct input *input;
	pthread_t thread;
	bool arrived, surveyed;
	bool held_back; /* it is not at fault itself */
	bool backup_told;
	bool switched; /* vcc is wired */
	enum status status;
	struct error error, backup_error;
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

	enum status status;
	struct error error;
	char scanned_serial[LABEL_SIZE];
	struct allotment allotment;
	atomic_bool waits; /* for the ledger or a hook, which have deadlines of their own */

	pthread_mutex_t lock;
	pthread_cond_t decided;
	size_t absent; /* the chips that are still being read */
};

/* Opens the target of @slot, which switches its socket on. */
enum status slot_open(struct slot *slot, struct target *target, struct error *err);

/*
 * Reads all chips, takes one serial, writes them at the same time, and records each. No chip is
 * written unless all can be read.
 */
void unit_program(struct unit *unit);
