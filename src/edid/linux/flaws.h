/* The mistakes in an EDID's contents that cost a picture, a mode or a feature on Linux. */
#pragma once

#include "edid/blocks/finding.h"
#include "edid/modes/mode.h"

/* What a flaw puts at stake. Whether that is lost depends on the machine. */
enum loss {
	LOSS_ANY, /* something is lost on every machine, or the EDID does not show what */
	LOSS_TIMING, /* the one timing at the finding's offset */
	LOSS_BLOCK_TIMINGS, /* all the timings of that extension block */
	LOSS_HDMI,
	LOSS_STEREO,
};

struct flaw {
	const char *name;
	const char *cost; /* what the user loses, or NULL where the finding says that itself */
	const char *cure; /* options of 'ddctool edit', or NULL */
	enum loss loss;
	/* Setting these bits at the finding's offset cures it, with no side effect. */
	uint8_t lacks_bits;
	bool needs_value; /* the cure has a placeholder for the user to fill in */
};

static inline bool flaws_can_cure(const struct flaw *flaw)
{
	return flaw->lacks_bits || (flaw->cure && !flaw->needs_value);
}

/* Reports all that edid_inspect() does, and the flaws. Those are the findings with a @flaw. */
void flaws_inspect(const struct edid *edid, const struct inspector *to);

/* Reports the flaws alone. */
void flaws_each(const struct edid *edid, const struct inspector *to);

size_t flaws_count(const struct edid *edid);

/* Why no monitor can have the detailed timing @mode, or NULL. */
const char *flaws_of_timing(const struct mode *mode);
