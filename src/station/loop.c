#include "station/loop.h"

#include <stdio.h>
#include <string.h>

#define SWITCHED_POLL_NS (200 * MS) /* a socket is live for each look, so they are rarer */
#define STEADY_LOOKS 3 /* contacts bounce as a unit is seated */
/* A label that comes this long after it was turned down is scanned on purpose. */
#define DELIBERATE_NS (1 * SECOND)

/* False if the fixture is to end. @first: a target that fails now is a mistake, and not empty. */
static bool look(struct fixture *f, bool first)
{
	struct error err;

	if (!first)
		clock_sleep(clock_host(), f->cables.switched ? SWITCHED_POLL_NS : FLOOR_POLL_NS);
	if (fixture_is_stopping(f))
		return false;
	fixture_set_deadline(f, true);

	const enum status status = cables_look(&f->cables, &f->unit, &err);

	if (!fixture_set_deadline(f, false))
		return false;
	if (status && first)
		fixture_fail(f, reason_of(status), &err);
	f->wants_scan = f->cables.present == f->cables.all && !f->cables.staying;
	return !(status && first);
}

/* Until all inputs answer, or some have stayed missing for the station's time-out. */
static bool await_unit(struct fixture *f, bool first)
{
	const struct cables *c = &f->cables;
	uint32_t seen = UINT32_MAX, missing = 0;
	uint64_t since = 0, looks = 0;

	if (!fixture_is_stopping(f))
		fixture_announce(f, STATION_AWAITS_UNIT, 0);
	for (; look(f, first); first = false) {
		const uint64_t now = clock_now(clock_host());

		if (c->present != seen) {
			seen = c->present;
			since = now;
			looks = 0;
		}
		if (++looks < STEADY_LOOKS)
			continue;
		if (seen == c->all)
			return true;
		if (missing != (seen ? c->all & ~seen : 0)) {
			missing = seen ? c->all & ~seen : 0;
			fixture_announce(f, missing ? STATION_MISSES_INPUTS : STATION_AWAITS_UNIT,
					 missing);
		}
		if (missing && now - since >= f->floor->station->timeout_ns)
			return true;
	}
	return false;
}

static bool await_removal(struct fixture *f)
{
	const struct cables *c = &f->cables;

	cables_note_unit(&f->cables, &f->unit);
	if (!fixture_is_stopping(f))
		fixture_announce(f, STATION_AWAITS_REMOVAL, c->all);
	for (uint32_t told = c->all; c->staying; told = c->staying) {
		if (!look(f, false))
			return false;
		if (c->staying != told)
			fixture_announce(f, STATION_UNIT_LEAVES, c->staying);
	}
	fixture_announce(f, STATION_UNIT_GONE, 0);
	return true;
}

/* Of the fixtures that have a unit, the first among the targets gets the next scan. */
static bool has_turn(const struct fixture *f)
{
	const struct fixture *prompting = f->floor->prompting;

	if (prompting)
		return prompting == f;
	for (const struct fixture *other = f->floor->fixtures; other < f; other++)
		if (other->wants_scan)
			return false;
	return true;
}

/* Takes the scanner's lock if it is the turn of @f. The others must not queue for that lock. */
static bool take_turn(struct fixture *f)
{
	if (!has_turn(f))
		return false;
	pthread_mutex_lock(&f->floor->scan_lock);
	if (has_turn(f))
		return true;
	pthread_mutex_unlock(&f->floor->scan_lock);
	return false;
}

/* Whether the line is this unit's label. *@repeated_at: when a repeat was last turned down. */
static bool takes_line(struct fixture *f, uint64_t *repeated_at)
{
	struct floor *floor = f->floor;
	const struct station *s = floor->station;
	const uint64_t now = clock_now(clock_host());
	char text[512];

	if (s->order.label && regexec(s->order.label, f->scan, 0, NULL, 0)) {
		snprintf(text, sizeof(text),
			 "the scan '%.200s' does not match --label; scan this unit again", f->scan);
	} else if (!strcmp(f->scan, floor->last_label) &&
		   (!*repeated_at || now - *repeated_at < DELIBERATE_NS)) {
		snprintf(text, sizeof(text),
			 "the scan '%.200s' repeats the last label; scan this unit again. If it is "
			 "the "
			 "same unit, that label is taken then",
			 f->scan);
		*repeated_at = now;
	} else {
		memcpy(floor->last_label, f->scan, sizeof(f->scan));
		return true;
	}
	pthread_mutex_lock(&floor->lock);
	s->warn(s->context, f->unit.slots, text);
	pthread_mutex_unlock(&floor->lock);
	return false;
}

static bool await_scan(struct fixture *f)
{
	struct floor *floor = f->floor;
	enum scan_result result = SCAN_NOT_YET;
	uint64_t repeated_at = 0;
	bool asked = false, queued = false;

	f->wants_scan = true;
	while (result == SCAN_NOT_YET && !fixture_is_stopping(f)) {
		if (!take_turn(f)) {
			if (!queued)
				fixture_announce(f, STATION_AWAITS_TURN, 0);
			queued = true;
			asked = false;
			clock_sleep(clock_host(), FLOOR_POLL_NS);
			continue;
		}
		if (floor->station->prompts)
			floor->prompting = f;
		if (!asked)
			fixture_announce(f, STATION_AWAITS_SCAN, 0);
		asked = true;
		queued = false;
		result = floor->station->scan(f->scan);
		if (result == SCAN_LINE && !takes_line(f, &repeated_at))
			result = SCAN_NOT_YET;
		pthread_mutex_unlock(&floor->scan_lock);
	}
	f->wants_scan = false;
	if (floor->prompting == f)
		floor->prompting = NULL;
	f->unit.scan = f->scan;
	return result == SCAN_LINE;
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

static bool take_unit(struct fixture *f)
{
	struct floor *floor = f->floor;
	const struct station *s = floor->station;
	const bool ready = (!s->order.scan || await_scan(f)) && !s->is_unheard();

	f->wants_scan = false;
	if (ready)
		fixture_announce(f, STATION_PROGRAMS, 0);
	if (ready && !fixture_run_job(f))
		return false;
	pthread_mutex_lock(&floor->lock);
	if (!ready || (s->most_units && s->passed + s->failed >= s->most_units))
		floor->stop = true;
	pthread_mutex_unlock(&floor->lock);
	return ready;
}

void loop_run(struct fixture *f)
{
	for (bool first = true; await_unit(f, first) && may_begin(f->floor); first = false)
		if (!take_unit(f) || !await_removal(f))
			break;
	f->wants_scan = false;
	if (fixture_set_deadline(f, false))
		fixture_announce(f, STATION_ENDS, 0);
}
