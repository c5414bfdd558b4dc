/* The libraries of a repair. */
#pragma once

#include "cli/command.h"
#include "repair/pool.h"

#include <limits.h>

extern const struct option library_group[];

/* Fills @pool from @named; @with_defaults, from backups, $DDCTOOL_LIBRARY and packs too. */
enum status donors_read(struct cli *cli, struct pool *pool, const char *const *named, size_t count,
			bool with_defaults);

/* The same for each --library, with the defaults. */
enum status donors_gather(struct cli *cli, struct pool *pool);

/* Where the user's own pack is. False if there is no home folder. */
bool donors_default_pack(char path[PATH_MAX]);
