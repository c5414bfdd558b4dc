#include "station/floor.h"

static void count_verdict(struct floor *floor, enum status status)
{
	struct station *s = floor->station;

	if (!s->passed && !s->failed)
		floor->status = status;
	else if (status == STATUS_MIXED)
		floor->status = STATUS_MIXED;
	else if (status != floor->status && floor->status != STATUS_MIXED)
		floor->status = STATUS_FAILED;
	s->passed += !status;
	s->failed += status != STATUS_OK;
}

/* Releases the floor's lock while the hook runs. */
static void run_after_hook(struct fixture *f, struct outcome *outcome, struct error *failure)
{
	struct floor *floor = f->floor;
	struct station *s = floor->station;
	struct error err;

	pthread_mutex_unlock(&floor->lock);
	outcome->hook_error = s->after(outcome, failure) ? failure : NULL;
	outcome->hook_ran = true;

	/* Do not wait again for a ledger that has just failed. The row, if any, stays "pending". */
	const bool unrecorded =
		outcome->unit && outcome->reason != REASON_LEDGER &&
		unit_note_hook(&f->unit, outcome->hook_error ? failure->cause : NULL, &err);

	pthread_mutex_lock(&floor->lock);
	if (unrecorded) {
		error_prefix(&err, "the result of the after hook is not recorded");
		s->warn(s->context, f->unit.slots, err.cause);
	}
}

/* Call with the lock held. */
static void conclude(struct fixture *f, enum status status, enum reason reason,
		     const struct error *error)
{
	struct station *s = f->floor->station;
	const bool hooks = s->after && f->started;
	struct error failure;

	count_verdict(f->floor, status);

	struct outcome outcome = { .slots = f->unit.slots,
				   .status = status,
				   .reason = reason,
				   .error = error,
				   .unit = f->has_unit ? &f->unit : NULL,
				   .passed = s->passed,
				   .failed = s->failed,
				   .loops = s->loop };

	if (!hooks || !s->reports_hook)
		s->report(s->context, &outcome);
	if (hooks)
		run_after_hook(f, &outcome, &failure);
	outcome.passed = s->passed;
	outcome.failed = s->failed;
	if (hooks && s->reports_hook)
		s->report(s->context, &outcome);
}

void fixture_fail(struct fixture *f, enum reason reason, const struct error *error)
{
	pthread_mutex_lock(&f->floor->lock);
	conclude(f, error->status, reason, error);
	pthread_mutex_unlock(&f->floor->lock);
}

void fixture_abandon(struct fixture *f)
{
	struct error err;

	error_set(&err, STATUS_MIXED,
		  "the fixture hangs: no result in %llu s; the chip's state is unknown",
		  (unsigned long long)(f->floor->station->timeout_ns / SECOND));
	error_hint(&err, "if a restore command was shown for it, that puts the old contents back");
	f->abandoned = true;
	f->floor->running--;
	conclude(f, err.status, REASON_HUNG, &err);
}

bool fixture_is_stopping(const struct fixture *f)
{
	const struct station *s = f->floor->station;
	const struct target_options *options = f->unit.slots->options;

	if (f->floor->stop || s->order.is_lost)
		return true;
	if (s->loop && s->is_unheard())
		return true;
	if (s->is_closing && s->is_closing())
		return true;
	return options->interrupted && options->interrupted();
}

bool fixture_set_deadline(struct fixture *f, bool busy)
{
	struct floor *floor = f->floor;

	pthread_mutex_lock(&floor->lock);
	f->deadline = busy ? clock_now(clock_host()) + floor->station->timeout_ns : 0;

	const bool alive = !f->abandoned;

	pthread_mutex_unlock(&floor->lock);
	return alive;
}

void fixture_announce(struct fixture *f, enum station_event event, uint32_t inputs)
{
	const struct station *s = f->floor->station;
	const struct news news = { event, &f->unit, inputs };

	pthread_mutex_lock(&f->floor->lock);
	s->event(s->context, &news);
	pthread_mutex_unlock(&f->floor->lock);
	if (s->notify && event != STATION_AWAITS_TURN)
		s->notify(&news);
}

bool fixture_run_job(struct fixture *f)
{
	struct floor *floor = f->floor;
	struct unit *unit = &f->unit;

	f->has_unit = true;
	fixture_set_deadline(f, true);
	floor->station->job(unit);
	pthread_mutex_lock(&floor->lock);
	f->deadline = 0;

	const bool alive = !f->abandoned;

	if (unit->allotment.halts)
		floor->stop = floor->station->has_halted = true;
	if (alive)
		conclude(f, unit->status, unit->reason, &unit->error);
	f->has_unit = false;
	pthread_mutex_unlock(&floor->lock);
	return alive;
}
