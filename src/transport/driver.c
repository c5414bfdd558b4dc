#include "transport/driver.h"

#include "base/text.h"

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

	snprintf(own, sizeof(own), "%s-%u", text_or(type, ""), found->connector_type_id);
	return !strcmp(own, name);
}

static struct driver_mode mode_of(const drmModeModeInfo *m)
{
	const bool interlaced = m->flags & DRM_MODE_FLAG_INTERLACE;
	const uint64_t pixels = max_u64((uint64_t)m->htotal * m->vtotal, 1),
		       millihertz = m->clock * (interlaced ? 2000000ULL : 1000000ULL) / pixels;

	return (struct driver_mode){ m->hdisplay, m->vdisplay, m->clock, (uint32_t)millihertz,
				     interlaced };
}

static void take_active(int fd, const drmModeConnector *found, struct driver_view *view)
{
	drmModeEncoder *encoder =
		found->encoder_id ? drmModeGetEncoder(fd, found->encoder_id) : NULL;
	drmModeCrtc *crtc =
		encoder && encoder->crtc_id ? drmModeGetCrtc(fd, encoder->crtc_id) : NULL;

	if (crtc && crtc->mode_valid)
		view->active = mode_of(&crtc->mode);
	drmModeFreeCrtc(crtc);
	drmModeFreeEncoder(encoder);
}

static void take(int fd, const drmModeConnector *found, struct driver_view *view)
{
	view->has_rates = true;
	view->count = min_size((size_t)found->count_modes, DRIVER_MAX_MODES);
	for (size_t n = 0; n < view->count; n++)
		view->modes[n] = mode_of(&found->modes[n]);
	take_active(fd, found, view);
	for (int n = 0; n < found->count_props; n++) {
		drmModePropertyRes *property = drmModeGetProperty(fd, found->props[n]);

		if (property && !strcmp(property->name, "vrr_capable")) {
			view->has_vrr_property = true;
			view->vrr_capable = found->prop_values[n];
		}
		if (property && !strcmp(property->name, "link-status"))
			view->link_failed = found->prop_values[n];
		drmModeFreeProperty(property);
	}
}

static void read_sizes(const struct connector *c, struct driver_view *view)
{
	char text[CONNECTOR_MODES_SIZE], *rest = text;

	connector_modes(c, text);
	for (char *line; (line = strsep(&rest, "\n")) && *line && view->count < DRIVER_MAX_MODES;) {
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
