/* A background process that waits for a connector whose driver has not loaded yet. */
#pragma once

#include "override/store.h"

/*
 * Leaves a process that runs 'override apply' once the connector @name is there. It ends without
 * doing so when @file is removed. There is one for each connector at most.
 */
enum status waiter_start(const char *name, const struct override_file *file, bool force_on,
			 struct error *err);
