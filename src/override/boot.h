/* The systemd unit that keeps an override across boots. */
#pragma once

#include "override/store.h"

/* Installs and enables a systemd unit that puts the override of @name in force. */
enum status boot_install(const char *name, const struct override_file *file, bool forced_on,
			 struct error *err);

/* Removes the unit. True if there was one. */
bool boot_remove(const char *name);
bool boot_is_installed(const char *name);

/* Whether the kernel's own command line names the firmware @file. */
bool boot_line_has(const char *file);

/* waiter.c: a background process that waits for a connector whose driver has not loaded yet. */

/*
 * Leaves a process that runs 'override apply' once the connector @name is there. It ends without
 * doing so when @file is removed. There is one for each connector at most.
 */
enum status waiter_start(const char *name, const struct override_file *file, bool force_on,
			 struct error *err);
