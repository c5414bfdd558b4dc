/* Where a command's EDID comes from. */
#pragma once

#include "cli/command.h"
#include "forms/rewrite.h"

/* index_group has --index, source_group adds the target's options, and raw_group has --raw. */
extern const struct option index_group[], source_group[], raw_group[];
bool source_is_raw(void);

/* Start with all zero, and set the wanted flags here and in @load. The bytes need not be valid. */
struct source {
	struct load load;
	bool with_spare; /* for a repair: what follows the EDID is looked at too */
	bool chip_only; /* never take the kernel's copy in place of the chip */
	bool only_shown; /* also take that copy if the bus may not be opened */
	const char *name;
	struct file_data file; /* NULL for a target; it lasts until the process ends */
};

/* Loads the file @path, or "-". An error names the file. */
enum status source_file(struct cli *cli, const char *path, struct source *source);

/* Whether @name stands for a chip. A file that exists wins. */
bool source_is_target(const char *name);

/* STATUS_USAGE if @file names a chip and an operand does not. The hint shows @name and @order. */
enum status source_check_order(struct cli *cli, const char *file, const char *name,
			       const char *order);

/* source_file() for the @n-th operand, which may be a target too. */
enum status source_any(struct cli *cli, size_t n, struct source *source);

/* Loads a second file or target, to which --index does not apply. */
enum status source_named(struct cli *cli, const char *name, struct source *source);

/* Loads a second file, which --index is not meant for. */
enum status source_only(struct cli *cli, const char *path, struct source *source);

/* Validates @edid, which came from @source, and names that in the error. */
enum status source_validate(struct cli *cli, const struct source *source, const struct edid *edid);

/* Windows matches an INF file to the monitor as it is, and not as it is edited. */
struct source_origin {
	const char *key; /* the registry key that a source came with, or NULL */
	char monitor[8]; /* the maker and product of the first source, or "" */
};

struct source_origin source_origin(void);

/* Records the monitor's identity for an EDID that comes from no file or chip. */
void source_note_monitor(const struct edid *edid);
