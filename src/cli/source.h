/* Where a command's EDID comes from. */
#pragma once

#include "cli/command.h"
#include "forms/load.h"

/*
 * Loads the file @path, or "-", into @load, whose `raw` is set and which is otherwise zero.
 * The bytes need not be valid. An error names the file.
 */
enum status source_file(struct cli *cli, const char *path, struct load *load);

/* The same for the @n-th operand, which may be a target too. */
enum status source_any(struct cli *cli, size_t n, struct load *load);

/* Validates what was loaded from @name, and names it in the error. */
enum status source_validate(struct cli *cli, const char *name, const struct load *load);
