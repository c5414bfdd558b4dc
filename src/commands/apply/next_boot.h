/* What is left to do for an override to be in force from early boot on. */
#pragma once

#include "cli/command.h"
#include "override/store.h"

/* Tells and reports the steps. Without @has_drop_in, they include making one. */
void next_boot_show(struct cli *cli, const char *name, const struct override_file *file,
		    enum connector_force force, bool has_drop_in);

/* The steps that are still missing, each as an object with "step" and "command". */
json_t *next_boot_missing(const char *name, const struct override_file *file);
