/*
 * /proc/ddctest/view shows what a desktop gets from the card, and sysfs leaves out: the property
 * vrr_capable, and each mode with its rate.
 */
#include "card.h"

#include <drm/drm_device.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>

static int show(struct seq_file *out, void *unused)
{
	struct card *card = card_loaded();
	const struct drm_display_mode *mode;
	struct drm_connector *connector;
	u64 capable;

	if (!card)
		return 0;
	connector = &card->connector;
	mutex_lock(&connector->dev->mode_config.mutex);
	if (connector->vrr_capable_property &&
	    !drm_object_property_get_value(&connector->base, connector->vrr_capable_property,
					   &capable))
		seq_printf(out, "vrr_capable %llu\n", capable);
	list_for_each_entry(mode, &connector->modes, head)
		seq_printf(out, "%s@%d\n", mode->name, drm_mode_vrefresh(mode));
	mutex_unlock(&connector->dev->mode_config.mutex);
	return 0;
}

int ddctest_add_view(void)
{
	return proc_create_single("ddctest/view", 0444, NULL, show) ? 0 : -ENOMEM;
}
