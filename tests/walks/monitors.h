/* Random EDIDs and edits. */
#pragma once

#include "edit/engine.h"

#define MONITORS_MAX_OPERATIONS 3

/* One to three operations, and what came of them. */
struct random_edit {
	struct operation operations[MONITORS_MAX_OPERATIONS];
	struct edit_job job;
	char notes[8192];
	struct error err;
};

/* Takes a file of hex digits as one more EDID to start from. False if it cannot be read. */
bool monitors_add_sample(const char *path);

/* A sample with a few blocks dropped or bytes changed, or a new EDID. Its checksums are right. */
void monitors_draw(struct edid *edid);

const char *monitors_draw_mode(void);

/* Draws @edit and tries it on @edid. */
enum status monitors_edit(struct edid *edid, struct random_edit *edit);
