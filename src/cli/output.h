/* Where a command's EDID goes: -o and --format. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* Checks the options, before any work is done. */
enum status output_check(struct cli *cli);

/* Writes @edid out if @status is STATUS_OK or STATUS_INVALID. Returns the command's status. */
enum status output_deliver(struct cli *cli, const struct edid *edid, enum status status);
