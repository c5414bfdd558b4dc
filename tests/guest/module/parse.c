/* Write an EDID to debugfs's ddctest/parse, and read there what the DRM core makes of it. */
#include "ddctest.h"

#include <drm/drm_drv.h>
#include <drm/drm_edid.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>
#include <linux/debugfs.h>
#include <linux/platform_device.h>
#include <linux/seq_file.h>
#if SINCE(6, 8)
#include <drm/drm_eld.h>
#endif

static struct drm_connector connector;
static u8 bytes[256 * EDID_LENGTH];
static size_t size;
#if SINCE(6, 17)
static struct hdr_sink_metadata *const sink_hdr = &connector.display_info.hdr_sink_metadata;
#else
static struct hdr_sink_metadata *const sink_hdr = &connector.hdr_sink_metadata;
#endif

/* As each series' drivers do it. A count of 0 would make the core add modes of its own. */
static int get_modes(struct drm_connector *c)
{
#if SINCE(6, 3)
	const struct drm_edid *edid = drm_edid_alloc(bytes, size);

	drm_edid_connector_update(c, edid);
	drm_edid_free(edid);
	return drm_edid_connector_add_modes(c) + 1;
#else
	drm_connector_update_edid_property(c, (struct edid *)bytes);
	return drm_add_edid_modes(c, (struct edid *)bytes) + 1;
#endif
}

static const struct drm_connector_helper_funcs helpers = { .get_modes = get_modes };
static const struct drm_connector_funcs functions = { .destroy = drm_connector_cleanup };
static const struct drm_mode_config_funcs no_functions;
static const struct drm_driver driver = { .driver_features = DRIVER_MODESET, .name = "ddcparse" };

static int show(struct seq_file *out, void *unused)
{
	const struct drm_display_info *info = &connector.display_info;
	const struct hdr_static_metadata *hdr = &sink_hdr->hdmi_type1;
	const u8 *sads = drm_eld_sad(connector.eld);
	const struct drm_display_mode *mode;
	int channels = 0;

	for (size_t n = 0; sads && n < drm_eld_sad_count(connector.eld); n++)
		if ((sads[3 * n] & 7) >= channels)
			channels = (sads[3 * n] & 7) + 1;
	seq_printf(out, "%d %d %d %d %d %d %d %d %d %d %d\n", info->is_hdmi,
		   info->hdmi.dsc_cap.v_1p2, hdr->eotf >> 2 & 1, hdr->eotf >> 3 & 1,
		   info->max_tmds_clock, info->hdmi.max_lanes * info->hdmi.max_frl_rate_per_lane,
		   info->bpc, info->monitor_range.min_vfreq, info->monitor_range.max_vfreq,
		   channels, hdr->max_cll);
	list_for_each_entry(mode, &connector.modes, head)
		seq_printf(out, "%d %d %d %d %d %d\n", mode->hdisplay, mode->vdisplay,
			   !!(mode->flags & DRM_MODE_FLAG_INTERLACE), drm_mode_vrefresh(mode),
			   !!(mode->type & DRM_MODE_TYPE_PREFERRED), mode->clock);
	return 0;
}

static ssize_t parse(struct file *file, const char __user *from, size_t count, loff_t *at)
{
	if (count < EDID_LENGTH || count > sizeof(bytes) || copy_from_user(bytes, from, count))
		return -EINVAL;
	size = count;
	*sink_hdr = (struct hdr_sink_metadata){ 0 };
	mutex_lock(&connector.dev->mode_config.mutex);
	drm_helper_probe_single_connector_modes(&connector, 0, 0);
	mutex_unlock(&connector.dev->mode_config.mutex);
	return (ssize_t)count;
}

static int open_file(struct inode *inode, struct file *file)
{
	return single_open(file, show, NULL);
}

static const struct file_operations operations = {
	.open = open_file,
	.read = seq_read,
	.write = parse,
	.release = single_release,
};

int ddctest_add_parser(struct dentry *dir)
{
	struct platform_device *parent = platform_device_register_simple("ddcparse", 0, NULL, 0);
	struct drm_device *drm =
		IS_ERR(parent) ? ERR_CAST(parent) : drm_dev_alloc(&driver, &parent->dev);
	int ret = IS_ERR(drm) ? (int)PTR_ERR(drm) : drmm_mode_config_init(drm);

	if (!ret)
		ret = drm_connector_init(drm, &connector, &functions, DRM_MODE_CONNECTOR_HDMIA);
	if (ret)
		return ret;
	drm->mode_config.funcs = &no_functions;
	drm_connector_helper_add(&connector, &helpers);
	connector.interlace_allowed = connector.ycbcr_420_allowed = true;
	debugfs_create_file("parse", 0600, dir, NULL, &operations);
	return 0;
}
