#include "station/station.h"

#include "core/eeprom.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define POLL_NS (50 * MS)
#define SWITCHED_POLL_NS (200 * MS) /* a socket is live for each look, so they are rarer */
#define STEADY_POLLS 3 /* contacts bounce as a unit is seated or lifted */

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
};

struct fixture {
	struct floor *floor;
	pthread_t thread;
	bool started, abandoned;
	bool switched; /* vcc is wired */
	uint64_t deadline; /* 0 while it waits for a person */
	char scan[STATION_SCAN_SIZE];
	struct unit unit;
};

/* Call with the lock held. It is let go while the station's @after runs. */
static void conclude(struct fixture *f, enum status status, const struct error *error,
		     const struct unit *unit)
{
	struct floor *floor = f->floor;
	struct station *s = floor->station;

	if (!s->passed && !s->failed)
		floor->status = status;
	else if (status != floor->status)
		floor->status = status == STATUS_MIXED || floor->status == STATUS_MIXED ?
					STATUS_MIXED :
					STATUS_FAILED;
	s->passed += !status;
	s->failed += status != STATUS_OK;

	const struct outcome outcome = {
		f->unit.slots->target, status, error, unit, s->passed, s->failed, s->loop
	};

	s->report(s->context, &outcome);
	if (!s->after || !f->started)
		return;
	pthread_mutex_unlock(&floor->lock);
	s->after(&outcome);
	pthread_mutex_lock(&floor->lock);
}

static void fail_early(struct fixture *f, const struct error *error)
{
	pthread_mutex_lock(&f->floor->lock);
	conclude(f, error->status, error, NULL);
	pthread_mutex_unlock(&f->floor->lock);
}

static bool is_stopping(const struct fixture *f)
{
	const struct target_options *options = f->unit.slots->options;

	return f->floor->stop || (f->floor->station->loop && f->floor->station->is_unheard()) ||
	       (options->interrupted && options->interrupted());
}

/* False if the fixture has been given up meanwhile. */
static bool set_deadline(struct fixture *f, bool busy)
{
	struct floor *floor = f->floor;

	pthread_mutex_lock(&floor->lock);
	f->deadline = busy ? clock_now(clock_host()) + floor->station->timeout_ns : 0;

	const bool alive = !f->abandoned;

	pthread_mutex_unlock(&floor->lock);
	return alive;
}

/* The target is opened anew each time, so that an adapter may come and go with its unit. */
static enum status sense_chip(struct fixture *f, struct slot *slot, bool *present,
			      struct error *err)
{
	struct target target;
	struct device *device = &target.device;

	*present = false;
	if (slot_open(slot, &target, err))
		return err->status;
	if (pins_has(device->pins, PIN_VCC)) {
		/* A chip that was off is not busy, so waiting would only keep the socket live. */
		f->switched = true;
		*present = eeprom_answers_promptly(device);
	} else {
		*present = !eeprom_read(device, 0, &(uint8_t){ 0 }, 1, err);
	}

	const bool blind = *present && eeprom_hides_nack(device);

	if (target_switch_off(&target, &slot->held, err))
		return err->status;
	return blind ? error_set(err, STATUS_NO_DEVICE,
				 "--loop cannot see units come and go: " EEPROM_HIDDEN_NACK) :
		       STATUS_OK;
}

/* Counts the chips that answer. A unit is there with all of them, and gone with none. */
static enum status sense(struct fixture *f, size_t *count, struct error *err)
{
	enum status status = STATUS_OK;

	*count = 0;
	for (size_t n = 0; n < f->unit.order->count; n++) {
		bool present;

		if (sense_chip(f, &f->unit.slots[n], &present,
			       status ? &(struct error){ 0 } : err) &&
		    !status)
			status = err->status;
		*count += present;
	}
	return status;
}

static bool await(struct fixture *f, enum station_event event, bool first)
{
	struct floor *floor = f->floor;
	struct error err;

	pthread_mutex_lock(&floor->lock);
	if (!is_stopping(f))
		floor->station->event(floor->station->context, f->unit.slots->target, event);
	pthread_mutex_unlock(&floor->lock);
	for (int steady = 0; steady < STEADY_POLLS && !is_stopping(f); first = false) {
		size_t present;

		set_deadline(f, true);

		const enum status status = sense(f, &present, &err);

		if (!set_deadline(f, false))
			return false;
		/* A target that was never there is a mistake, and not a fixture that stands empty.
		 */
		if (status && first) {
			fail_early(f, &err);
			return false;
		}
		steady = present == (event == STATION_AWAITS_UNIT ? f->unit.order->count : 0) ?
				 steady + 1 :
				 0;
		clock_sleep(clock_host(), f->switched ? SWITCHED_POLL_NS : POLL_NS);
	}
	return !is_stopping(f);
}

static bool take_scan(struct fixture *f)
{
	struct floor *floor = f->floor;
	const struct station *s = floor->station;

	if (!s->order.scan)
		return true;
	pthread_mutex_lock(&floor->scan_lock);
	f->unit.scan = !is_stopping(f) && s->scan(s->context, f->unit.slots->target, f->scan) ?
			       f->scan :
			       NULL;
	pthread_mutex_unlock(&floor->scan_lock);
	return f->unit.scan;
}

static bool program(struct fixture *f)
{
	struct floor *floor = f->floor;
	struct unit *unit = &f->unit;

	set_deadline(f, true);
	floor->station->job(unit);
	pthread_mutex_lock(&floor->lock);
	f->deadline = 0;

	const bool alive = !f->abandoned;

	if (unit->allotment.halts)
		floor->stop = true;
	if (alive)
		conclude(f, unit->status, &unit->error, unit);
	pthread_mutex_unlock(&floor->lock);
	return alive;
}

/* Counts a unit towards the most that were asked for. */
static bool may_begin(struct floor *floor)
{
	const uint32_t most = floor->station->most_units;

	pthread_mutex_lock(&floor->lock);

	const bool may = !most || floor->begun++ < most;

	pthread_mutex_unlock(&floor->lock);
	return may;
}

static void loop(struct fixture *f)
{
	struct floor *floor = f->floor;
	bool first = true;

	while (await(f, STATION_AWAITS_UNIT, first) && may_begin(floor)) {
		const bool scanned = take_scan(f) && !floor->station->is_unheard();

		if (scanned && !program(f))
			return;
		pthread_mutex_lock(&floor->lock);
		if (!scanned ||
		    (floor->station->most_units &&
		     floor->station->passed + floor->station->failed >= floor->station->most_units))
			floor->stop = true;
		pthread_mutex_unlock(&floor->lock);
		if (!await(f, STATION_AWAITS_REMOVAL, first = false))
			return;
	}
}

static void *work(void *context)
{
	struct fixture *f = context;
	struct floor *floor = f->floor;

	if (floor->station->loop)
		loop(f);
	else
		program(f);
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
		error_set(&err, STATUS_REFUSED, "no serial was scanned; nothing changed");
		fail_early(f, &err);
		return;
	}
	pthread_mutex_lock(&floor->lock);
	f->started = !pthread_create(&f->thread, NULL, work, f);
	floor->running += f->started;
	if (!f->started)
		conclude(f, error_set(&err, STATUS_FAILED, "cannot start a thread"), &err, NULL);
	pthread_mutex_unlock(&floor->lock);
}

/* Waits for the threads, and gives up on each that passes its deadline. */
static void watch(struct floor *floor)
{
	const struct station *s = floor->station;
	struct error err;

	error_set(&err, STATUS_MIXED,
		  "the fixture hangs: no result in %llu s; the chip's state is unknown",
		  (unsigned long long)(s->timeout_ns / SECOND));
	error_hint(&err, "if a restore command was shown for it, that puts the old contents back");
	pthread_mutex_lock(&floor->lock);
	while (floor->running) {
		const uint64_t now = clock_now(clock_host()), next = now + 2 * POLL_NS;

		for (struct fixture *f = floor->fixtures; f < floor->fixtures + floor->count; f++) {
			/* Time in the ledger or a hook is no fault of the fixture's. */
			if (f->deadline && f->unit.waits)
				f->deadline = now + s->timeout_ns;
			if (f->abandoned || !f->deadline || now < f->deadline)
				continue;
			f->abandoned = true;
			floor->running--;
			conclude(f, err.status, &err, NULL);
		}
		pthread_cond_timedwait(
			&floor->changed, &floor->lock,
			&(struct timespec){ (time_t)(next / SECOND), (long)(next % SECOND) });
	}
	pthread_mutex_unlock(&floor->lock);
}

enum status station_run(struct station *s, struct error *err)
{
	/* Static, like the station, for the sake of a thread that never comes back. */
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
		if (!s->loop)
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
	if (!floor.status && s->loop && s->is_unheard())
		return error_set(err, STATUS_FAILED,
				 "stopped, since nothing reads standard output any more");
	if (!floor.status)
		return STATUS_OK;
	return error_set(err, floor.status, "%u of %u units failed", s->failed,
			 s->passed + s->failed);
}
