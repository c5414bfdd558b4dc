/*
 * NVIDIA's driver 595, after nvidia-drm-connector.c, nvkms-dpy.c and its DisplayPort library. It
 * reads the monitor itself and not through the DRM core: on HDMI at each probe, and on DisplayPort
 * at a plug. The limits are those of Turing, which has no fixed rate link.
 */
#include "rules.h"

#define MAX_BLOCKS 8

static bool overridden;

static bool read_block(u8 *bytes, size_t index)
{
	u8 segment = index / 2, offset = index % 2 * EDID_LENGTH, sum = 0;
	u8 *block = bytes + index * EDID_LENGTH;
	struct i2c_msg msgs[] = {
		{ .addr = 0x30, .len = 1, .buf = &segment },
		{ .addr = DDC_ADDR, .len = 1, .buf = &offset },
		{ .addr = DDC_ADDR, .flags = I2C_M_RD, .len = EDID_LENGTH, .buf = block },
	};
	const int count = segment ? 3 : 2;

	if (i2c_transfer(ddctest_wires(), msgs + 3 - count, count) != count)
		return false;
	for (int i = 0; i < EDID_LENGTH; i++)
		sum += block[i];
	return !sum;
}

/* An HF-EEODB at the start of the first extension outranks byte 126. */
static size_t count_blocks(const u8 *bytes)
{
	const u8 *cta = bytes + EDID_LENGTH;

	if (bytes[126] && cta[0] == CEA_EXT && cta[4] == 0xe2 && cta[5] == 0x78)
		return cta[6] + 1UL;
	return bytes[126] + 1UL;
}

static const struct drm_edid *read_monitor(void)
{
	static u8 bytes[MAX_BLOCKS * EDID_LENGTH];

	if (!read_block(bytes, 0) || drm_edid_header_is_valid(bytes) != 8 ||
	    (bytes[126] && !read_block(bytes, 1)))
		return NULL;
	for (size_t i = 2; i < count_blocks(bytes); i++)
		if (i == MAX_BLOCKS || !read_block(bytes, i))
			return NULL;
	return drm_edid_alloc(bytes, count_blocks(bytes) * EDID_LENGTH);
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

/* The HDMI Forum's block, in either of its forms. Both have the same layout. */
static const u8 *find_forum_block(const struct card *card)
{
	const u8 *block = find_data_block(card->edid, CTA_VENDOR_TAG, "\xd8\x5d\xc4", 3);

	return block ? block : find_data_block(card->edid, CTA_EXTENDED_TAG, "\x79", 1);
}

/* On DisplayPort DPCD 0x007 bit 6 is enough, and on HDMI a lowest rate in the Forum's block. */
static bool has_vrr(struct card *card)
{
	const u8 *forum = find_forum_block(card);

	if (card->port == PORT_DP)
		return card_is_plugged(card);
	return forum && CTA_PAYLOAD_SIZE(forum) >= 9 && (forum[9] & 0x3f);
}

static bool detect(struct card *card)
{
	struct drm_connector *connector = &card->connector;

	overridden = is_overridden(connector) && connector->edid_blob_ptr;
	if (overridden)
		card_keep(&card->edid, drm_edid_alloc(connector->edid_blob_ptr->data,
						      connector->edid_blob_ptr->length));
	else if (card->port == PORT_DP)
		card_keep(&card->edid, drm_edid_dup(card->plug_edid));
	else
		card_keep(&card->edid, read_monitor());
	drm_connector_set_vrr_capable_property(connector, has_vrr(card));
	return card_is_plugged(card);
}

static void force(struct card *card)
{
	detect(card);
}

/* It makes modes from all blocks, but publishes only those of a monitor that byte 126 counts. */
static int add_eeodb_modes(struct card *card)
{
#if SINCE(6, 3)
	const int count = card_publish_modes(card);
#else
	const int count = drm_edid_connector_update(&card->connector, card->edid);
#endif

	if (!overridden)
		drm_connector_update_edid_property(&card->connector, drm_edid_raw(card->edid));
	return count;
}

/* It infers no modes from a digital monitor's range limits, as the core would with this bit. */
static int add_listed_modes(struct card *card, const struct edid *edid)
{
	struct edid *copy = drm_edid_duplicate(edid);
	int count;

	if (!copy)
		return 0;
	if ((copy->input & DRM_EDID_INPUT_DIGITAL) && (copy->features & BIT(0))) {
		copy->features--;
		copy->checksum++;
	}
	card_publish(card, card->edid);
	count = drm_add_edid_modes(&card->connector, copy);
	kfree(copy);
	return count;
}

/*
 * Always reports a mode, even without an EDID, so that the core never falls back on the override.
 */
static int get_modes(struct card *card)
{
	const struct edid *edid = drm_edid_raw(card->edid);

	if (!edid)
		return drm_add_modes_noedid(&card->connector, 640, 480);
	if (count_blocks((const u8 *)edid) > edid->extensions + 1UL)
		return add_eeodb_modes(card);
	return add_listed_modes(card, edid);
}

/* It falls back on 4:2:0 only for a sink whose Forum block states no clock. */
static enum drm_mode_status mode_valid(struct card *card, const struct drm_display_mode *mode)
{
	const struct drm_display_info *info = &card->connector.display_info;
	const u8 *forum = find_forum_block(card);
	const bool is_hdmi_2 = forum && CTA_PAYLOAD_SIZE(forum) >= 5 && forum[5];
	const bool halves =
		is_hdmi_2 ? drm_mode_is_420_only(info, mode) : drm_mode_is_420(info, mode);

	if (card->port == PORT_DP)
		return check_clock(card, mode->clock, DP_MAX_KHZ);
	if (!info->is_hdmi)
		return check_clock(card, mode->clock, DVI_MAX_KHZ);
	return check_clock(card, halves ? mode->clock / 2 : mode->clock, HDMI_2_MAX_KHZ);
}

/* It never sets ycbcr_420_allowed, which only matters since the core finds such modes by itself. */
#define COMMON                                                                                     \
	.buses = { { "NVIDIA i2c adapter 1 at 1:00.0" } }, .vrr_property = true, .detect = detect, \
	.force = force, .get_modes = get_modes, .mode_valid = mode_valid,                          \
	.ycbcr_420_allowed = !SINCE(6, 3)

static const struct port_model dp = { COMMON, .load = read_at_plug, .interrupt = interrupt };
static const struct port_model hdmi = { COMMON };

const struct personality nvidia_personality = {
	.name = "nvidia",
	.polls = true,
	.ports = { [PORT_DP] = &dp, [PORT_HDMI] = &hdmi },
};
