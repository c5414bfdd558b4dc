#include "station/floor.h"

#include <stdio.h>
#include <string.h>

#define SWITCHED_POLL_NS (200 * MS) /* slower, since each poll powers the socket */
#define STEADY_POLLS 3 /* contacts bounce as a unit is seated */
/* A label that comes this long after it was turned down is scanned on purpose. */
#define DELIBERATE_NS (1 * SECOND)

/*
 * Polls the cables, and returns false if the fixture is to end. At the @first poll, a target that
 * cannot be opened is an error, and not an empty fixture.
 */
static bool poll_fixture(struct fixture *f, bool first)
{
	struct error err;

	if (!first)
		clock_sleep(clock_host(), f->cables.switched ? SWITCHED_POLL_NS : FLOOR_POLL_NS);
	if (fixture_is_stopping(f))
		return false;
	fixture_set_deadline(f, true);

	const enum status status = cables_poll(&f->cables, &f->unit, &err);

	if (!fixture_set_deadline(f, false))
		return false;
	if (status && first)
		fixture_fail(f, reason_of(status), &err);
	f->wants_scan = f->cables.present == f->cables.all && !f->cables.staying;
	return !(status && first);
}

/* Waits until all inputs answer, or some have been missing for the station's time-out. */
static bool await_unit(struct fixture *f, bool first)
{
	const struct cables *c = &f->cables;
	uint32_t seen = UINT32_MAX, missing = 0;
	uint64_t since = 0, polls = 0;

	if (!fixture_is_stopping(f))
		fixture_announce(f, STATION_AWAITS_UNIT, 0);
	for (; poll_fixture(f, first); first = false) {
		const uint64_t now = clock_now(clock_host());

		if (c->present != seen) {
			seen = c->present;
			since = now;
			polls = 0;
		}
		if (++polls < STEADY_POLLS)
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

/*
 * The inputs of a failed unit that never answered. Their silence does not show that a cable was
 * moved.
 */
static uint32_t find_dead_inputs(const struct fixture *f)
{
	const struct unit *unit = &f->unit;
	uint32_t dead = f->cables.all & ~f->cables.present;

	for (size_t n = 0; n < unit->order->count && unit->reason != REASON_LEDGER; n++)
		if (unit->slots[n].status == STATUS_NO_DEVICE ||
		    unit->slots[n].status == STATUS_MIXED)
			dead |= 1U << n;
	return unit->status ? dead : 0;
}

static bool await_removal(struct fixture *f)
{
	const struct cables *c = &f->cables;
	uint32_t dead = find_dead_inputs(f);

	cables_note_unit(&f->cables, &f->unit);
	if (!fixture_is_stopping(f))
		fixture_announce(f, STATION_AWAITS_REMOVAL, c->all);
	for (uint32_t told = c->all; c->staying; told = c->staying) {
		if (!poll_fixture(f, false))
			return false;

		const uint32_t revived = dead & c->present & ~c->staying;

		if (!c->staying || revived || (c->staying ^ told) & ~dead)
			fixture_announce(f, STATION_UNIT_LEAVES, c->staying);
		dead &= ~revived;
	}
	fixture_announce(f, STATION_UNIT_GONE, 0);
	return true;
}

/*
 * Whether one of the inputs @seated has stopped answering. It polls twice, since contacts bounce.
 */
static bool is_lifted(struct fixture *f, uint32_t seated)
{
	bool is_missing = true;

	for (int polls = 0; polls < 2 && is_missing; polls++) {
		struct error err;

		if (polls)
			clock_sleep(clock_host(), FLOOR_POLL_NS);
		fixture_set_deadline(f, true);
		cables_poll(&f->cables, &f->unit, &err);
		is_missing = seated & ~f->cables.present;
		fixture_set_deadline(f, false);
	}
	return is_missing;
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

static void warn(const struct fixture *f, const char *text)
{
	const struct station *s = f->floor->station;

	pthread_mutex_lock(&f->floor->lock);
	s->warn(s->context, f->unit.slots, text);
	pthread_mutex_unlock(&f->floor->lock);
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
			 "the same unit, the second scan is accepted",
			 f->scan);
		*repeated_at = now;
	} else {
		memcpy(floor->last_label, f->scan, sizeof(f->scan));
		return true;
	}
	warn(f, text);
	return false;
}

static bool another_wants_scan(const struct fixture *f)
{
	for (size_t n = 0; n < f->floor->count; n++)
		if (&f->floor->fixtures[n] != f && f->floor->fixtures[n].wants_scan)
			return true;
	return false;
}

#define TOO_LATE "a scan came after its unit had gone, and is not used; scan this unit again"

/* Call this and read_line() with the scanner's lock held. */
static void drop_late_lines(struct fixture *f)
{
	struct floor *floor = f->floor;

	while (floor->has_late_lines && floor->station->has_scan() &&
	       floor->station->scan(f->scan) == SCAN_LINE)
		warn(f, TOO_LATE);
	floor->has_late_lines = false;
}

/*
 * Reads the next scan. If the unit has gone meanwhile, the line is kept for the next unit only if
 * it is from a prepared list, or if another fixture waits for a scan.
 */
static enum scan_result read_line(struct fixture *f, uint32_t seated, bool is_list, bool *lifted)
{
	struct floor *floor = f->floor;
	enum scan_result result = SCAN_LINE;

	if (floor->passed_on[0])
		memcpy(f->scan, floor->passed_on, sizeof(f->scan));
	else
		result = floor->station->scan(f->scan);
	floor->passed_on[0] = '\0';
	*lifted = result == SCAN_LINE && is_lifted(f, seated);
	if (*lifted && (is_list || another_wants_scan(f)))
		memcpy(floor->passed_on, f->scan, sizeof(f->scan));
	else if (*lifted)
		warn(f, TOO_LATE);
	return *lifted ? SCAN_NOT_YET : result;
}

/* SCAN_NOT_YET if the unit was lifted first. */
static enum scan_result await_scan(struct fixture *f)
{
	struct floor *floor = f->floor;
	const uint32_t seated = f->cables.present;
	enum scan_result result = SCAN_NOT_YET;
	uint64_t repeated_at = 0, polled_at = clock_now(clock_host());
	bool asked = false, queued = false, lifted = false;
	bool is_list = true; /* each line was there before it was asked for */

	f->wants_scan = true;
	while (result == SCAN_NOT_YET && !lifted && !fixture_is_stopping(f)) {
		if (clock_now(clock_host()) - polled_at >= SWITCHED_POLL_NS) {
			lifted = is_lifted(f, seated);
			polled_at = clock_now(clock_host());
			continue;
		}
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
		drop_late_lines(f);
		is_list &= floor->station->has_scan();
		if (!asked)
			fixture_announce(f, STATION_AWAITS_SCAN, 0);
		asked = true;
		queued = false;
		result = read_line(f, seated, is_list, &lifted);
		if (result == SCAN_LINE && !takes_line(f, &repeated_at))
			result = SCAN_NOT_YET;
		f->wants_scan = !lifted;
		pthread_mutex_unlock(&floor->scan_lock);
	}
	/* A person may still answer the prompt, and the next unit must not get that label. */
	if (lifted && !is_list && !another_wants_scan(f))
		floor->has_late_lines = true;
	f->wants_scan = false;
	if (floor->prompting == f)
		floor->prompting = NULL;
	f->unit.scan = f->scan;
	return result == SCAN_NOT_YET && !lifted ? SCAN_END : result;
}

/* Counts a unit towards the maximum of --count. False once that is reached. */
static bool may_begin(struct floor *floor)
{
	const uint32_t max = floor->station->max_units;

	pthread_mutex_lock(&floor->lock);

	const bool may = !max || floor->begun < max;

	floor->begun += may;
	pthread_mutex_unlock(&floor->lock);
	return may;
}

static void count_as_not_begun(struct floor *floor)
{
	pthread_mutex_lock(&floor->lock);
	floor->begun--;
	pthread_mutex_unlock(&floor->lock);
}

static bool take_unit(struct fixture *f, bool has_scan)
{
	struct floor *floor = f->floor;
	const struct station *s = floor->station;
	const bool ready = has_scan && !s->is_unheard();

	f->wants_scan = false;
	if (ready)
		fixture_announce(f, STATION_PROGRAMS, 0);
	if (ready && !fixture_run_job(f))
		return false;
	pthread_mutex_lock(&floor->lock);
	if (!ready || (s->max_units && s->passed + s->failed >= s->max_units))
		floor->stop = true;
	pthread_mutex_unlock(&floor->lock);
	return ready;
}

void loop_run(struct fixture *f)
{
	for (bool first = true; await_unit(f, first) && may_begin(f->floor); first = false) {
		const enum scan_result scan =
			f->floor->station->order.scan ? await_scan(f) : SCAN_LINE;

		if (!fixture_set_deadline(f, false))
			break;
		if (scan == SCAN_NOT_YET)
			count_as_not_begun(f->floor);
		else if (!take_unit(f, scan == SCAN_LINE) || !await_removal(f))
			break;
	}
	f->wants_scan = false;
	if (fixture_set_deadline(f, false))
		fixture_announce(f, STATION_ENDS, 0);
}
