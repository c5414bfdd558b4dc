/* What the threads of a station share. For run.c and loop.c. */
#pragma once

#include "station/cables.h"
#include "station/station.h"

#define FLOOR_POLL_NS (50 * MS)

struct floor {
	struct station *station;
	pthread_mutex_t lock, scan_lock;
	pthread_cond_t changed;
	atomic_bool stop;
	uint32_t begun;
	size_t count, running;
	enum status status;
	struct fixture *fixtures;
	struct slot *slots;
	struct fixture *_Atomic prompting; /* the fixture that has prompted for a scan, or NULL */
	atomic_bool has_late_lines; /* what is scanned before the next prompt is dropped */
	/* Under @scan_lock. */
	char last_label[STATION_SCAN_SIZE];
	char passed_on[STATION_SCAN_SIZE]; /* a line that one fixture has read for another, or "" */
};

struct fixture {
	struct floor *floor;
	pthread_t thread;
	bool started, abandoned;
	bool has_unit; /* the station's job is running */
	atomic_bool wants_scan; /* it waits for a scan, or soon will */
	uint64_t deadline; /* 0 while it waits for a person */
	char scan[STATION_SCAN_SIZE];
	struct cables cables;
	struct unit unit;
};

bool fixture_is_stopping(const struct fixture *fixture);

/*
 * Starts or stops the timer after which the fixture counts as hung. False if it has been given up.
 */
bool fixture_set_deadline(struct fixture *fixture, bool busy);

void fixture_announce(struct fixture *fixture, enum station_event event, uint32_t inputs);

/* Counts a failure for a unit that never began. */
void fixture_fail(struct fixture *fixture, enum reason reason, const struct error *error);

/* Runs the station's job on the unit, and reports it. False if the fixture has been given up. */
bool fixture_run_job(struct fixture *fixture);

/* Gives up on a fixture that hangs. Call with the floor's lock held. */
void fixture_abandon(struct fixture *fixture);

/* loop.c: one fixture in --loop: a unit comes, is scanned and programmed, and leaves. */

void loop_run(struct fixture *fixture);
