/* The flaws of an EDID, in words. */
#pragma once

#include "cli/command.h"
#include "edid/blocks/finding.h"

#define FLAWS_TEXT_SIZE 384

/* What @finding says, and for a flaw what it costs and how to cure it. */
const char *flaws_text(const struct finding *finding, char text[FLAWS_TEXT_SIZE]);

/* Adds each flaw to the report's "flaws", and returns how many. With a @name, warns of each too. */
size_t flaws_warn(struct cli *cli, const char *name, const struct edid *edid);
