#include "transport/clock.h"

#include <errno.h>
#include <time.h>

/* A sleep ends this much late at worst on an idle host, so the rest of a wait is spun. */
#define WAKE_UP_NS (200 * US)

static uint64_t host_now(struct clock *clock)
{
	struct timespec now;

	(void)clock;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}

static void host_sleep_until(struct clock *clock, uint64_t when)
{
	const struct timespec until = { (time_t)(when / SECOND), (long)(when % SECOND) };

	(void)clock;
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
		continue;
}

static uint64_t host_wait_until(struct clock *clock, uint64_t when)
{
	uint64_t now = host_now(clock);

	if (when > now + WAKE_UP_NS)
		host_sleep_until(clock, when - WAKE_UP_NS);
	while (now < when)
		now = host_now(clock);
	return now;
}

struct clock *clock_host(void)
{
	static struct clock host = { host_now, host_wait_until, host_sleep_until };

	return &host;
}
