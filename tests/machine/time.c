/*
 * No wait takes real time, so a busy host changes no result. Each long sleep plays the next file
 * of /machine/steps, whose lines are "FROM TO" to move a file, or "plug CONNECTOR".
 */
#include "machine/machine.h"

#include "transport/clock.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define LONG_SLEEP_NS (100 * MS)

int machine_clock_gettime(clockid_t clock, struct timespec *time) WRAPS(clock_gettime);
int machine_sleep(clockid_t clock, int flags, const struct timespec *until, struct timespec *left)
	WRAPS(clock_nanosleep);
int machine_poll(struct pollfd *fds, nfds_t count, int ms) WRAPS(poll);
int real_poll(struct pollfd *fds, nfds_t count, int ms) REAL(poll);

static _Thread_local uint64_t now = SECOND;

static void play_step(void)
{
	static unsigned int played;
	FILE *step = fopen(PATH("/machine/steps/%u", ++played), "re");
	char from[PATH_SIZE], to[PATH_SIZE];

	if (!step)
		return;
	while (fscanf(step, "%255s %255s", from, to) == 2)
		if (!strcmp(from, "plug"))
			kernel_plug(to);
		else if (rename(from, to))
			abort();
	fclose(step);
}

int machine_clock_gettime(clockid_t clock, struct timespec *time)
{
	(void)clock;
	now += 10 * US;
	*time = (struct timespec){ (time_t)(now / SECOND), (long)(now % SECOND) };
	return 0;
}

static void skip_to(uint64_t end)
{
	if (end > now + LONG_SLEEP_NS)
		play_step();
	if (end > now)
		now = end;
}

int machine_sleep(clockid_t clock, int flags, const struct timespec *until, struct timespec *left)
{
	(void)clock, (void)flags, (void)left;
	skip_to((uint64_t)until->tv_sec * SECOND + (uint64_t)until->tv_nsec);
	return 0;
}

/* Only a terminal is really waited for. */
int machine_poll(struct pollfd *fds, nfds_t count, int ms)
{
	const int ready = real_poll(fds, count, isatty(fds->fd) ? ms : 0);

	if (!ready)
		skip_to(now + (uint64_t)ms * MS);
	return ready;
}
