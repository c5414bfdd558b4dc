/* Takes serial numbers and names out of evidence, so that it can be shown to anyone. */
#pragma once

#include "diagnose/evidence.h"
#include "edid/edid.h"

/* The findings stay the same. @names, which ends with NULL, has the host's and the users'. */
void anonymous_make(struct evidence *all, const char *const *names);

/* allowed.c: the allow-list of the bytes of an EDID that judging needs. */

/*
 * Turns all other bytes into zero or X. Every item keeps its place and size, and each checksum
 * stays as right or as wrong as it was. @serials, which ends with NULL, has the texts that must
 * not be left in the monitor's name.
 */
void allowed_keep_only(struct edid *edid, const char *const *serials);
