/* The options that change an EDID, which edit and create share. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

extern const struct option edit_group[];

/* Whether any was given. */
bool edits_given(void);

/* Applies them to @edid, or with a size of 0 builds it. Notes go to the terminal and the report. */
enum status edits_run(struct cli *cli, struct edid *edid, bool grow);
