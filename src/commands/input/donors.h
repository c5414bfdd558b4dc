/* The libraries of a repair. */
#pragma once

#include "cli/command.h"
#include "repair/pool.h"

#include <limits.h>
#include <sys/stat.h>

extern const struct option library_group[];

#define DONORS_NAME_SIZE 160

/* Fills @pool from the operands, for a pack that replaces @output. That is NULL for a new file. */
enum status donors_read(struct cli *cli, struct pool *pool, const struct stat *output);

/* Refuses an -o that names a pack, or a file that --library names. */
enum status donors_guard_output(struct cli *cli);

/* Fills @pool from each --library, backups, $DDCTOOL_LIBRARY and the default packs. */
enum status donors_gather(struct cli *cli, struct pool *pool);

/* Where the user's own pack is. False if there is no home folder. */
bool donors_default_pack(char path[PATH_MAX]);

/* Puts the donor's maker, product and name into @name, and returns that. */
const char *donors_name(const struct pool *pool, const struct donor *donor,
			char name[DONORS_NAME_SIZE]);

/* Like donors_name(), but returns an object with those, the count of units and the source. */
json_t *donors_describe(const struct pool *pool, const struct donor *donor,
			char name[DONORS_NAME_SIZE]);
