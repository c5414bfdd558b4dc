/*
 * The data blocks that have a layout. A new one is named here, and declared in a file of its own.
 */
#pragma once

#include "edid/blocks/cta.h"
#include "edid/fields/families.h"

/* clang-format off */
#define EACH_CTA_KIND(X) \
	X(cta_video) X(cta_420_video) X(cta_420_map) X(cta_preference) \
	X(cta_timing) X(cta_audio) X(cta_speakers) X(cta_colorimetry) \
	X(cta_capability) X(cta_hdr_static) X(cta_hdr_dynamic) X(cta_hdr10_plus) \
	X(cta_dolby_vision) X(cta_hdmi) X(cta_hdmi_forum) X(cta_hdmi_sink) \
	X(cta_block_count) X(cta_freesync) X(cta_microsoft)
/* clang-format on */

EACH_CTA_KIND(LAYOUT_DECLARE)
