/* Where a command's EDID goes: -o and --format. */
#pragma once

#include "cli/command.h"
#include "commands/input/source.h"
#include "forms/format.h"

extern const struct option output_group[];

/* What -o names, or NULL. */
const char *output_path(void);

/* Whether --format is given; and whether it names @format or is left out. */
bool output_has_format(void);
bool output_allows(enum format_index format);

/*
 * Writes @edid out if @status is STATUS_OK or STATUS_INVALID. Returns the command's status. A file
 * with a valid EDID is backed up before an invalid one replaces it.
 */
enum status output_deliver(struct cli *cli, const struct edid *edid, enum status status);

/* Like output_deliver(), for the whole file of @source with @edid in place of the old one. */
enum status output_deliver_image(struct cli *cli, const struct source *source,
				 const struct edid *edid, enum status status);

/* Whether the output is the very file that @source names, under whatever name. */
bool output_is(const char *source);
