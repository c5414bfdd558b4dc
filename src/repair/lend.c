/*
 * Turns a donor back into an EDID by copying its blocks from the pool. The pool holds no serials,
 * dates or checksums, so lend_edid() fills the bytes that unique_mark() names with placeholders
 * that the standards allow, and then computes the checksums.
 */
#include "repair/lend.h"

#include "edid/blocks/descriptor.h"
#include "edid/blocks/displayid.h"

#include <string.h>

/* The first years that EDID 1.4 and DisplayID 2 allow, as they are stored. */
#define BASE_YEAR (2006 - 1990)
#define DISPLAYID_YEAR (2015 - 2000)

void lend_blocks(const struct pool *pool, const struct donor *donor, struct edid *edid)
{
	edid->size = 0;
	edid->out_of_reach = false;
	for (size_t n = 0; n < POOL_MAX_BLOCKS && donor->blocks[n] != POOL_NONE; n++) {
		memcpy(edid->bytes + edid->size, pool->blocks[donor->blocks[n]].bytes, EDID_BLOCK);
		edid->size += EDID_BLOCK;
	}
}

static void fill_block(uint8_t *block, bool is_base)
{
	uint8_t marks[EDID_BLOCK];

	unique_mark(block, is_base, marks);
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		if (marks[i] == UNIQUE_YEAR)
			block[i] = is_base ? BASE_YEAR : DISPLAYID_YEAR;
		if (marks[i] == UNIQUE_TEXT)
			block[i] = '0';
	}
	for (size_t at = 0; (at = descriptor_next(block, is_base, at));)
		if (marks[at + DESCRIPTOR_TEXT] == UNIQUE_TEXT)
			descriptor_put_text(block + at, DESCRIPTOR_SERIAL, "0");
	/* A tile's serial must not be zero. */
	for (size_t at = 0; displayid_end(block) && (at = displayid_next(block, at));) {
		const struct item item = { ITEM_DISPLAYID | block[at], at,
					   DISPLAYID_HEAD + (size_t)block[at + 2], 0 };
		const uint8_t *serial = memchr(marks + at, UNIQUE_NUMBER, EDID_BLOCK - at);

		if (displayid_is_tile(&item) && serial)
			block[serial - marks] = 1;
	}
	displayid_seal(block);
	edid_block_seal(block);
}

void lend_edid(const struct pool *pool, const struct donor *donor, struct edid *edid)
{
	lend_blocks(pool, donor, edid);
	for (size_t at = 0; at < edid->size; at += EDID_BLOCK)
		fill_block(edid->bytes + at, !at);
}
