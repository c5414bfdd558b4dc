/*
 * amdgpu, after amdgpu_dm.c, amdgpu_dm_debugfs.c, amdgpu_dm_mst_types.c and the display core's link
 * detection. A plug makes a "sink" that holds the EDID, and a probe only looks at that sink.
 */
#include "rules.h"

#include <linux/debugfs.h>

/* From then on the driver makes its modes from the kernel's copy, and not from its own. */
#define USES_DRM_EDID SINCE(6, 13)
#define EMULATED_SINK U32_MAX

static const struct drm_edid *read_edid(struct card *card)
{
	return USES_DRM_EDID ? card_read(card) : card_read_legacy(card);
}

static bool is_same(const struct drm_edid *a, const struct drm_edid *b)
{
	const struct edid *x = drm_edid_raw(a), *y = drm_edid_raw(b);

	return x && y && x->extensions == y->extensions &&
	       !memcmp(x, y, (x->extensions + 1UL) * EDID_LENGTH);
}

/* Returns false where the driver gives up, and then tells neither the connector nor the desktop. */
static bool detect_link(struct card *card)
{
	const struct drm_edid *edid;
	bool was_corrupt;

	if (card->port == PORT_EDP && card->link_sink)
		return true;
	if (!card_is_plugged(card)) {
		card->link_sink = 0;
		return true;
	}
	edid = read_edid(card);
	was_corrupt = card->connector.edid_corrupt;
	if (!edid)
		card->connector.edid_corrupt = false;
	/* With an unchanged EDID the old sink stays, except on DisplayPort. */
	if (!card->link_sink || card->port == PORT_DP || !is_same(edid, card->plug_edid))
		card->link_sink = ++card->last_sink;
	card_keep(&card->plug_edid, edid);
	return edid || was_corrupt || card->port != PORT_HDMI;
}

static void update_connector(struct card *card)
{
	if (card->connector.force && card->emulated_sink) {
		if (card->link_sink)
			card->connector_sink = card->link_sink;
		else if (!card->connector_sink)
			card->connector_sink = EMULATED_SINK;
		return;
	}
	if (card->connector_sink == card->link_sink)
		return;
	card->connector_sink = card->link_sink;
	card_keep(&card->edid, card->link_sink ? drm_edid_dup(card->plug_edid) : NULL);
	if (card->edid || !USES_DRM_EDID)
		card_publish(card, card->edid);
}

static void load(struct card *card)
{
	if (detect_link(card))
		update_connector(card);
}

static void interrupt(struct card *card)
{
	if (card->connector.force && !card_is_plugged(card)) {
		card->link_sink = ++card->last_sink;
		card_keep(&card->plug_edid, read_edid(card));
		return;
	}
	if (!detect_link(card))
		return;
	update_connector(card);
	if (!card->connector.force)
		drm_kms_helper_connector_hotplug_event(&card->connector);
}

static ssize_t trigger_hotplug(struct file *file, const char __user *from, size_t size, loff_t *at)
{
	struct card *card = file->private_data;
	int plug, ret = kstrtoint_from_user(from, size, 16, &plug);

	if (!ret)
		ret = card_before_write(!plug && card->port != PORT_MST);
	if (ret)
		return ret;
	if (card->port == PORT_MST)
		return -EINVAL;
	if (!plug)
		card->link_sink = 0;
	if (!plug || (plug == 1 && detect_link(card))) {
		update_connector(card);
		drm_kms_helper_connector_hotplug_event(&card->connector);
	}
	card_after_write(!plug);
	return (ssize_t)size;
}

static const struct file_operations trigger_operations = { .open = simple_open,
							   .write = trigger_hotplug };

static void add_debugfs(struct card *card, struct dentry *dir)
{
	debugfs_create_file("trigger_hotplug", 0644, dir, card, &trigger_operations);
}

/* The base block's "limits only" descriptor, which it reads whatever the feature bits say. */
static int span_of_descriptor(const struct edid *edid)
{
	for (int i = 0; edid->revision > 1 && i < 4; i++) {
		const struct detailed_non_pixel *data = &edid->detailed_timings[i].data.other_data;
		const struct detailed_data_monitor_range *range = &data->data.range;
		const u8 offsets = edid->revision >= 4 ? data->pad2 : 0;

		if (data->type == EDID_DETAIL_MONITOR_RANGE && range->flags == 1)
			return range->max_vfreq + (offsets & 2 ? 255 : 0) - range->min_vfreq -
			       (offsets & 1 ? 255 : 0);
	}
	return 0;
}

/* It searches the first DisplayID extension for the header of a dynamic range block. */
static int span_of_displayid(const struct drm_edid *edid)
{
	const u8 *extension = find_extension(edid, DISPLAYID_EXT);

	for (int at = 0; extension && at < EDID_LENGTH - 13; at++) {
		const u8 *block = extension + at;
		const int max_hz = block[10] | (block[1] ? block[11] & 3 : 0) << 8;
		const bool has_header = block[0] == 0x25 && block[1] <= 1 && block[2] == 9;

		if (has_header && block[9] && max_hz)
			return max_hz - block[9];
	}
	return 0;
}

/* The card's firmware parses AMD's block, so this layout is edid-decode's. */
static int span_of_freesync(const struct drm_edid *edid)
{
	const u8 *block = find_data_block(edid, CTA_VENDOR_TAG, "\x1a\0\0", 3);

	return block && CTA_PAYLOAD_SIZE(block) >= 7 && (block[5] & 1) ? block[7] - block[6] : 0;
}

/* The width of the variable refresh range in Hz, for a sink that sets DPCD 0x007 bit 6. */
static int vrr_span(const struct card *card)
{
	const struct drm_display_info *info = &card->connector.display_info;
	const struct edid *edid = drm_edid_raw(card->edid);

	if (!edid)
		return 0;
	if (card->port == PORT_HDMI)
		return info->is_hdmi ? span_of_freesync(card->edid) : 0;
	if (!SINCE(6, 9) || (!USES_DRM_EDID && !(edid->features & BIT(0))))
		return span_of_descriptor(edid);
	if (info->monitor_range.min_vfreq && info->monitor_range.max_vfreq)
		return info->monitor_range.max_vfreq - info->monitor_range.min_vfreq;
	return span_of_displayid(card->edid);
}

static bool detect(struct card *card)
{
	if (!card->connector_sink)
		drm_connector_set_vrr_capable_property(&card->connector, false);
	return card->connector_sink;
}

static bool reread(struct card *card)
{
	const struct drm_edid *edid = read_edid(card);

	if (edid)
		card_keep(&card->edid, edid);
	return edid;
}

/* 6.1 has no such function. 6.12 and 7.2 read the EDID at each probe of a forced connector. */
static void force(struct card *card)
{
	if (SINCE(6, 5))
		reread(card);
}

static int add_modes(struct card *card)
{
	if (!card->edid)
		return drm_add_modes_noedid(&card->connector, 640, 480);
#if USES_DRM_EDID
	return drm_edid_connector_add_modes(&card->connector);
#else
	return card_add_kept_modes(card);
#endif
}

static int get_modes(struct card *card)
{
	const int count = add_modes(card);

	drm_connector_set_vrr_capable_property(&card->connector, vrr_span(card) > 10);
	return count;
}

#if SINCE(6, 2)
static bool find_edid_to_emulate(struct card *card)
{
	return reread(card);
}
#else
/* 6.1 pins the kernel's copy as debugfs's edid_override does. With no copy it forces off. */
static bool find_edid_to_emulate(struct card *card)
{
	const struct drm_property_blob *copy = card->connector.edid_blob_ptr;

	card->connector.override_edid = copy;
	if (copy)
		card_keep(&card->edid, drm_edid_alloc(copy->data, copy->length));
	else
		card->connector.force = DRM_FORCE_OFF;
	return copy;
}
#endif

/*
 * It lowers the depth, and then tries 4:2:0. The sink's highest TMDS clock only chooses the depth,
 * and refuses no mode. A panel has no rule of its own.
 */
static enum drm_mode_status check_link(struct card *card, const struct drm_display_mode *mode)
{
	const struct drm_display_info *info = &card->connector.display_info;
	const bool halves = card->connector.ycbcr_420_allowed && drm_mode_is_420(info, mode);

	if (card->port != PORT_HDMI)
		return check_clock(card, halves ? mode->clock / 2 : mode->clock, DP_MAX_KHZ);
	if (!info->is_hdmi)
		return check_clock(card, mode->clock, DVI_MAX_KHZ);
	if (check_clock(card, mode->clock, HDMI_2_MAX_KHZ) == MODE_OK)
		return MODE_OK;
	return halves ? check_clock(card, mode->clock / 2, HDMI_2_MAX_KHZ) : MODE_ERROR;
}

static enum drm_mode_status mode_valid(struct card *card, const struct drm_display_mode *mode)
{
	const struct drm_connector *connector = &card->connector;

	if (mode->flags & (DRM_MODE_FLAG_INTERLACE | DRM_MODE_FLAG_DBLSCAN))
		return MODE_ERROR;
	if (connector->force && !card->emulated_sink && find_edid_to_emulate(card)) {
		card->emulated_sink = true;
		if (connector->force == DRM_FORCE_ON)
			card->connector_sink = card->link_sink ? card->link_sink : EMULATED_SINK;
	}
	if (card->connector_sink || connector->force == DRM_FORCE_ON ||
	    connector->force == DRM_FORCE_ON_DIGITAL)
		return check_link(card, mode);
	return MODE_ERROR;
}

static bool mst_detect(struct card *card)
{
	if (!card_is_plugged(card))
		card_keep(&card->edid, NULL);
	return card_is_plugged(card);
}

/* It reads until it has an EDID, and publishes that one at each probe. */
static int mst_get_modes(struct card *card)
{
	if (!card->edid && !reread(card))
		card_publish(card, NULL);
	return card_publish_modes(card);
}

#define I2C_NAME "AMDGPU DM i2c hw bus 0"
#define SINK_FUNCTIONS                                                                \
	.vrr_property = true, .load = load, .interrupt = interrupt, .detect = detect, \
	.force = force, .get_modes = get_modes, .mode_valid = mode_valid,             \
	.add_debugfs = add_debugfs

#define AUX_BUSES \
	.buses = { { I2C_NAME, BUS_DDC_LINK | BUS_EMPTY }, { "AMDGPU DM aux hw bus 0", BUS_AUX } }

static const struct port_model dp = { AUX_BUSES, .ycbcr_420_allowed = true, SINK_FUNCTIONS };
static const struct port_model edp = { AUX_BUSES, SINK_FUNCTIONS };
static const struct port_model hdmi = {
	.buses = { { I2C_NAME, BUS_DDC_LINK } },
	.ycbcr_420_allowed = true,
	SINK_FUNCTIONS,
};
static const struct port_model mst = {
	.buses = { { "DPMST", BUS_READ_ONLY } },
	.vrr_property = true,
	.detect = mst_detect,
	.get_modes = mst_get_modes,
	.mode_valid = check_link,
	.add_debugfs = add_debugfs,
};

const struct personality amdgpu_personality = {
	.name = "amdgpu",
	.ports = { [PORT_DP] = &dp, [PORT_HDMI] = &hdmi, [PORT_MST] = &mst, [PORT_EDP] = &edp },
};
