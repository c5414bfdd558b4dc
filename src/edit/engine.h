/* The one call that edits an EDID. It keeps no state, so threads may use it side by side. */
#pragma once

#include "edit/operations.h"

struct edit_job {
	const struct operation *operations;
	size_t count;
	bool grow; /* extension blocks may be added */
	size_t fit; /* the most bytes of the result, with room freed where that loses nothing; or 0
		     */
	uint32_t year; /* of a new EDID */
	/* Told of what the user did not ask for and should know. May be NULL. */
	void (*note)(void *context, const char *text);
	void *context;
};

/*
 * Settles the port, applies the operations, and holds each result against what Linux reads. Their
 * order counts only where they change the same thing. An @edid of size 0 is built from nothing.
 * After a failure @edid is unchanged.
 */
enum status edit_run(const struct edit_job *job, struct edid *edid, struct error *err);
