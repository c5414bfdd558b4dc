/* /sys/class/drm as a graphics driver fills it, with the chip's base block as the cached EDID. */
#include "ddctest.h"

static ssize_t status_show(struct device *dev, struct device_attribute *attr, char *buffer)
{
	return sysfs_emit(buffer, "connected\n");
}

static ssize_t edid_show(struct device *dev, struct device_attribute *attr, char *buffer)
{
	memcpy(buffer, ddctest.board.eeprom.cells, 128);
	return 128;
}

static DEVICE_ATTR_RO(status);
static DEVICE_ATTR_RO(edid);
static struct attribute *connector_attrs[] = { &dev_attr_status.attr, &dev_attr_edid.attr, NULL };
ATTRIBUTE_GROUPS(connector);

static struct class drm = { .name = "drm", .dev_groups = connector_groups };

/* @aux and @ddc are the numbers of its buses, or -1. */
static int add(const char *name, int aux, int ddc)
{
	struct device *dev = device_create(&drm, NULL, 0, NULL, "%s", name);

	if (IS_ERR(dev))
		return (int)PTR_ERR(dev);
	if (aux >= 0 && sysfs_create_link(&dev->kobj, &i2c_get_adapter(aux)->dev.kobj,
					  dev_name(&i2c_get_adapter(aux)->dev)))
		return -ENODEV;
	return ddc < 0 ? 0 : sysfs_create_link(&dev->kobj, &i2c_get_adapter(ddc)->dev.kobj, "ddc");
}

int ddctest_add_connectors(void)
{
	/* DP-3 has a passive adapter in it. */
	if (class_register(&drm) || add("card0-HDMI-A-1", -1, 0) || add("card0-DP-2", 3, -1) ||
	    add("card1-DP-2", -1, -1) || add("card0-DP-3", 21, 2))
		return -ENODEV;
	return 0;
}
