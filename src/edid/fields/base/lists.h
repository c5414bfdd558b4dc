/* The short lists of modes, which the base block and its descriptors both have. */
#pragma once

#include "edid/fields/layout.h"

extern const struct codec codec_established, codec_established_iii;
extern const struct layout layout_standard_timing;

/* What the two bytes of a standard timing say. */
struct standard_timing {
	uint32_t width, height, hz;
};

/* Before EDID @revision 3, the code for 16:10 meant 1:1. */
struct standard_timing standard_timing_of(uint32_t code, uint8_t revision);
