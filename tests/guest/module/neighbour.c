/*
 * A second connector for a card, with a monitor that answers from RAM on a bus that sysfs does not
 * name. With it come buses of the same card that lead to no monitor, and count their transfers.
 * An NVIDIA card also gets a lighting controller at 0x50, on a bus that looks like a monitor's.
 */
#include "card.h"

#include <drm/drm_modeset_helper_vtables.h>

struct neighbour neighbour;

static const char *const other_names[] = { "AMDGPU SMU 0", "AMDGPU DM i2c OEM bus",
					   "NVIDIA GPU I2C adapter" };
static struct i2c_adapter monitor_bus, lights_bus, other_buses[ARRAY_SIZE(other_names)];
static bool has_hotplug;

static int monitor_transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	static u8 pointer;

	for (const struct i2c_msg *m = msgs; m < msgs + count; m++) {
		if (m->addr != DDC_ADDR || !neighbour.answers)
			return -ENXIO;
		for (int i = 0; i < m->len; i++) {
			if (m->flags & I2C_M_RD)
				m->buf[i] = neighbour.cells[pointer++];
			else if (i)
				neighbour.cells[pointer++] = m->buf[i];
			else
				pointer = m->buf[i];
		}
	}
	return count;
}

static int other_transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	neighbour.stray_transfers++;
	return -ENXIO;
}

static int lights_transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	for (const struct i2c_msg *m = msgs; m < msgs + count; m++) {
		if (m->addr != DDC_ADDR)
			return -ENXIO;
		if (m->flags & I2C_M_RD)
			memset(m->buf, 0, m->len);
		else
			neighbour.stray_transfers += m->len > 1;
	}
	return count;
}

static u32 bus_functions(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm monitor_algorithm = { .master_xfer = monitor_transfer,
							.functionality = bus_functions };
static const struct i2c_algorithm lights_algorithm = { .master_xfer = lights_transfer,
						       .functionality = bus_functions };
static const struct i2c_algorithm other_algorithm = { .master_xfer = other_transfer,
						      .functionality = bus_functions };

static enum drm_connector_status detect(struct drm_connector *connector, bool force)
{
	return has_hotplug ? connector_status_connected : connector_status_disconnected;
}

static int get_modes(struct drm_connector *connector)
{
	struct edid *edid = drm_get_edid(connector, &monitor_bus);
	const int count = drm_add_edid_modes(connector, edid);

	kfree(edid);
	return count;
}

static const struct drm_connector_funcs functions = {
	.detect = detect,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.destroy = drm_connector_cleanup,
};
static const struct drm_connector_helper_funcs helpers = { .get_modes = get_modes };

static int add_bus(struct i2c_adapter *bus, const char *name, const struct i2c_algorithm *algorithm,
		   struct device *parent)
{
	*bus = (struct i2c_adapter){ .algo = algorithm, .dev.parent = parent };
	strscpy(bus->name, name, sizeof(bus->name));
	return i2c_add_adapter(bus);
}

int neighbour_add(struct card *card, bool connected)
{
	struct drm_device *drm = card->connector.dev;
	struct drm_connector *connector = &card->neighbour;
	int ret = add_bus(&monitor_bus, card->model->buses[0].name, &monitor_algorithm, drm->dev);

	has_hotplug = connected;
	neighbour.stray_transfers = 0;
	for (size_t i = 0; i < ARRAY_SIZE(other_names) && !ret; i++)
		ret = add_bus(&other_buses[i], other_names[i], &other_algorithm, drm->dev);
	lights_bus.algo = NULL;
	if (!ret && strstarts(monitor_bus.name, "NVIDIA"))
		ret = add_bus(&lights_bus, "NVIDIA i2c adapter 6 at 1:00.0", &lights_algorithm,
			      drm->dev);
	if (!ret)
		ret = drm_connector_init(drm, connector, &functions,
					 card->connector.connector_type);
	if (ret)
		return ret;
	drm_connector_helper_add(connector, &helpers);
	ret = drm_connector_register(connector);
	mutex_lock(&drm->mode_config.mutex);
	drm_helper_probe_single_connector_modes(connector, drm->mode_config.max_width,
						drm->mode_config.max_height);
	mutex_unlock(&drm->mode_config.mutex);
	return ret;
}

void neighbour_remove(struct card *card)
{
	if (!card->neighbour.dev)
		return;
	i2c_del_adapter(&monitor_bus);
	if (lights_bus.algo)
		i2c_del_adapter(&lights_bus);
	for (size_t i = 0; i < ARRAY_SIZE(other_names); i++)
		i2c_del_adapter(&other_buses[i]);
}
