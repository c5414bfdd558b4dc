/* Mends what can be worked out from the rest: header, version, count, block map and checksums. */
#pragma once

#include "edid/edid.h"

/*
 * @spare bytes follow the EDID in @edid->bytes, and may be extensions that its count leaves out.
 * Blocks that are counted but not at hand stay counted, unless the count is the damaged byte, or
 * the base block is sound and @whole says that this is all there ever was. Bytes that are nothing
 * like an EDID are not made into one, and a block that is shifted or garbled is not sealed.
 */
enum status reseal_edid(struct edid *edid, size_t spare, bool whole, struct error *err);

/* Sets the last byte, which a dump lacked. Refuses if another byte seems to be the lost one. */
enum status reseal_add_checksum(struct edid *edid, struct error *err);

/* Makes each block map list the blocks after it. Seals nothing. */
void reseal_block_maps(struct edid *edid);
