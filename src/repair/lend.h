/* A donor as an EDID of its own. */
#pragma once

#include "repair/pool.h"

/* The donor's blocks as the pool has them, with serials, dates and checksums at zero. */
void lend_blocks(const struct pool *pool, const struct donor *donor, struct edid *edid);

/* The same with well-formed placeholders for serials and dates, and with all checksums. */
void lend_edid(const struct pool *pool, const struct donor *donor, struct edid *edid);
