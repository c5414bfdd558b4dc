#include "station/station.h"

#include "station/floor.h"

#include <stdlib.h>
#include <string.h>

static void take_scan(struct fixture *f)
{
	const struct station *s = f->floor->station;
	enum scan_result result = SCAN_NOT_YET;

	fixture_announce(f, STATION_AWAITS_SCAN, 0);
	while (result == SCAN_NOT_YET && !fixture_is_stopping(f))
		result = s->scan(f->scan);
	f->unit.scan = result == SCAN_LINE ? f->scan : NULL;
}

static void *work(void *context)
{
	struct fixture *f = context;
	struct floor *floor = f->floor;

	if (floor->station->loop)
		loop_run(f);
	else
		fixture_run_job(f);
	pthread_mutex_lock(&floor->lock);
	floor->running -= !f->abandoned;
	pthread_cond_signal(&floor->changed);
	pthread_mutex_unlock(&floor->lock);
	return NULL;
}

static void start(struct fixture *f)
{
	struct floor *floor = f->floor;
	struct error err;

	if (!floor->station->loop && floor->station->order.scan && !f->unit.scan) {
		error_set_unchanged(&err, STATUS_REFUSED, "no serial was scanned");
		fixture_fail(f, REASON_BAD_SCAN, &err);
		return;
	}
	pthread_mutex_lock(&floor->lock);
	f->started = !pthread_create(&f->thread, NULL, work, f);
	floor->running += f->started;
	pthread_mutex_unlock(&floor->lock);
	if (f->started)
		return;
	f->wants_scan = false;
	error_set(&err, STATUS_FAILED, "cannot start a thread");
	fixture_fail(f, REASON_FAILED, &err);
}

/* Waits for the threads, and gives up on each that passes its deadline. */
static void watch(struct floor *floor)
{
	pthread_mutex_lock(&floor->lock);
	while (floor->running) {
		const uint64_t now = clock_now(clock_host()), next = now + 2 * FLOOR_POLL_NS;

		for (struct fixture *f = floor->fixtures; f < floor->fixtures + floor->count; f++) {
			/* Time in the ledger or a hook is no fault of the fixture's. */
			if (f->deadline && f->unit.waits)
				f->deadline = now + floor->station->timeout_ns;
			if (f->abandoned || !f->deadline || now < f->deadline)
				continue;
			f->wants_scan = false;
			fixture_abandon(f);
		}
		pthread_cond_timedwait(
			&floor->changed, &floor->lock,
			&(struct timespec){ (time_t)(next / SECOND), (long)(next % SECOND) });
	}
	pthread_mutex_unlock(&floor->lock);
}

enum status station_run(struct station *s, struct error *err)
{
	/* Static, like the station, since a thread that hangs may use it until the process ends. */
	static struct floor floor = { .lock = PTHREAD_MUTEX_INITIALIZER,
				      .scan_lock = PTHREAD_MUTEX_INITIALIZER };
	pthread_condattr_t monotonic;
	bool hung = false;

	floor.station = s;
	floor.count = s->count / s->order.count;
	floor.fixtures = calloc(floor.count, sizeof(*floor.fixtures));
	floor.slots = calloc(s->count, sizeof(*floor.slots));
	if (!floor.fixtures || !floor.slots)
		return error_no_memory(err);
	for (size_t i = 0; i < s->count; i++) {
		floor.slots[i].target = s->targets[i];
		floor.slots[i].fixture = s->fixtures ? s->fixtures[i] : NULL;
		floor.slots[i].options = &s->options[i];
	}
	pthread_condattr_init(&monotonic);
	pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
	pthread_cond_init(&floor.changed, &monotonic);
	for (size_t i = 0; i < floor.count; i++) {
		struct fixture *f = &floor.fixtures[i];

		f->floor = &floor;
		f->unit.order = &s->order;
		f->unit.admit = s->before;
		f->unit.slots = floor.slots + i * s->order.count;
		f->unit.has_after_hook = s->after;
		/*
		 * Set until the fixture's first poll, so that a later fixture does not take its
		 * scan.
		 */
		f->wants_scan = true;
		if (!s->loop && s->order.scan)
			take_scan(f);
	}
	for (size_t i = 0; i < floor.count; i++)
		start(&floor.fixtures[i]);
	watch(&floor);
	for (struct fixture *f = floor.fixtures; f < floor.fixtures + floor.count; f++) {
		hung |= f->abandoned;
		if (f->started && !f->abandoned)
			pthread_join(f->thread, NULL);
	}
	if (!hung) {
		for (size_t i = 0; i < s->count; i++)
			gpio_close(&floor.slots[i].held);
		free(floor.fixtures);
		free(floor.slots);
		ledger_close(&s->order.ledger);
	}
	if (s->order.is_lost) {
		*err = s->order.loss;
		return err->status;
	}
	if (!floor.status && s->loop && s->is_unheard())
		return error_set(err, STATUS_FAILED,
				 "stopped, since nothing reads standard output any more");
	if (!floor.status)
		return STATUS_OK;
	return error_set(err, floor.status, "%u of %u units failed", s->failed,
			 s->passed + s->failed);
}
