/*
 * Makes timed edges on pins whose calls take time themselves.
 *
 * An edge falls somewhere inside its call. Between one edge and the next on a line lie the end of
 * one call and the start of another, which together take about as long as a whole call. So a wait
 * that runs from the return of the first may be shortened by most of the quickest call yet seen.
 */
#pragma once

#include "transport/clock.h"
#include "transport/pins.h"

/* Slow calls vary more, so one of them may be far quicker than the quickest so far. */
#define PACER_MAX_CREDIT_NS 1200

struct pacer {
	struct pins *pins;
	struct clock *clock;
	uint64_t call_ns; /* the quickest so far */
	uint32_t calls;
};

/* Sets @pin at @due or later, and stores the time by which that had happened. */
static inline int pacer_set(struct pacer *p, enum pin pin, enum drive drive, uint64_t due,
			    uint64_t *done_at)
{
	const uint64_t before = p->clock->wait_until(p->clock, due);
	const int ret = p->pins->set(p->pins, pin, drive);

	*done_at = clock_now(p->clock);
	if (!p->calls++ || *done_at - before < p->call_ns)
		p->call_ns = *done_at - before;
	return ret;
}

/* When the next call may begin, for its edge to come @interval_ns after the one @done_at. */
static inline uint64_t pacer_due(const struct pacer *p, uint64_t done_at, uint64_t interval_ns)
{
	const uint64_t max = p->call_ns - p->call_ns / 4;
	/* The first calls are slow, and no measure of those to come. */
	const uint64_t credit = p->calls < 32 ? 0 : min_u64(max, PACER_MAX_CREDIT_NS);

	return done_at + (interval_ns > credit ? interval_ns - credit : 0);
}
