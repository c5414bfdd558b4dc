/* A date or a time as people type it, in the form of the ledger's times. */
#pragma once

#include <stdbool.h>
#include <time.h>

#define MOMENT_SIZE 32
#define MOMENT_DAY_S 86400

/*
 * Reads a date, a time of day on the day of @now, or both. A time may be followed by Z, UTC, an
 * offset or "local"; without, it is in UTC. Writes the first second of that day, minute or second
 * to @utc, or with @last the last, as 2026-12-01T06:00:00.
 */
bool moment_read(const char *text, time_t now, bool last, char utc[MOMENT_SIZE]);

/* Whether @text, which moment_read() takes, has no date. */
bool moment_is_time_of_day(const char *text);
