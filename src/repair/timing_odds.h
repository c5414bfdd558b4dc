/* How much a detailed timing looks like one that a maker would write. */
#pragma once

#include "edid/modes/timing.h"

/*
 * The surprise of @descriptor within the EDID @around, in bits: each bit halves its probability.
 * The timing that now stands at offset @at of that EDID is not used as evidence.
 */
struct surprise {
	double mode; /* of its size and refresh rate alone */
	double all; /* HUGE_VAL for a timing that cannot be real */
};

struct surprise timing_surprise(const uint8_t *descriptor, const struct edid *around, size_t at);
