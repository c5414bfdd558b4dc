/*
 * NVIDIA's driver 595, after nvidia-drm-connector.c, nvkms-dpy.c and its DisplayPort library. It
 * reads the monitor itself and not through the DRM core: on HDMI at each probe, and on DisplayPort
 * at a plug.
 */
#include "card.h"

static const struct drm_edid *read_monitor(void)
{
	u8 offset = 0, bytes[2 * EDID_LENGTH];
	const struct edid *base = (const struct edid *)bytes;
	struct i2c_msg msgs[] = {
		{ .addr = DDC_ADDR, .len = 1, .buf = &offset },
		{ .addr = DDC_ADDR, .flags = I2C_M_RD, .len = sizeof(bytes), .buf = bytes },
	};

	if (i2c_transfer(ddctest_wires(), msgs, 2) != 2 || base->extensions > 1 ||
	    !drm_edid_is_valid((struct edid *)bytes))
		return NULL;
	return drm_edid_alloc(bytes, (base->extensions + 1UL) * EDID_LENGTH);
}

/* Maker NVD, product 0, the year 1990, and 640x480 as its only mode. */
static const struct drm_edid *make_stand_in(void)
{
	struct edid edid = {
		.header = { 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0 },
		.mfg_id = { 0x3a, 0xc4 },
		.version = 1,
		.revision = 4,
		.input = DRM_EDID_INPUT_DIGITAL | DRM_EDID_DIGITAL_DEPTH_6 |
			 DRM_EDID_DIGITAL_TYPE_DP,
		.established_timings.t1 = 0x20,
	};
	u8 sum = 0;

	memset(edid.standard_timings, 1, sizeof(edid.standard_timings));
	for (size_t i = 0; i < sizeof(edid); i++)
		sum += ((const u8 *)&edid)[i];
	edid.checksum = -sum;
	return drm_edid_alloc(&edid, sizeof(edid));
}

static void read_at_plug(struct card *card)
{
	card_keep(&card->plug_edid, read_monitor());
	if (!card->plug_edid && card_is_plugged(card))
		card->plug_edid = make_stand_in();
}

static void interrupt(struct card *card)
{
	read_at_plug(card);
	drm_kms_helper_hotplug_event(card->connector.dev);
}

/* Before 6.2 it sees only debugfs's edid_override, and not a firmware file. */
static bool is_overridden(struct drm_connector *connector)
{
#if SINCE(6, 2)
	return drm_edid_override_connector_update(connector) > 0;
#else
	return connector->override_edid;
#endif
}

static bool detect(struct card *card)
{
	struct drm_connector *connector = &card->connector;

	if (is_overridden(connector) && connector->edid_blob_ptr)
		card_keep(&card->edid, drm_edid_alloc(connector->edid_blob_ptr->data,
						      connector->edid_blob_ptr->length));
	else if (card->port == PORT_DP)
		card_keep(&card->edid, drm_edid_dup(card->plug_edid));
	else
		card_keep(&card->edid, read_monitor());
	return card_is_plugged(card);
}

static void force(struct card *card)
{
	detect(card);
}

/* Taken to have a mode even without an EDID, so that the core never falls back on the override. */
static int get_modes(struct card *card)
{
	return card->edid ? card_publish_modes(card) :
			    drm_add_modes_noedid(&card->connector, 640, 480);
}

#define COMMON                                                                                     \
	.buses = { { "NVIDIA i2c adapter 1 at 1:00.0" } }, .vrr_property = true, .detect = detect, \
	.force = force, .get_modes = get_modes

static const struct port_model dp = { COMMON, .load = read_at_plug, .interrupt = interrupt };
static const struct port_model hdmi = { COMMON };

const struct personality nvidia_personality = {
	.name = "nvidia",
	.polls = true,
	.ports = { [PORT_DP] = &dp, [PORT_HDMI] = &hdmi },
};
