/* New extension blocks. The caller sees to the count of extensions, and to block maps. */
#pragma once

#include "edid/edid.h"

/* Inserts a block at @at that is empty but for its tag. */
void extension_insert(struct edid *edid, size_t at, uint8_t tag);

/* Each adds a block with what its standard requires of it. */
void extension_add_cta(struct edid *edid);
void extension_add_displayid(struct edid *edid);
