/* Where a command's EDID comes from. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* Loads the file @path, or "-". The bytes need not be valid. */
enum status source_file(struct cli *cli, const char *path, bool raw, struct edid *edid);
