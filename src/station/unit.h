/* One unit on one fixture: a serial from the ledger, the core's write, and the record of it. */
#pragma once

#include "station/attempts.h"
#include "station/stamp.h"
#include "target/backup.h"

#include <pthread.h>

/* What all units of a run share. */
struct order {
	struct edid template;
	char template_sha256[SHA256_HEX_SIZE];
	const char *station;
	bool has_range;
	uint32_t first, last;
	const char *pattern; /* or NULL */
	const uint32_t *week, *year; /* NULL for today's */
	bool scan, new_serial, inspect_ddc1;
	enum fuse_policy fuse;
	/* Told of a backup before its chip is written. May be NULL. */
	void (*backed_up)(const struct backup *backup);

	struct ledger ledger;
	pthread_mutex_t ledger_lock;
};

struct unit {
	struct order *order;
	const char *target;
	const struct target_options *options;
	const char *scan; /* the scanner's line, or NULL */

	struct attempt attempt;
	struct error error;
	struct backup backup;
	bool known;
	bool halts; /* the ledger or the range has failed, so the next unit would too */
	struct write_job job;
};

/* Checks, before any unit, that the template is valid and can take the serials. Hashes it. */
enum status order_check(struct order *order, const struct chip *chip, struct error *err);

/* Opens the unit's target, programs it, and records the outcome, which is in @unit->attempt. */
void unit_program(struct unit *unit);

/* The same on a device that is open. */
void unit_program_device(struct unit *unit, struct device *device);
