/* Opening and closing the target of a command. */
#pragma once

#include "cli/command.h"
#include "target/target.h"

/* Gathers the options that concern targets. */
enum status connect_options(struct cli *cli, enum target_use use, struct target_options *options);

/* Opens @name, and from then on defers signals. An error names the target. */
enum status connect_open(struct cli *cli, const char *name, enum target_use use,
			 struct target *target);

/* Closes @target after work that ended in @status. Returns the status, and names the target. */
enum status connect_close(struct cli *cli, const char *name, struct target *target,
			  enum status status);
