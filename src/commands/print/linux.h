/* What Linux makes of an EDID, where that differs from what the EDID lists. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* Shows the differences, and reports all of the view under "linux". */
void linux_show(struct cli *cli, const struct edid *edid);
