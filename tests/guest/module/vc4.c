/*
 * The Raspberry Pi 4's vc4, after vc4_hdmi.c. It trusts the hotplug pin, and reads at each probe.
 */
#include "rules.h"

/* As in config.txt. */
static bool hdmi_enable_4kp60;
module_param(hdmi_enable_4kp60, bool, 0600);

static int get_modes(struct card *card)
{
	card_keep(&card->edid, card_read(card));
	return card_publish_modes(card);
}

static enum drm_mode_status mode_valid(struct card *card, const struct drm_display_mode *mode)
{
	/* 6.12 compares the sink's limit only when a mode is set. */
	const bool heeds_sink = !SINCE(6, 11) || SINCE(6, 14);
	const int sink_khz = heeds_sink ? card->connector.display_info.max_tmds_clock : 0;
	const int max_khz = hdmi_enable_4kp60 ? HDMI_2_MAX_KHZ : HDMI_1_MAX_KHZ;

	if (!(mode->flags & DRM_MODE_FLAG_DBLCLK) &&
	    ((mode->hdisplay | mode->hsync_start | mode->hsync_end | mode->htotal) & 1))
		return MODE_H_ILLEGAL;
	/* It has no lowest clock. */
	return check_clock(card, max(tmds_khz(mode), TMDS_MIN_KHZ), lower_limit(max_khz, sink_khz));
}

static const struct port_model hdmi = {
	.buses = { { "fef04500.i2c", BUS_DDC_LINK } },
	.detect = card_is_plugged,
	.get_modes = get_modes,
	.mode_valid = mode_valid,
	.interlace_allowed = true,
};

const struct personality vc4_personality = {
	.name = "vc4-drm",
	.polls = true,
	.ports = { [PORT_HDMI] = &hdmi },
};
