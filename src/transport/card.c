#include "transport/card.h"

#include "base/text.h"
#include "transport/attribute.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool power_says(const char *folder, const char *file, const char *word)
{
	char text[16] = "";

	attribute_read(text, sizeof(text) - 1, "%s/power/%s", folder, file);
	return text_starts_with(text, word);
}

/* Looks from @link upwards for a device with a DRM driver. Other adapters wake by themselves. */
static bool find_suspended(struct card_wake *wake, const char *link)
{
	char path[PATH_MAX], drm[PATH_MAX + 8];

	if (!realpath(link, path))
		return false;
	for (char *end = strchr(path, '\0'); end && end > path; end = strrchr(path, '/')) {
		*end = '\0';
		snprintf(drm, sizeof(drm), "%s/drm", path);
		if (!access(drm, F_OK) && power_says(path, "runtime_status", "suspend")) {
			snprintf(wake->folder, sizeof(wake->folder), "%s", path);
			return true;
		}
	}
	return false;
}

bool card_wake(struct card_wake *wake, const struct bus_info *bus)
{
	char adapter[64], connector[128];

	snprintf(adapter, sizeof(adapter), "/sys/class/i2c-dev/i2c-%u/device", bus->number);
	snprintf(connector, sizeof(connector), "/sys/class/drm/%s", bus->connector);
	if (!find_suspended(wake, adapter) &&
	    !(bus->connector[0] && find_suspended(wake, connector)))
		return true;
	wake->holds = power_says(wake->folder, "control", "auto") &&
		      !attribute_write("on", "%s/power/control", wake->folder);
	return !power_says(wake->folder, "runtime_status", "suspend");
}

void card_let_sleep(struct card_wake *wake)
{
	if (wake->holds)
		attribute_write("auto", "%s/power/control", wake->folder);
	wake->holds = false;
}
