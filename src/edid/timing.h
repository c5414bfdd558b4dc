/* The modes and the range limits that an EDID advertises. */
#pragma once

#include "edid/edid.h"

struct timing {
	const char *source; /* established, standard or detailed */
	size_t offset;
	uint32_t width, height;
	bool interlaced, preferred;
	double refresh_hz; /* fields, where interlaced */
	double line_hz;
	uint32_t pixel_clock_hz; /* 0 unless detailed */
};

struct range_limits {
	uint32_t min_refresh_hz, max_refresh_hz, min_line_hz, max_line_hz;
	uint64_t max_pixel_clock_hz;
};

/* Visits the base block's timings, and the detailed ones of CTA-861 blocks if @extensions. */
void timing_each(const struct edid *edid, bool extensions,
		 void (*visit)(void *context, const struct timing *timing), void *context);

/* False if the EDID has none. */
bool timing_range_limits(const struct edid *edid, struct range_limits *limits);
