/* HDMI's two vendor blocks in a CTA-861 block. Offsets count from the data block's head. */
#pragma once

#include "edid/blocks/cta.h"
#include "video/bandwidth.h"

/* HDMI 2.1 allows these ranges of variable refresh alone. */
#define HDMI_HIGHEST_FLOOR_HZ 48
#define HDMI_LOWEST_TOP_HZ 100

#define HDMI_PRESENT 8 /* says which of the optional fields follow */

static inline bool hdmi_is_forum(const struct item *item)
{
	return item->tag == CTA_HDMI_FORUM || item->tag == CTA_HDMI_SINK;
}

/* Where the byte stands that has the lengths of HDMI's own VICs and of its 3D data; or 0. */
size_t hdmi_lengths(const struct edid *edid, const struct item *hdmi);

/* HDMI may have said that the base block counts its size in 5 cm. This makes it cm. */
void hdmi_size_in_cm(struct edid *edid, const struct item *hdmi);

/* Follows the removal of the @index-th short video descriptor in the 3D data of @hdmi. */
void hdmi_forget_svd(struct edid *edid, struct item hdmi, size_t index);
