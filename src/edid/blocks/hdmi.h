/* HDMI's two vendor blocks in a CTA-861 block. Offsets count from the data block's head. */
#pragma once

#include "edid/blocks/cta.h"
#include "video/bandwidth.h"

/* In HDMI 2.1, a variable refresh range starts at 48 Hz or below, and ends at 100 Hz or above. */
#define HDMI_HIGHEST_FLOOR_HZ 48
#define HDMI_LOWEST_TOP_HZ 100

#define HDMI_PRESENT 8 /* the byte that says which optional fields follow */

static inline bool hdmi_is_forum(const struct item *item)
{
	return item->tag == CTA_HDMI_FORUM || item->tag == CTA_HDMI_SINK;
}

/* The offset of the byte with the lengths of the HDMI VIC list and the 3D data; or 0 if absent. */
size_t hdmi_lengths(const struct edid *edid, const struct item *hdmi);

/*
 * If the HDMI block says that the base block's screen size is in units of 5 cm, changes that to cm.
 */
void hdmi_size_in_cm(struct edid *edid, const struct item *hdmi);

/* Updates the 3D data of @hdmi after the @index-th short video descriptor was removed. */
void hdmi_forget_svd(struct edid *edid, struct item hdmi, size_t index);
