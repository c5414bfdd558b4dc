/* The mistakes in an EDID's contents that cost a picture, a mode or a feature on Linux. */
#pragma once

#include "edid/blocks/finding.h"
#include "edid/modes/mode.h"

struct flaw {
	const char *name;
	const char *cost; /* what the user loses, or NULL where the finding says that itself */
	const char *cure; /* options of 'ddctool edit', or NULL */
};

/* Reports all that edid_inspect() does, and the flaws. Those are the findings with a @flaw. */
void flaws_inspect(const struct edid *edid, const struct inspector *to);

/* Reports the flaws alone. */
void flaws_each(const struct edid *edid, const struct inspector *to);

size_t flaws_count(const struct edid *edid);

/* Why no monitor can have the detailed timing @mode, or NULL. */
const char *flaws_of_timing(const struct mode *mode);
