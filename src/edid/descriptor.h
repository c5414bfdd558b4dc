/* The 18-byte descriptors of the base block and of CTA-861 blocks. */
#pragma once

#include "edid/finding.h"

#define DESCRIPTOR_SIZE ((size_t)18)
#define DESCRIPTOR_TEXT 5 /* where a text starts */
#define DESCRIPTOR_TEXT_MAX ((size_t)13)

enum {
	DESCRIPTOR_DUMMY = 0x10,
	DESCRIPTOR_ESTABLISHED = 0xf7,
	DESCRIPTOR_STANDARD = 0xfa,
	DESCRIPTOR_NAME = 0xfc,
	DESCRIPTOR_RANGE = 0xfd,
	DESCRIPTOR_STRING = 0xfe,
	DESCRIPTOR_SERIAL = 0xff,
	DESCRIPTOR_TIMING = 0x100, /* a detailed timing, which has no tag */
};

/* The offset of the first descriptor after offset @after, or 0. Start with 0. */
size_t descriptor_next(const struct edid *edid, size_t after);

/* The same, for descriptors with @tag alone. */
size_t descriptor_find(const struct edid *edid, size_t after, unsigned int tag);

unsigned int descriptor_tag(const uint8_t *descriptor);

/* Reports the first thing that is wrong with the descriptor at @at of @bytes. */
void descriptor_inspect(const struct inspector *to, const uint8_t *bytes, size_t at);
