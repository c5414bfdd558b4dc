/* The data blocks inside a DisplayID extension block. Offsets count from that block's start. */
#pragma once

#include "edid/finding.h"

#define DISPLAYID_HEAD 3 /* a data block's tag, revision and length */
#define DISPLAYID_SERIAL 0x0a
#define DISPLAYID_NAME 12 /* where a product block's payload has its name, after the length */

static inline bool displayid_is_product(uint8_t tag)
{
	return tag == 0x00 || tag == 0x20;
}

static inline bool displayid_is_tile(uint8_t tag)
{
	return tag == 0x12 || tag == 0x28;
}

/* Where the inner checksum stands, or 0 if @block is no sound DisplayID block. */
size_t displayid_end(const uint8_t *block);

/* The data block after the one at @after, or 0. Start with 0. */
size_t displayid_next(const uint8_t *block, size_t after);

/* The first serial text, or else product name, in the @size @bytes of a whole EDID; or NULL. */
const uint8_t *displayid_find_text(const uint8_t *bytes, size_t size, bool serial, size_t *length);

/* Inspects @block, which stands at @start. */
void displayid_inspect(const struct inspector *to, const uint8_t *block, size_t start);

bool displayid_sums(const uint8_t *block);
void displayid_seal(uint8_t *block);

/*
 * Replaces the payload of the data block at @at, from byte @from on, with @text, and moves the
 * blocks after it. False, with nothing changed, if there is no room.
 */
bool displayid_set_text(uint8_t *block, size_t at, size_t from, const char *text, size_t length);
