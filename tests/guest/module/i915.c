/*
 * i915, after intel_dp.c, intel_hdmi.c and intel_dp_mst.c. It reads the EDID at each probe, except
 * a panel's, which it reads when it loads.
 */
#include "card.h"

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
}

/* A DisplayPort sink is found by its DPCD, and an HDMI sink by its EDID. */
static bool detect(struct card *card)
{
	refresh(card, card_is_plugged(card));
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

#define AUX_FLAGS (BUS_CHILD | (SINCE(6, 7) ? BUS_DDC_LINK : 0))
#define PROBE_FUNCTIONS .detect = detect, .force = force, .get_modes = card_publish_modes

static const struct port_model dp = {
	.buses = { { "AUX B/DDI B/PHY B", AUX_FLAGS } },
	.vrr_property = true,
	PROBE_FUNCTIONS,
};
static const struct port_model edp = {
	.buses = { { "AUX A/DDI A/PHY A", AUX_FLAGS } },
	.vrr_property = true,
	.load = load_panel,
	PROBE_FUNCTIONS,
};
static const struct port_model hdmi = {
	.buses = { { "i915 gmbus dpb", BUS_DDC_LINK | (SINCE(6, 7) ? 0 : BUS_NUMBER_LINK) } },
	PROBE_FUNCTIONS,
};
static const struct port_model mst = {
	.buses = { { "DPMST", BUS_READ_ONLY } },
	.detect = card_is_plugged,
	.get_modes = mst_get_modes,
};

const struct personality i915_personality = {
	.name = "i915",
	.polls = true,
	.ports = { [PORT_DP] = &dp, [PORT_HDMI] = &hdmi, [PORT_MST] = &mst, [PORT_EDP] = &edp },
};
