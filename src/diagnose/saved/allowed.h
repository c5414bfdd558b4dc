/* The allow-list of the bytes of an EDID that judging needs. */
#pragma once

#include "edid/edid.h"

/*
 * Turns all other bytes into zero or X. Every item keeps its place and size, and each checksum
 * stays as right or as wrong as it was. @serials, which ends with NULL, has the texts that must
 * not be left in the monitor's name.
 */
void allowed_keep_only(struct edid *edid, const char *const *serials);
