/* All that can be edited, in words. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* A list of [label, text] pairs. With @each_mode, one for each mode; else one for each size. */
json_t *summary_lines(const struct edid *edid, bool each_mode);

/* Adds the colour formats, HDR and so on to @report. */
void summary_report(json_t *report, const struct edid *edid);

/* Tells how the summaries of two EDIDs differ, and reports that under "changes". */
void summary_show_changes(struct cli *cli, const struct edid *before, const struct edid *after);
