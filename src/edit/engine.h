/* The one call that edits an EDID. It keeps no state, so threads may use it side by side. */
#pragma once

#include "edit/operations.h"

struct edit_job {
	const struct operation *operations;
	size_t count;
	bool grow; /* extension blocks may be added */
	size_t fit; /* the size limit, to be met by freeing room without loss; or 0 for none */
	uint32_t year; /* of a new EDID */
	/* Called with notes on side effects that the user should know of. May be NULL. */
	void (*note)(void *context, const char *text);
	void *context;
};

/*
 * Settles the port, applies the operations, and checks each result against what Linux would read.
 * The order of two operations matters only if they change the same thing. An @edid of size 0 is
 * built from nothing. After a failure @edid is unchanged.
 */
enum status edit_run(const struct edit_job *job, struct edid *edid, struct error *err);
