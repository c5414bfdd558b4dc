/* Runs every fixture in a thread of its own, and watches for one that hangs. */
#pragma once

#include "station/unit.h"

#define STATION_SCAN_SIZE LABEL_SIZE

enum station_event {
	STATION_AWAITS_UNIT,
	STATION_AWAITS_REMOVAL,
};

/* How a unit ended. */
struct outcome {
	const char *target; /* of the first input */
	enum status status;
	const struct error *error; /* if it failed */
	const struct unit *unit; /* NULL if it hung, or never began */
	uint32_t passed, failed; /* so far */
	bool loops;
};

struct station {
	struct order order;
	char *const *targets; /* a fixture takes one for each input in turn */
	const struct target_options *options; /* one for each target */
	size_t count;
	bool loop;
	uint32_t most_units; /* with @loop; 0 for no end */
	uint64_t timeout_ns;

	void (*job)(struct unit *unit); /* unit_program() or unit_audit() */
	/* Both may be NULL, and may take their time: they hold up no other fixture. */
	enum status (*before)(const struct unit *unit, struct error *err);
	void (*after)(const struct outcome *outcome);
	/* Whether nobody reads the reports any more. */
	bool (*is_unheard)(void);

	/* Waits for the scanner's next line. False at the end of input. One call at a time. */
	bool (*scan)(void *context, const char *target, char line[STATION_SCAN_SIZE]);
	/* These two are never called at the same time, nor after station_run() returns. */
	void (*report)(void *context, const struct outcome *outcome);
	void (*event)(void *context, const char *target, enum station_event event);
	void *context;

	uint32_t passed, failed;
};

/*
 * STATUS_OK only if every unit passed; the units' own status if all failed alike; else
 * STATUS_MIXED if any is mixed, or STATUS_FAILED. Closes the ledger. A fixture that hung keeps its
 * thread, so @station must last until the process ends.
 */
enum status station_run(struct station *station, struct error *err);
