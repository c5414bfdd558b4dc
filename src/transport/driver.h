/* What a graphics driver offers on a connector now. Nothing here makes it probe. */
#pragma once

#include "transport/connector.h"

#define DRIVER_MAX_MODES 512

struct driver_mode {
	uint32_t width, height, clock_khz;
	uint32_t millihertz;
	bool interlaced;
};

struct driver_view {
	struct driver_mode modes[DRIVER_MAX_MODES];
	size_t count;
	struct driver_mode active; /* the mode in use; all 0 if there is none, or it is unknown */
	bool has_rates; /* false if /dev/dri is closed, and sysfs gave the sizes alone */
	bool has_vrr_property, vrr_capable, link_failed;
};

void driver_read(const struct connector *connector, struct driver_view *view);
