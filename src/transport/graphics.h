/* What ddctool knows of each graphics driver, from its source. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The kinds of connector that drivers treat differently. */
enum port {
	PORT_OTHER,
	PORT_VGA,
	PORT_DVI,
	PORT_HDMI,
	PORT_DP,
	PORT_MST, /* behind a DisplayPort hub, dock or chain */
	PORT_PANEL, /* eDP, LVDS or DSI */
	PORT_VIRTUAL,
};

#define PORTS(port) (1U << (port))

/* How a driver is made to read an EDID again. */
enum reread {
	REREAD_BY_PROBE, /* a write to the connector's status */
	REREAD_BY_PLUG, /* it reads only at a plug, which debugfs's trigger_hotplug imitates */
};

/* How the desktop is told of a new EDID. */
enum announce {
	ANNOUNCE_BY_FORCE, /* off and back. Only a driver that polls sends events for that */
	ANNOUNCE_BY_PLUG, /* the imitated plug sends events of its own */
	ANNOUNCE_NEVER,
};

struct graphics_driver {
	const char *name; /* in sysfs; NULL in the row for unknown drivers */
	enum reread reread;
	enum announce announce;
	bool pins_copy; /* some kernels turn a forced connector's EDID into debugfs's edid_override
			 */
	bool names_buses; /* sysfs has a bus for each connector but those of MST */
	uint16_t pci_vendor; /* set for REREAD_BY_PLUG */
	uint32_t read_once; /* the PORTS whose EDID it reads only when they appear */
	uint32_t vrr; /* the PORTS on which it can do variable refresh */
	const char *first_kernel, *needs; /* for drm.edid_firmware to count; each may be NULL */
};

/* The row of the driver @name, or the one for unknown drivers. */
const struct graphics_driver *graphics_driver_find(const char *name);

/*
 * Whether this machine has a card whose driver, once it has loaded, could not be made to read an
 * EDID again, since lockdown has closed debugfs.
 */
bool graphics_is_locked_out(void);
