/* A station: its fixtures, and the calls through which it reaches its operator. */
#pragma once

#include "station/unit.h"

#define STATION_SCAN_SIZE LABEL_SIZE

enum station_event {
	STATION_AWAITS_UNIT,
	STATION_MISSES_INPUTS, /* some inputs answer, and these do not */
	STATION_AWAITS_SCAN,
	STATION_PROGRAMS,
	STATION_AWAITS_REMOVAL,
	STATION_UNIT_LEAVES, /* the verdict no longer holds; these inputs are still on the unit */
	STATION_UNIT_GONE,
	STATION_ENDS,
	STATION_AWAITS_TURN, /* it waits for the scanner; @notify is not called for this */
};

/* What happens on a fixture, apart from verdicts. */
struct news {
	enum station_event event;
	const struct unit *unit; /* for its slots */
	uint32_t inputs; /* bit n: input n + 1 */
};

/* How a unit ended. */
struct outcome {
	const struct slot *slots; /* of its fixture */
	enum status status;
	enum reason reason;
	const struct error *error; /* if it failed */
	const struct unit *unit; /* NULL if it never began */
	uint32_t passed, failed; /* so far */
	bool loops;
	const struct error *hook_error; /* NULL unless @after has run and failed */
	bool hook_ran;
};

enum scan_result {
	SCAN_LINE,
	SCAN_NOT_YET,
	SCAN_END,
};

struct station {
	struct order order;
	char *const *targets; /* a fixture takes one for each input in turn */
	const char *const *fixtures; /* the name of each target's fixture in the job, or NULL */
	const struct target_options *options; /* one for each target */
	size_t count;
	bool loop;
	uint32_t max_units; /* with @loop; 0 for no end */
	uint64_t timeout_ns;

	void (*job)(struct unit *unit); /* unit_program() or unit_audit() */
	/* These may be NULL, and may take their time: they hold up no other fixture. */
	enum status (*before)(const struct unit *unit, struct error *err);
	enum status (*after)(const struct outcome *outcome, struct error *err);
	void (*notify)(const struct news *news);
	bool prompts; /* a person scans what was asked for, so a fixture keeps its turn */
	bool reports_hook; /* @report waits for @after, to tell how that ended */
	/* Whether nobody reads the reports any more. */
	bool (*is_unheard)(void);
	/* Whether to end once the units in progress are done. May be NULL. */
	bool (*is_closing)(void);

	/* Waits a moment for the scanner's next line. One call at a time. */
	enum scan_result (*scan)(char line[STATION_SCAN_SIZE]);
	bool (*has_scan)(void); /* whether @scan would return at once */
	/* These are never called at the same time, nor after station_run() returns. */
	void (*report)(void *context, const struct outcome *outcome);
	void (*event)(void *context, const struct news *news);
	void (*warn)(void *context, const struct slot *slots, const char *text);
	void *context;

	bool has_halted; /* the range or the revision would fail every further unit */
	uint32_t passed, failed;
};

/* run.c: runs every fixture in a thread of its own, and watches for one that hangs. */

/*
 * STATUS_OK only if every unit passed; the units' own status if all failed alike; else
 * STATUS_MIXED if any is mixed, or STATUS_FAILED. Closes the ledger. A fixture that hung keeps its
 * thread, so @station must last until the process ends.
 */
enum status station_run(struct station *station, struct error *err);
