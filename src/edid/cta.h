/* The data blocks of a CTA-861 extension block. Offsets count from that block's start. */
#pragma once

#include "edid/finding.h"

enum {
	CTA_REVISION = 1,
	CTA_DESCRIPTORS = 2, /* has the offset at which they start */
	CTA_FLAGS = 3,
	CTA_FIRST = 4,
};

/* The whole size of the data block at @data. */
static inline size_t cta_size(const uint8_t *data)
{
	return 1 + (data[0] & 31U);
}

/* The data block after the one at @after, or 0. Start with 0. One that overruns ends the walk. */
size_t cta_next(const uint8_t *block, size_t after);

/* Inspects the block at @start of @bytes. */
void cta_inspect(const struct inspector *to, const uint8_t *bytes, size_t start);
