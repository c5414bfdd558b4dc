/* A donor as an EDID of its own. */
#pragma once

#include "repair/pool.h"

/* The donor's blocks as the pool has them, with serials, dates and checksums at zero. */
void lend_blocks(const struct pool *pool, const struct donor *donor, struct edid *edid);

/* Like lend_blocks(), but with well-formed placeholder serials and dates, and valid checksums. */
void lend_edid(const struct pool *pool, const struct donor *donor, struct edid *edid);
