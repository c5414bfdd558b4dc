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

/* Starts a new EDID in @editor: an sRGB display made in @year, which prefers the first mode. */
enum status create_begin(struct editor *editor, const struct plan *plan, uint32_t year);

/*
 * Finishes the EDID after the operations: adds what the standards require for its contents, and
 * states the HDMI link rate that its modes need.
 */
enum status create_finish(struct editor *editor, const struct plan *plan);
