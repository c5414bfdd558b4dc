/* Where a command's EDID goes: -o and --format. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* Checks the options, before any work is done. */
enum status output_check(struct cli *cli);

/* Writes @edid out if @status is STATUS_OK or STATUS_INVALID. Returns the command's status. */
enum status output_deliver(struct cli *cli, const struct edid *edid, enum status status);

/* The same for an EDID that is to go out as @data. */
enum status output_deliver_as(struct cli *cli, const struct edid *edid, const void *data,
			      size_t size, enum status status);

/* Whether the output is the very file that @source names, under whatever name. */
bool output_is(const struct cli *cli, const char *source);
