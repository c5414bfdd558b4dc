/*
 * A graphics card that a compositor can use. It polls its connector, and so sends hotplug events.
 */
#include "ddctest.h"

#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_simple_kms_helper.h>
#include <linux/platform_device.h>

static struct drm_connector connector;
static struct drm_simple_display_pipe pipe;

static enum drm_mode_status check_mode(struct drm_connector *c, MODE_TO_CHECK *mode)
{
	const u32 max_khz =
		ddctest.heeds_limit ? (u32)c->display_info.max_tmds_clock : ddctest.max_khz;

	return max_khz && (u32)mode->clock > max_khz ? MODE_CLOCK_HIGH : MODE_OK;
}

static const u32 formats[] = { DRM_FORMAT_XRGB8888 };
static const struct drm_simple_display_pipe_funcs no_hardware;
static const struct drm_connector_funcs connector_functions = {
	.detect = ddctest_detect,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.destroy = drm_connector_cleanup,
	.reset = drm_atomic_helper_connector_reset,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};
static const struct drm_connector_helper_funcs helpers = { .get_modes = ddctest_get_modes,
							   .mode_valid = check_mode };
static const struct drm_mode_config_funcs mode_functions = {
	.fb_create = drm_gem_fb_create,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};
DEFINE_DRM_GEM_FOPS(operations);
static const struct drm_driver driver = {
	.driver_features = DRIVER_MODESET | DRIVER_GEM | DRIVER_ATOMIC,
	.fops = &operations,
	DRIVER_NAMES,
	DRM_GEM_SHMEM_DRIVER_OPS,
};

int ddctest_add_desktop(void)
{
	struct platform_device *parent = platform_device_register_simple("ddctest", 1, NULL, 0);
	struct drm_device *drm =
		IS_ERR(parent) ? ERR_CAST(parent) : drm_dev_alloc(&driver, &parent->dev);
	int ret = IS_ERR(drm) ? (int)PTR_ERR(drm) : drmm_mode_config_init(drm);

	if (ret)
		return ret;
	drm->mode_config.funcs = &mode_functions;
	drm->mode_config.max_width = drm->mode_config.max_height = 16384;
	ret = drm_connector_init_with_ddc(drm, &connector, &connector_functions,
					  DRM_MODE_CONNECTOR_DVID, i2c_get_adapter(1));
	if (ret)
		return ret;
	drm_connector_helper_add(&connector, &helpers);
	connector.polled = DRM_CONNECTOR_POLL_HPD;
	connector.interlace_allowed = connector.ycbcr_420_allowed = true;
	ret = drm_simple_display_pipe_init(drm, &pipe, &no_hardware, formats, ARRAY_SIZE(formats),
					   NULL, &connector);
	if (ret)
		return ret;
	drm_mode_config_reset(drm);
	drm_kms_helper_poll_init(drm);
	return drm_dev_register(drm, 0);
}
