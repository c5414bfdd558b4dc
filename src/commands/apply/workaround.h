/* What a user can do after a chip has refused a write. */
#pragma once

#include "cli/command.h"
#include "core/write.h"
#include "transport/sysfs.h"

/*
 * Adds the command for an override to the hint of @cli's error, and marks the chip for diagnose.
 * @file has the image; if it is NULL or "-", the image is saved. Returns the error's status.
 */
enum status workaround_offer(struct cli *cli, const struct bus_info *bus,
			     const struct write_job *job, const char *file);
