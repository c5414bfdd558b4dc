#include "rules.h"

enum drm_mode_status check_clock(const struct card *card, int khz, int max_khz)
{
	if (card->port == PORT_HDMI && khz < TMDS_MIN_KHZ)
		return MODE_CLOCK_LOW;
	return khz > lower_limit(max_khz, (int)ddctest.max_khz) ? MODE_CLOCK_HIGH : MODE_OK;
}

int tmds_khz(const struct drm_display_mode *mode)
{
	return mode->flags & DRM_MODE_FLAG_DBLCLK ? 2 * mode->clock : mode->clock;
}

const u8 *find_extension(const struct drm_edid *edid, u8 tag)
{
	const struct edid *raw = drm_edid_raw(edid);

	for (int i = 1; raw && i <= raw->extensions; i++)
		if (*(const u8 *)&raw[i] == tag)
			return (const u8 *)&raw[i];
	return NULL;
}

const u8 *find_data_block(const struct drm_edid *edid, u8 tag, const char *start, size_t size)
{
	const u8 *cta = find_extension(edid, CEA_EXT);
	const int end = cta ? min_t(int, cta[2], EDID_LENGTH - 1) : 0;

	for (int at = 4; at < end; at += 1 + CTA_PAYLOAD_SIZE(cta + at)) {
		const u8 *block = cta + at;

		if (at + CTA_PAYLOAD_SIZE(block) < end && block[0] >> 5 == tag &&
		    CTA_PAYLOAD_SIZE(block) >= size && !memcmp(block + 1, start, size))
			return block;
	}
	return NULL;
}
