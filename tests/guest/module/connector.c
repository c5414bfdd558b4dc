/* A graphics card on the kernel's own DRM core. Each connector has the board's chip behind it. */
#include "ddctest.h"

#include <drm/drm_drv.h>
#include <drm/drm_edid.h>
#include <drm/drm_file.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>
#include <linux/platform_device.h>

static struct socket_of_card {
	const char *name;
	int aux, ddc; /* the buses that it shows, or -1 */
	struct drm_connector connector;
} sockets[] = {
	{ "HDMI-A-1", -1, 0 }, { "DP-1", -1, -1 },
	{ "DP-2", 3, -1 },     { "DP-3", 21, 2 }, /* with a passive adapter in it */
	{ "DP-10", -1, -1 },
};

enum drm_connector_status ddctest_detect(struct drm_connector *connector, bool force)
{
	return ddctest.board.has_eeprom || ddctest.plugged ? connector_status_connected :
							     connector_status_disconnected;
}

int ddctest_get_modes(struct drm_connector *connector)
{
	struct edid *edid = drm_get_edid(connector, i2c_get_adapter(0));
	int count;

	drm_connector_update_edid_property(connector, edid);
	count = drm_add_edid_modes(connector, edid);
	kfree(edid);
	return count;
}

static const struct drm_connector_funcs functions = {
	.detect = ddctest_detect,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.destroy = drm_connector_cleanup
};
static const struct drm_connector_helper_funcs helpers = { .get_modes = ddctest_get_modes };
static const struct drm_mode_config_funcs no_functions;
static const struct file_operations no_operations;
static const struct drm_driver driver = { .driver_features = DRIVER_MODESET,
					  .fops = &no_operations,
					  DRIVER_NAMES };

static int add_card(void)
{
	struct platform_device *parent = platform_device_register_simple("ddctest", 0, NULL, 0);
	struct drm_device *drm =
		IS_ERR(parent) ? ERR_CAST(parent) : drm_dev_alloc(&driver, &parent->dev);
	int ret = IS_ERR(drm) ? (int)PTR_ERR(drm) : drmm_mode_config_init(drm);

	if (ret)
		return ret;
	drm->mode_config.funcs = &no_functions;
	drm->mode_config.max_width = drm->mode_config.max_height = 8192;
	for (struct socket_of_card *s = sockets; s < sockets + ARRAY_SIZE(sockets) && !ret; s++) {
		ret = drm_connector_init_with_ddc(drm, &s->connector, &functions,
						  s->name[0] == 'H' ?
							  DRM_MODE_CONNECTOR_HDMIA :
							  DRM_MODE_CONNECTOR_DisplayPort,
						  s->ddc < 0 ? NULL : i2c_get_adapter(s->ddc));
		/* The core would count them up, across cards. */
		s->connector.name = kstrdup(s->name, GFP_KERNEL);
		drm_connector_helper_add(&s->connector, &helpers);
	}
	return ret ? ret : drm_dev_register(drm, 0);
}

int ddctest_add_connectors(void)
{
	int ret = add_card();

	ret = ret ? ret : ddctest_add_desktop();
	for (struct socket_of_card *s = sockets; s < sockets + ARRAY_SIZE(sockets) && !ret; s++) {
		struct device *aux = s->aux < 0 ? NULL : &i2c_get_adapter(s->aux)->dev;

		ret = aux ? sysfs_create_link(&s->connector.kdev->kobj, &aux->kobj, dev_name(aux)) :
			    0;
	}
	return ret;
}
