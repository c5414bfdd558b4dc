/* An EDID from nothing. */
#pragma once

#include "edid/modes/request.h"
#include "edit/editor.h"

enum port {
	PORT_HDMI,
	PORT_DP,
	PORT_DVI,
	PORT_VGA,
	PORT_ANY, /* HDMI and DisplayPort alike */
};

/* What the options will ask for, which decides the version and the blocks. */
struct plan {
	const struct request *first;
	uint32_t fastest_khz;
	bool has_cta; /* VICs, audio or HDR */
	bool has_address, has_vrr, prefers;
};

/* Opens an sRGB display of @year that prefers the first mode. */
enum status create_begin(struct editor *editor, enum port port, const struct plan *plan,
			 uint32_t year);

/* Adds what the standards require of all that has been added since, and the link that it needs. */
enum status create_finish(struct editor *editor, enum port port, const struct plan *plan);
