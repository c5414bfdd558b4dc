/* What the personalities share when they judge a mode or an EDID. */
#pragma once

#include "card.h"

#define TMDS_MIN_KHZ 25000
#define DVI_MAX_KHZ 165000
#define HDMI_1_MAX_KHZ 340000
#define HDMI_2_MAX_KHZ 600000
/* Four lanes of HBR3 at 6 bits a colour, without DSC. */
#define DP_MAX_KHZ 1440000

/* Lowers a limit to another, unless that one is 0. */
static inline int lower_limit(int khz, int other_khz)
{
	return other_khz ? min(khz, other_khz) : khz;
}

/* Whether the link carries this clock: the driver's limit, and the board's max_khz. */
enum drm_mode_status check_clock(const struct card *card, int khz, int max_khz);
/* The mode's clock on a TMDS link at 8 bits a colour, in RGB. */
int tmds_khz(const struct drm_display_mode *mode);
/* The first extension block with this tag, or NULL. */
const u8 *find_extension(const struct drm_edid *edid, u8 tag);
/* The first CTA extension's data block whose payload starts so, from its header byte on. */
const u8 *find_data_block(const struct drm_edid *edid, u8 tag, const char *start, size_t size);

#define CTA_VENDOR_TAG 3
#define CTA_EXTENDED_TAG 7
#define CTA_PAYLOAD_SIZE(block) ((block)[0] & 0x1f)
