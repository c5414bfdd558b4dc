/* Running a factory's own program. */
#pragma once

#include "base/error.h"

/*
 * Runs "@program @event" without a shell, with @input on its standard input and its output on our
 * standard error. STATUS_REFUSED unless it ends in 0 within @seconds; after that it is killed.
 */
enum status hook_run(const char *program, const char *event, const char *input, uint32_t seconds,
		     struct error *err);

/* The error that hook_run() would give for a @program that is missing or not executable. */
enum status hook_check(const char *program, struct error *err);
