/*
 * What the kernel's DRM core makes of an EDID. tests/guest/linux.sh compares this model with a real
 * kernel. It leaves out the quirks for single monitors, 3D modes, and all that a driver adds or
 * refuses.
 */
#pragma once

#include "edid/linux/modes.h"

struct linux_view {
	struct linux_modes modes;
	bool is_hdmi, dsc, hdr10, hlg;
	/* Each is 0 where the kernel knows of none. */
	uint32_t max_tmds_khz, frl_gbit_s, depth, vrr_min_hz, vrr_max_hz, channels, peak_nits;
};

void linux_view_read(const struct edid *edid, enum linux_series series, struct linux_view *view);
