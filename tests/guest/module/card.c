/* The part of a card that all personalities share: its device, connector and buses. */
#include "sink.h"

#include <drm/drm_drv.h>
#include <drm/drm_file.h>
#include <drm/drm_gem.h>
#include <drm/drm_ioctl.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <linux/platform_device.h>

static struct platform_driver parent_driver;

static struct card *card_of(struct drm_connector *connector)
{
	return container_of(connector, struct card, connector);
}

const struct drm_edid *card_read_legacy(struct card *card)
{
	struct edid *raw = drm_get_edid(&card->connector, ddctest_wires());
	const struct drm_edid *edid =
		raw ? drm_edid_alloc(raw, (raw->extensions + 1UL) * EDID_LENGTH) : NULL;

	kfree(raw);
	return edid;
}

const struct drm_edid *card_read(struct card *card)
{
	const struct drm_edid *edid;

	if (!SINCE(6, 3))
		return card_read_legacy(card);
	edid = drm_edid_read_ddc(&card->connector, ddctest_wires());
	card_publish(card, edid);
	return edid;
}

void card_keep(const struct drm_edid **slot, const struct drm_edid *edid)
{
	drm_edid_free(*slot);
	*slot = edid;
}

void card_publish(struct card *card, const struct drm_edid *edid)
{
#if SINCE(6, 3)
	drm_edid_connector_update(&card->connector, edid);
#else
	drm_connector_update_edid_property(&card->connector, drm_edid_raw(edid));
#endif
}

int card_add_kept_modes(struct card *card)
{
	return drm_add_edid_modes(&card->connector, (struct edid *)drm_edid_raw(card->edid));
}

int card_publish_modes(struct card *card)
{
	if (!card->edid)
		return 0;
	card_publish(card, card->edid);
#if SINCE(6, 3)
	return drm_edid_connector_add_modes(&card->connector);
#else
	return card_add_kept_modes(card);
#endif
}

void card_probe(struct card *card)
{
	struct drm_mode_config *config = &card->connector.dev->mode_config;

	mutex_lock(&config->mutex);
	drm_helper_probe_single_connector_modes(&card->connector, config->max_width,
						config->max_height);
	mutex_unlock(&config->mutex);
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	const unsigned int flags = container_of(adapter, struct card_bus, adapter)->flags;
	const struct i2c_msg *last = &msgs[count - 1];

	if ((flags & BUS_EMPTY) && !sink.passive)
		return -EIO;
	if ((flags & BUS_READ_ONLY) && !(last->flags & I2C_M_RD) && last->len > 1)
		return -EREMOTEIO;
	return sink_transfer(msgs, count);
}

static u32 bus_functions(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = { .master_xfer = transfer,
						.functionality = bus_functions };

/* The AUX channel is only prepared, since its parent does not exist yet. */
static int add_buses(struct card *card, struct drm_device *drm)
{
	int ret = 0;

	for (int i = 0; i < CARD_BUSES && !ret; i++) {
		const struct bus_model *model = &card->model->buses[i];
		struct card_bus *bus = &card->buses[i];

		if (model->flags & BUS_AUX) {
			card->aux.name = model->name;
			card->aux.drm_dev = drm;
			card->aux.transfer = aux_transfer;
			drm_dp_aux_init(&card->aux);
		}
		if (!model->name || (model->flags & BUS_AUX))
			continue;
		strscpy(bus->adapter.name, model->name, sizeof(bus->adapter.name));
		bus->flags = model->flags;
		bus->adapter.algo = &algorithm;
		bus->adapter.dev.parent = drm->dev;
		ret = i2c_add_adapter(&bus->adapter);
	}
	return ret;
}

static struct i2c_adapter *bus_with(struct card *card, enum bus_flags flag)
{
	for (int i = 0; i < CARD_BUSES; i++)
		if (card->model->buses[i].flags & flag)
			return card->model->buses[i].flags & BUS_AUX ? &card->aux.ddc :
								       &card->buses[i].adapter;
	return NULL;
}

static int late_register(struct drm_connector *connector)
{
	struct card *card = card_of(connector);
	struct i2c_adapter *linked = bus_with(card, BUS_NUMBER_LINK);

	if (!bus_with(card, BUS_ORPHAN))
		card->aux.dev = connector->kdev;
	else if (SINCE(6, 7))
		card->aux.name = connector->name;
	if (card->aux.transfer)
		return drm_dp_aux_register(&card->aux);
	if (!linked)
		return 0;
	return sysfs_create_link(&connector->kdev->kobj, &linked->dev.kobj, dev_name(&linked->dev));
}

static void early_unregister(struct drm_connector *connector)
{
	struct card *card = card_of(connector);

	if (card->aux.transfer)
		drm_dp_aux_unregister(&card->aux);
}

static enum drm_connector_status detect(struct drm_connector *connector, bool force)
{
	struct card *card = card_of(connector);

	return card->model->detect(card) ? connector_status_connected :
					   connector_status_disconnected;
}

static void force(struct drm_connector *connector)
{
	struct card *card = card_of(connector);

	if (card->model->force)
		card->model->force(card);
}

static int get_modes(struct drm_connector *connector)
{
	struct card *card = card_of(connector);

	return card->model->get_modes(card);
}

static enum drm_mode_status mode_valid(struct drm_connector *connector, MODE_TO_CHECK *mode)
{
	struct card *card = card_of(connector);

	return card->model->mode_valid ? card->model->mode_valid(card, mode) : MODE_OK;
}

static void debugfs_init(struct drm_connector *connector, struct dentry *dir)
{
	struct card *card = card_of(connector);

	if (card->model->add_debugfs)
		card->model->add_debugfs(card, dir);
}

static void destroy(struct drm_connector *connector)
{
	struct card *card = card_of(connector);

	drm_connector_cleanup(connector);
	drm_edid_free(card->edid);
	drm_edid_free(card->plug_edid);
}

static const struct drm_connector_funcs functions = {
	.detect = detect,
	.force = force,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.late_register = late_register,
	.early_unregister = early_unregister,
	.debugfs_init = debugfs_init,
	.destroy = destroy,
};
static const struct drm_connector_helper_funcs helpers = { .get_modes = get_modes,
							   .mode_valid = mode_valid };
static const struct drm_mode_config_funcs no_functions;
DEFINE_DRM_GEM_FOPS(operations);
static const struct drm_driver driver = { .driver_features = DRIVER_MODESET | DRIVER_GEM,
					  .fops = &operations,
					  DRIVER_NAMES };
static const int connector_types[PORT_COUNT] = {
	[PORT_DP] = DRM_MODE_CONNECTOR_DisplayPort,
	[PORT_HDMI] = DRM_MODE_CONNECTOR_HDMIA,
	[PORT_MST] = DRM_MODE_CONNECTOR_DisplayPort,
	[PORT_EDP] = DRM_MODE_CONNECTOR_eDP,
};

static int start(struct card *card, struct drm_device *drm, bool polls)
{
	int ret = drmm_mode_config_init(drm);

	if (!ret)
		ret = add_buses(card, drm);
	if (!ret)
		ret = drm_connector_init_with_ddc(drm, &card->connector, &functions,
						  connector_types[card->port],
						  bus_with(card, BUS_DDC_LINK));
	if (!ret)
		ret = output_add(card);
	if (!ret && card->model->vrr_property)
		ret = drm_connector_attach_vrr_capable_property(&card->connector);
	if (ret)
		return ret;
	drm->mode_config.funcs = &no_functions;
	drm->mode_config.max_width = drm->mode_config.max_height = 16384;
	drm_connector_helper_add(&card->connector, &helpers);
	card->connector.polled = DRM_CONNECTOR_POLL_HPD;
	card->connector.interlace_allowed = card->model->interlace_allowed;
	card->connector.ycbcr_420_allowed = card->model->ycbcr_420_allowed;
	if (card->model->load)
		card->model->load(card);
	if (polls)
		drm_kms_helper_poll_init(drm);
	ret = drm_dev_register(drm, 0);
	/* The console probes each connector once a driver has loaded. */
	if (!ret)
		card_probe(card);
	/* A monitor has the SCDC that its EDID offers. */
	sink.scdc.answers = card->connector.display_info.hdmi.scdc.supported;
	return ret;
}

struct card *card_add(const struct personality *personality, enum port port)
{
	struct platform_device *parent;
	struct drm_device *drm;
	struct card *card;
	int ret;

	parent_driver = (struct platform_driver){ .driver.name = personality->name };
	ret = platform_driver_register(&parent_driver);
	if (ret)
		return ERR_PTR(ret);
	parent = platform_device_register_simple(personality->name, 0, NULL, 0);
	drm = IS_ERR(parent) ? ERR_CAST(parent) : drm_dev_alloc(&driver, &parent->dev);
	if (IS_ERR(drm))
		return ERR_CAST(drm);
	card = drmm_kzalloc(drm, sizeof(*card), GFP_KERNEL);
	if (!card)
		return ERR_PTR(-ENOMEM);
	card->port = port;
	card->model = personality->ports[port];
	ret = start(card, drm, personality->polls);
	return ret ? ERR_PTR(ret) : card;
}

void card_remove(struct card *card)
{
	struct drm_device *drm = card->connector.dev;
	struct platform_device *parent = to_platform_device(drm->dev);

	if (drm->mode_config.poll_enabled)
		drm_kms_helper_poll_fini(drm);
	drm_dev_unplug(drm);
	neighbour_remove(card);
	for (int i = 0; i < CARD_BUSES; i++)
		if (card->buses[i].adapter.algo)
			i2c_del_adapter(&card->buses[i].adapter);
	drm_dev_put(drm);
	platform_device_unregister(parent);
	platform_driver_unregister(&parent_driver);
}
