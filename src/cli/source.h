/* Where a command's EDID comes from. */
#pragma once

#include "cli/command.h"
#include "forms/rewrite.h"

/* Start at zero, and set what is wanted, in @load too. The bytes need not be valid. */
struct source {
	struct load load;
	bool with_spare; /* for a repair: what follows the EDID is looked at too */
	const char *name;
	struct file_data file; /* NULL for a target; it lasts until the process ends */
};

/* Loads the file @path, or "-". An error names the file. */
enum status source_file(struct cli *cli, const char *path, struct source *source);

/* The same for the @n-th operand, which may be a target too. */
enum status source_any(struct cli *cli, size_t n, struct source *source);

/* Loads a second file, which --index is not meant for. */
enum status source_only(struct cli *cli, const char *path, struct source *source);

/* Validates @edid, which came from @source, and names that in the error. */
enum status source_validate(struct cli *cli, const struct source *source, const struct edid *edid);
