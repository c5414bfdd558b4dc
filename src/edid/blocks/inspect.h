/* What is wrong with an EDID: its blocks and checksums, and the structure inside them. */
#pragma once

#include "edid/blocks/finding.h"

/* Reports each finding, in the order of the blocks. */
void edid_inspect(const struct edid *edid, const struct inspector *to);

/* STATUS_INVALID with the first finding that is more than a warning, or STATUS_OK. */
enum status edid_validate(const struct edid *edid, struct error *err);

/* Whether the EDID is invalid because of the bytes that it has, and not for missing blocks. */
bool edid_is_damaged(const struct edid *edid);

/*
 * Whether the structure of the block at @start shows more harm than a wrong byte or two: bytes that
 * have shifted, or parts that no longer fit together. If so, @why tells the first sign.
 */
bool edid_is_garbled(const uint8_t *bytes, size_t start, struct finding *why);
