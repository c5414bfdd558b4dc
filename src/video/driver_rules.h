/* Which modes and features each graphics driver takes from an EDID, as its source shows. */
#pragma once

#include "video/port.h"

/* The block of an HDMI sink's EDID from which a driver takes the range for variable refresh. */
enum hdmi_vrr {
	HDMI_VRR_EITHER,
	HDMI_VRR_FREESYNC,
	HDMI_VRR_FORUM,
};

/* Kinds of mode that a driver refuses on some or all of its cards, whatever their clock. */
enum refuses {
	REFUSES_INTERLACED = 1,
	REFUSES_ODD_TIMINGS = 2, /* an odd number of pixels in the picture, a porch or the sync */
	REFUSES_420 = 4,
};

/* What a driver does not take from an EDID. */
enum ignores {
	IGNORES_SINK_LIMIT = 1, /* the maximum TMDS clock that the EDID states */
	/* A missing HDMI block, for which other drivers apply DVI's limit. */
	IGNORES_NO_HDMI_BLOCK = 2,
	IGNORES_INFERRED_MODES = 4,
	IGNORES_DP_RANGE = 8, /* on DisplayPort, it asks only the monitor for variable refresh */
};

/* The fastest HDMI clock that any of a driver's cards reaches in its default configuration. */
struct hdmi_limit {
	uint32_t mhz; /* 0 if there is none */
	const char *reason; /* a sentence for the user, which explains the limit */
	bool config_txt_lifts; /* hdmi_enable_4kp60 in a Pi's config.txt raises the limit */
};

struct driver_rules {
	const char *name; /* in sysfs; NULL in the row for drivers with no known rule */
	/* The row applies only if the SoC's device tree name starts with this; or NULL. */
	const char *soc;
	uint32_t vrr; /* the PORTS on which it can do variable refresh */
	enum hdmi_vrr hdmi_vrr;
	uint32_t refuses, ignores;
	struct hdmi_limit hdmi_limit;
	bool drops_to_6_bits; /* it offers DisplayPort modes that fit only at 6 bits per colour */
	bool has_mso; /* it joins the segments of a panel with Multi-SST Operation */
	bool needs_front_speakers; /* it refuses stereo if the speaker block lacks FL/FR */
};

/* The rules of the driver @name on the system on a chip @soc, which may be "". Never NULL. */
const struct driver_rules *driver_rules_find(const char *name, const char *soc);
