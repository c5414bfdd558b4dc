/* What an operation is meant to do. All zero means that nothing that Linux lists should change. */
#pragma once

#include "edid/modes/request.h"

/* What operations change. The order of two matters only if they have a subject in common. */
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
	bool is_literal; /* it is applied exactly as given, whatever Linux makes of the result */

	/* Its effect on the modes that Linux lists. */
	const struct request *adds, *removes;
	bool prefers; /* the mode that it adds becomes the preferred one */
	uint32_t max_khz; /* removes the modes with a higher clock; 0 for no limit */
	uint32_t min_hz, max_hz; /* removes the inferred modes outside this range */
	bool drops_420; /* removes the modes that exist in 4:2:0 alone */
	bool changes_vrr;

	/* What it needs of the port. */
	bool needs_cta, needs_vrr, needs_deep_colour;
	bool needs_hdmi; /* an EDID that could be DVI or HDMI must become HDMI */
};
