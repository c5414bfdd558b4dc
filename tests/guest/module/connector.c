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

static int add(const char *name, const char *link, int bus)
{
	struct device *dev = device_create(&drm, NULL, 0, NULL, "%s", name);

	if (IS_ERR(dev))
		return (int)PTR_ERR(dev);
	return link ? sysfs_create_link(&dev->kobj, &i2c_get_adapter(bus)->dev.kobj, link) : 0;
}

int ddctest_add_connectors(void)
{
	if (class_register(&drm) || add("card0-HDMI-A-1", "ddc", 0) ||
	    add("card0-DP-2", "i2c-3", 3) || add("card1-DP-2", NULL, 0))
		return -ENODEV;
	return 0;
}
