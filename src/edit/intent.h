/* What an operation is meant to do. With all at zero, it is meant to change nothing that Linux
 * lists. */
#pragma once

#include "edid/modes/request.h"

/* What operations change. The order of two counts only if they have a subject in common. */
enum subject {
	SUBJECT_MODES = 1 << 0,
	SUBJECT_RANGE = 1 << 1,
	SUBJECT_YCBCR = 1 << 2,
	SUBJECT_DEPTH = 1 << 3,
	SUBJECT_HDR = 1 << 4,
	SUBJECT_AUDIO = 1 << 5,
	SUBJECT_ALL = (1 << 6) - 1,
};

struct intent {
	uint32_t subjects;
	bool is_literal; /* it is done to the letter, whatever Linux makes of that */

	/* To Linux's modes. */
	const struct request *adds, *removes;
	bool prefers; /* what it adds */
	uint32_t max_khz; /* removes the modes above it */
	uint32_t min_hz, max_hz; /* removes the inferred modes outside of these */
	bool drops_420; /* removes the modes that exist in 4:2:0 alone */
	bool changes_vrr;

	/* What it needs of the port. */
	bool needs_cta, needs_vrr, needs_deep_colour;
	bool needs_hdmi; /* where the EDID could be DVI's or HDMI's */
};
