/* Random EDIDs and edits. */
#pragma once

#include "edit/engine.h"

#include <stdio.h>

#define MONITORS_VALUE_SIZE 48

/* Takes a file of hex digits as one more EDID to start from. False if it cannot be read. */
bool monitors_add_sample(const char *path);

/* A sample with a few blocks dropped or bytes changed, or a new EDID. Its checksums are right. */
void monitors_draw(struct edid *edid);

void monitors_draw_mode(char text[MONITORS_VALUE_SIZE]);

/* Tries one to three operations at once. Tells @log, if there is one, of all that comes of them. */
enum status monitors_edit(struct edid *edid, FILE *log);
