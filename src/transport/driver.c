#include "transport/driver.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

static bool is_named(const drmModeConnector *found, const char *name)
{
	const char *type = drmModeGetConnectorTypeName(found->connector_type);
	char own[CONNECTOR_NAME_SIZE];

	snprintf(own, sizeof(own), "%s-%u", type ? type : "", found->connector_type_id);
	return !strcmp(own, name);
}

static void take(int fd, const drmModeConnector *found, struct driver_view *view)
{
	view->has_rates = true;
	view->count = min_size((size_t)found->count_modes, DRIVER_MOST_MODES);
	for (size_t n = 0; n < view->count; n++) {
		const drmModeModeInfo *m = &found->modes[n];
		const bool interlaced = m->flags & DRM_MODE_FLAG_INTERLACE;

		view->modes[n] = (struct driver_mode){ m->hdisplay, m->vdisplay, m->clock,
						       m->clock * (interlaced ? 2e3 : 1e3) /
							       m->htotal / m->vtotal,
						       interlaced };
	}
	for (int n = 0; n < found->count_props; n++) {
		drmModePropertyRes *property = drmModeGetProperty(fd, found->props[n]);

		if (property && found->prop_values[n]) {
			view->vrr_capable |= !strcmp(property->name, "vrr_capable");
			view->link_failed |= !strcmp(property->name, "link-status");
		}
		drmModeFreeProperty(property);
	}
}

static void read_sizes(const struct connector *c, struct driver_view *view)
{
	char text[CONNECTOR_MODES_SIZE], *rest = text;

	connector_modes(c, text);
	for (char *line;
	     (line = strsep(&rest, "\n")) && *line && view->count < DRIVER_MOST_MODES;) {
		struct driver_mode *m = &view->modes[view->count++];

		m->width = (uint32_t)strtoul(line, &line, 10);
		m->height = *line ? (uint32_t)strtoul(line + 1, &line, 10) : 0;
		m->interlaced = *line == 'i';
	}
}

void driver_read(const struct connector *c, struct driver_view *view)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/dri/card%u", c->card);
	memset(view, 0, sizeof(*view));

	const int fd = open(path, O_RDONLY | O_CLOEXEC);

	/* The first to open a card becomes its master, which would keep a desktop from starting. */
	if (fd >= 0)
		drmDropMaster(fd);

	drmModeRes *resources = fd < 0 ? NULL : drmModeGetResources(fd);

	for (int n = 0; resources && n < resources->count_connectors && !view->has_rates; n++) {
		drmModeConnector *found = drmModeGetConnectorCurrent(fd, resources->connectors[n]);

		if (found && is_named(found, c->name))
			take(fd, found, view);
		drmModeFreeConnector(found);
	}
	drmModeFreeResources(resources);
	if (fd >= 0)
		close(fd);
	if (!view->has_rates)
		read_sizes(c, view);
}
