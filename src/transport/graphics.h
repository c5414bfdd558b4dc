/* How each graphics driver reads EDIDs and names its buses, as its source shows. */
#pragma once

#include "video/port.h"

/* How a driver is made to read an EDID again. */
enum reread {
	REREAD_BY_PROBE, /* a write to the connector's status */
	REREAD_BY_PLUG, /* it reads only at a plug, which debugfs's trigger_hotplug imitates */
};

/* How the desktop is told of a new EDID. */
enum announce {
	/* Force it off and back on. Only a driver that polls sends events for that. */
	ANNOUNCE_BY_FORCE,
	ANNOUNCE_BY_PLUG, /* the imitated plug sends events of its own */
	ANNOUNCE_NEVER,
};

struct graphics_driver {
	const char *name; /* in sysfs; NULL in the row for unknown drivers */
	enum reread reread;
	enum announce announce;
	/* Some kernels turn a forced connector's EDID into debugfs's edid_override. */
	bool pins_copy;
	bool names_buses; /* sysfs has a bus for each connector but those of MST */
	/* Its status and EDID change only at a probe, and its "enabled" file means nothing. */
	bool waits_for_probe;
	bool hides_damaged; /* it calls a monitor with a damaged EDID disconnected */
	bool is_console; /* of a virtual machine or a server, and so "connected" with no monitor */
	bool is_firmware; /* it keeps the firmware's picture until a graphics driver loads */
	bool is_out_of_tree; /* it is updated apart from the kernel, as NVIDIA's is */
	uint16_t pci_vendor; /* or 0 */
	uint32_t read_once; /* the PORTS whose EDID it reads only when they appear */
	/* The PORTS on which a probe finds an override, but does not read the chip again. */
	uint32_t keeps_plug_edid;
	const char *first_kernel, *needs; /* what drm.edid_firmware needs; each may be NULL */
};

/* The row of the driver @name, or the one for unknown drivers. */
const struct graphics_driver *graphics_driver_find(const char *name);

/*
 * Whether this machine has a card whose driver, once it has loaded, could not be made to read an
 * EDID again, since lockdown has closed debugfs.
 */
bool graphics_is_locked_out(void);
