/*
 * nouveau, after nouveau_connector.c. It reads the EDID when it detects, so never on a forced
 * connector, and takes a monitor without an EDID for none. The limits are those of Turing: no
 * interlace, 4:2:0 or variable refresh.
 */
#include "rules.h"

static bool detect(struct card *card)
{
	card_keep(&card->edid, card_read_legacy(card));
	card_publish(card, card->edid);
	return card->edid;
}

static enum drm_mode_status mode_valid(struct card *card, const struct drm_display_mode *mode)
{
	const struct drm_display_info *info = &card->connector.display_info;
	const int max_khz = info->hdmi.scdc.scrambling.supported ? 594000 : HDMI_1_MAX_KHZ;

	if (mode->clock < TMDS_MIN_KHZ)
		return MODE_CLOCK_LOW;
	if (card->port == PORT_DP)
		return check_clock(card, mode->clock, DP_MAX_KHZ);
	if (!info->is_hdmi)
		return check_clock(card, mode->clock, DVI_MAX_KHZ);
	return check_clock(card, mode->clock, lower_limit(max_khz, info->max_tmds_clock));
}

#define COMMON .detect = detect, .get_modes = card_add_kept_modes, .mode_valid = mode_valid

static const struct port_model hdmi = { COMMON, .buses = { { "nvkm-0000:01:00.0-bus-0001" } } };
static const struct port_model dp = {
	COMMON,
	.buses = { { "nvkm-0000:01:00.0-bus-0003", BUS_EMPTY },
		   { "nvkm-0000:01:00.0-aux-0003" },
		   { "sor-0006-0f81", BUS_AUX | BUS_ORPHAN } },
};

const struct personality nouveau_personality = {
	.name = "nouveau",
	.polls = true,
	.ports = { [PORT_DP] = &dp, [PORT_HDMI] = &hdmi, [PORT_EDP] = &dp },
};
