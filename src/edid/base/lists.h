/* The short lists of modes, which the base block and its descriptors both have. */
#pragma once

#include "edid/layout.h"

extern const struct codec codec_established, codec_established_iii;
extern const struct layout layout_standard_timing;
