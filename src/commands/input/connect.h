/* Opening and closing the target of a command. */
#pragma once

#include "cli/command.h"
#include "target/target.h"

/* --speed and the like; and --dry-run, which is part of how a target is opened. */
extern const struct option target_group[], stv0502_lines_group[], dry_run_group[];

/* --log alone. target_group and stv0502_lines_group include it. */
extern const struct option log_group[];

/* What those options say. */
const struct target_options *connect_options(void);

struct chip_list {
	const struct chip *chips[8];
	size_t count;
};

/* The chips of --chip: a station takes one for each input. */
const struct chip_list *connect_chips(void);

/* Opens @name, and from then on defers signals. An error names the target. */
enum status connect_open(struct cli *cli, const char *name, enum target_use use,
			 struct target *target);

/* Like connect_open(), for a write. With @needs_connector, it also finds the connector of a bus. */
enum status connect_open_to_write(struct cli *cli, const char *name, bool needs_connector,
				  struct target *target);

/* Closes @target after work that ended in @status. Returns the status, and names the target. */
enum status connect_close(struct cli *cli, const char *name, struct target *target,
			  enum status status);
