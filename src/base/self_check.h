/*
 * Checks of ddctool's own code that cost too much for every run, or that must never stop a user's
 * write. The tests turn them on with DDCTOOL_SELF_CHECK in the environment.
 */
#pragma once

#include "base/util.h"

#include <stdbool.h>

extern bool self_check_is_on;

/* Names the mistake on standard error, and aborts. */
_Noreturn void self_check_fail(const char *format, ...) PRINTF(1, 2);
