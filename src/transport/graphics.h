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

/* The block of an HDMI sink's EDID from which a driver takes the range for variable refresh. */
enum hdmi_vrr {
	HDMI_VRR_EITHER,
	HDMI_VRR_FREESYNC,
	HDMI_VRR_FORUM,
};

/* Modes that a driver refuses on some or all of its cards, however slow they are. */
enum refuses {
	REFUSES_INTERLACED = 1,
	REFUSES_ODD_TIMINGS = 2, /* an odd number of pixels in the picture, a porch or the sync */
	REFUSES_420 = 4,
};

/* What a driver does not take from an EDID. */
enum ignores {
	IGNORES_SINK_LIMIT = 1, /* the fastest HDMI clock that it states */
	IGNORES_NO_HDMI_BLOCK = 2, /* others hold such a sink to the speed of DVI */
	IGNORES_INFERRED_MODES = 4,
	IGNORES_DP_RANGE = 8, /* on DisplayPort, it asks only the monitor for variable refresh */
};

/* The fastest HDMI clock of any of a driver's cards, or of one as it comes. */
struct hdmi_limit {
	uint32_t mhz; /* 0 if there is none */
	const char *reason; /* a sentence */
};

struct graphics_driver {
	const char *name; /* in sysfs; NULL in the row for unknown drivers */
	enum reread reread;
	enum announce announce;
	bool pins_copy; /* some kernels turn a forced connector's EDID into debugfs's edid_override
			 */
	bool names_buses; /* sysfs has a bus for each connector but those of MST */
	/* Its status and EDID change only at a probe, not at a plug, and "enabled" means nothing.
	 */
	bool waits_for_probe;
	bool hides_damaged; /* it calls a monitor with a damaged EDID disconnected */
	bool drops_to_6_bits; /* it offers a DisplayPort mode that fits only so */
	bool is_console; /* of a virtual machine or a server, and so "connected" with no monitor */
	bool is_firmware; /* it keeps the firmware's picture until a graphics driver loads */
	uint16_t pci_vendor; /* or 0 */
	uint32_t read_once; /* the PORTS whose EDID it reads only when they appear */
	uint32_t keeps_plug_edid; /* the PORTS on which a probe finds an override, but not the chip
				   */
	uint32_t vrr; /* the PORTS on which it can do variable refresh */
	enum hdmi_vrr hdmi_vrr;
	uint32_t refuses, ignores;
	struct hdmi_limit hdmi_limit;
	const char *soc; /* the row is only for chips whose name in the device tree starts so; or
			    NULL */
	const char *first_kernel, *needs; /* for drm.edid_firmware to count; each may be NULL */
};

/* The row of the driver @name, or the one for unknown drivers. */
const struct graphics_driver *graphics_driver_find(const char *name);

/* The same, with the rules of the system on a chip @soc, which may be "". */
const struct graphics_driver *graphics_driver_on(const char *name, const char *soc);

/*
 * Whether this machine has a card whose driver, once it has loaded, could not be made to read an
 * EDID again, since lockdown has closed debugfs.
 */
bool graphics_is_locked_out(void);
