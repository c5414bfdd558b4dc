/* Marks of chips that refused a write, so that diagnose does not offer that write again. */
#pragma once

#include "edid/edid.h"

/* Marks the chip on a connector, such as card0-DP-1, until the next boot. Only root can. */
void refused_note(const char *connector_full, const struct edid *chip_bytes);

/* Whether the chip on that connector refused a write, and still has the same first block. */
bool refused_before(const char *connector_full, const struct edid *chip_bytes);

/* Removes the mark. */
void refused_forget(const char *connector_full);
