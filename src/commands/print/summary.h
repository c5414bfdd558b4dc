/* A summary, in words, of all that can be edited in an EDID. */
#pragma once

#include "cli/command.h"
#include "edid/edid.h"

/* A list of [label, text, topic]. With @each_mode, one for each mode; else one for each size. */
json_t *summary_lines(const struct edid *edid, bool each_mode);

/* Adds the colour formats, HDR and so on to @report. */
void summary_report(json_t *report, const struct edid *edid);

/* The lines that differ, as objects with "topic", "field" for the label, "from" and "to". */
json_t *summary_compare(const struct edid *before, const struct edid *after);

/* linux.c: what Linux makes of an EDID, where that differs from what the EDID lists. */

/* Shows the differences, and reports all of the view under "linux". */
void linux_show(struct cli *cli, const struct edid *edid);
