/* Mends what can be worked out from the rest: header, version, count, block map and checksums. */
#pragma once

#include "edid/edid.h"

/*
 * @spare bytes follow the EDID in @edid->bytes, and may be extensions that its count leaves out.
 * Declared blocks that are absent stay declared, unless the count is the damaged byte, or the base
 * block is valid and @whole says that the dump is complete. STATUS_INVALID for bytes that are
 * nothing like an EDID, and for a block that is shifted or garbled.
 */
enum status reseal_edid(struct edid *edid, size_t spare, bool whole, struct error *err);

/* Sets the last byte, which a dump lacked. Refuses if another byte seems to be the lost one. */
enum status reseal_add_checksum(struct edid *edid, struct error *err);

/* Makes each block map list the blocks after it. Updates no checksum. */
void reseal_block_maps(struct edid *edid);
