/* An EDID from nothing. */
#pragma once

#include "edit/operation.h"

/* What the operations will ask for, which decides the version and the blocks. */
struct plan {
	enum port port;
	const struct request *first; /* NULL if none adds a mode */
	uint32_t fastest_khz;
	bool has_cta; /* VICs, audio or HDR */
	bool has_hdmi, has_vrr, has_420, prefers;
};

struct plan create_plan(const struct operation *operations, size_t count);

/* Opens an sRGB display of @year that prefers the first mode. */
enum status create_begin(struct editor *editor, const struct plan *plan, uint32_t year);

/* Adds what the standards require of all that has been added since, and the link that it needs. */
enum status create_finish(struct editor *editor, const struct plan *plan);
