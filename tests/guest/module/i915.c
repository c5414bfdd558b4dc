/*
 * i915, after intel_dp.c, intel_hdmi.c and intel_dp_mst.c. It reads the EDID at each probe, except
 * a panel's, which it reads when it loads. The limits are those of Alder Lake.
 */
#include "rules.h"

#include <drm/display/drm_dp_dual_mode_helper.h>

/* The size of a panel's preferred mode. */
static int panel_width, panel_height;

/* What the last detection found, in kHz of a clock. 0 is no limit. */
static struct limits {
	int link_khz; /* at 6 bits a colour */
	int tmds_khz, dot_khz, fixed_rate_khz;
	bool carries_420;
} limits;

static void read_dpcd_limits(struct card *card)
{
	u8 caps[DP_RECEIVER_CAP_SIZE], port[DP_MAX_DOWNSTREAM_PORTS];

	if (drm_dp_read_dpcd_caps(&card->aux, caps) < 0 ||
	    drm_dp_read_downstream_info(&card->aux, caps, port) < 0)
		return;
	limits.link_khz = drm_dp_max_link_rate(caps) * drm_dp_max_lane_count(caps) * 8 / 18;
	limits.tmds_khz =
		drm_dp_downstream_max_tmds_clock(caps, port, EDID_FOR_HELPERS(card->edid));
	limits.dot_khz = drm_dp_downstream_max_dotclock(caps, port);
	limits.fixed_rate_khz = drm_dp_get_pcon_max_frl_bw(caps, port) * 1000000 / 18;
	limits.carries_420 = drm_dp_downstream_420_passthrough(caps, port) ||
			     drm_dp_downstream_444_to_420_conversion(caps, port);
}

/* For a port that the firmware does not mark as DP++, so silence means no adapter. */
static void read_adapter_limit(struct drm_connector *connector)
{
	const enum drm_dp_dual_mode_type type =
		drm_dp_dual_mode_detect(connector->dev, connector->ddc);

	if (type != DRM_DP_DUAL_MODE_UNKNOWN)
		limits.tmds_khz =
			drm_dp_dual_mode_max_tmds_clock(connector->dev, type, connector->ddc);
}

static void load_panel(struct card *card)
{
	card_keep(&card->plug_edid, card_read(card));
}

static void refresh(struct card *card, bool present)
{
	if (!present)
		card_keep(&card->edid, NULL);
	else if (card->port == PORT_EDP)
		card_keep(&card->edid, drm_edid_dup(card->plug_edid));
	else
		card_keep(&card->edid, card_read(card));
	limits = (struct limits){ 0 };
	if (card->edid && card->aux.transfer)
		read_dpcd_limits(card);
	else if (card->edid && card->port == PORT_HDMI)
		read_adapter_limit(&card->connector);
}

/* A DisplayPort sink is found by its DPCD, and an HDMI sink by its EDID. */
static bool detect(struct card *card)
{
	refresh(card, card_is_plugged(card));
	if (!card->edid)
		drm_connector_set_vrr_capable_property(&card->connector, false);
	return card_is_plugged(card) && (card->port != PORT_HDMI || card->edid);
}

static void force(struct card *card)
{
	refresh(card, card->connector.status == connector_status_connected);
}

static int mst_get_modes(struct card *card)
{
	refresh(card, true);
	if (!card->edid)
		card_publish(card, NULL);
	return card_publish_modes(card);
}

/* For a sink that sets DPCD 0x007 bit 6, and a panel that the firmware marks. */
static int dp_get_modes(struct card *card)
{
	const struct drm_monitor_range_info *range = &card->connector.display_info.monitor_range;
	const int count = card_publish_modes(card);

	drm_connector_set_vrr_capable_property(&card->connector,
					       card->edid && range->min_vfreq &&
						       range->max_vfreq - range->min_vfreq > 10);
	return count;
}

static int panel_get_modes(struct card *card)
{
	const int count = dp_get_modes(card);
	const struct drm_display_mode *mode;

	panel_width = 0;
	list_for_each_entry(mode, &card->connector.probed_modes, head)
	{
		const bool preferred = mode->type & DRM_MODE_TYPE_PREFERRED;

		if (preferred || !panel_width) {
			panel_width = mode->hdisplay;
			panel_height = mode->vdisplay;
		}
		if (preferred)
			break;
	}
	return count;
}

static enum drm_mode_status check_blanking(const struct drm_display_mode *mode)
{
	if (mode->hdisplay < 64 || mode->htotal - mode->hdisplay < 32 ||
	    mode->hsync_start == mode->hdisplay)
		return MODE_H_ILLEGAL;
	return mode->vtotal - mode->vdisplay < 5 ? MODE_V_ILLEGAL : MODE_OK;
}

static bool passes_converter(struct card *card, const struct drm_display_mode *mode)
{
	const struct drm_display_info *info = &card->connector.display_info;
	const bool halves = limits.carries_420 && drm_mode_is_420(info, mode);

	if (limits.fixed_rate_khz)
		return mode->clock <= limits.fixed_rate_khz;
	if (limits.dot_khz)
		return mode->clock <= limits.dot_khz;
	return !limits.tmds_khz || (halves ? mode->clock / 2 : mode->clock) <=
					   lower_limit(limits.tmds_khz, info->max_tmds_clock);
}

static enum drm_mode_status dp_mode_valid(struct card *card, const struct drm_display_mode *mode)
{
	const bool halves = drm_mode_is_420_only(&card->connector.display_info, mode);

	if (check_blanking(mode) != MODE_OK || (mode->flags & DRM_MODE_FLAG_DBLCLK))
		return MODE_H_ILLEGAL;
	if (mode->clock < 10000)
		return MODE_CLOCK_LOW;
	/* A panel gets every rate that its EDID lists for its own size, and no other size. */
	if (card->port == PORT_EDP && panel_width &&
	    (mode->hdisplay != panel_width || mode->vdisplay != panel_height))
		return MODE_PANEL;
	if (!passes_converter(card, mode))
		return MODE_CLOCK_HIGH;
	return check_clock(card, halves ? mode->clock * 2 / 3 : mode->clock,
			   lower_limit(DP_MAX_KHZ, limits.link_khz));
}

static enum drm_mode_status check_tmds(struct card *card, int khz)
{
	const struct drm_display_info *info = &card->connector.display_info;

	if (limits.tmds_khz && khz > limits.tmds_khz)
		return MODE_CLOCK_HIGH;
	/* The PLL cannot make these clocks. */
	if (khz > 500000 && khz < 533200)
		return MODE_CLOCK_RANGE;
	if (!info->max_tmds_clock && !info->is_hdmi)
		return check_clock(card, khz, DVI_MAX_KHZ);
	return check_clock(card, khz, lower_limit(HDMI_2_MAX_KHZ, info->max_tmds_clock));
}

static enum drm_mode_status hdmi_mode_valid(struct card *card, const struct drm_display_mode *mode)
{
	const struct drm_display_info *info = &card->connector.display_info;
	const int khz = tmds_khz(mode);

	if (check_blanking(mode) != MODE_OK)
		return MODE_H_ILLEGAL;
	if ((mode->flags & DRM_MODE_FLAG_DBLCLK) && !info->is_hdmi)
		return MODE_CLOCK_LOW;
	/* Even where 4:2:0 would halve it. */
	if (khz > HDMI_2_MAX_KHZ)
		return MODE_CLOCK_HIGH;
	if (!drm_mode_is_420_only(info, mode) && check_tmds(card, khz) == MODE_OK)
		return MODE_OK;
	return drm_mode_is_420(info, mode) ? check_tmds(card, khz / 2) : MODE_CLOCK_HIGH;
}

#define AUX_FLAGS (BUS_AUX | (SINCE(6, 7) ? BUS_DDC_LINK : 0))
#define PROBE_FUNCTIONS                                                      \
	.detect = detect, .force = force, .interlace_allowed = !SINCE(6, 2), \
	.ycbcr_420_allowed = true

static const struct port_model dp = {
	.buses = { { "AUX B/DDI B/PHY B", AUX_FLAGS } },
	.vrr_property = true,
	.get_modes = dp_get_modes,
	.mode_valid = dp_mode_valid,
	PROBE_FUNCTIONS,
};
static const struct port_model edp = {
	.buses = { { "AUX A/DDI A/PHY A", AUX_FLAGS } },
	.vrr_property = true,
	.load = load_panel,
	.get_modes = panel_get_modes,
	.mode_valid = dp_mode_valid,
	PROBE_FUNCTIONS,
};
static const struct port_model hdmi = {
	.buses = { { "i915 gmbus dpb", BUS_DDC_LINK | (SINCE(6, 7) ? 0 : BUS_NUMBER_LINK) } },
	.get_modes = card_publish_modes,
	.mode_valid = hdmi_mode_valid,
	PROBE_FUNCTIONS,
};
static const struct port_model mst = {
	.buses = { { "DPMST", BUS_READ_ONLY } },
	.detect = card_is_plugged,
	.get_modes = mst_get_modes,
	.mode_valid = dp_mode_valid,
};

const struct personality i915_personality = {
	.name = "i915",
	.polls = true,
	.ports = { [PORT_DP] = &dp, [PORT_HDMI] = &hdmi, [PORT_MST] = &mst, [PORT_EDP] = &edp },
};
