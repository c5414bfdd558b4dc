/* Time in nanoseconds, real or simulated. */
#pragma once

#include "base/util.h"

struct clock {
	uint64_t (*now)(struct clock *clock);
	/* Returns the time, @when or as little after it as the host allows. May spin. */
	uint64_t (*wait_until)(struct clock *clock, uint64_t when);
	/* Gives the processor away until @when or somewhat later. */
	void (*sleep_until)(struct clock *clock, uint64_t when);
};

/* The host's monotonic clock. */
struct clock *clock_host(void);

static inline uint64_t clock_now(struct clock *clock)
{
	return clock->now(clock);
}

static inline void clock_sleep(struct clock *clock, uint64_t duration_ns)
{
	clock->sleep_until(clock, clock_now(clock) + duration_ns);
}
