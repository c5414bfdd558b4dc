/* The data blocks inside a DisplayID extension block. Offsets count from that block's start. */
#pragma once

#include "edid/blocks/finding.h"
#include "edid/blocks/tag.h"
#include "edid/modes/mode.h"

#define DISPLAYID_PRODUCT_TYPE 3 /* 0 in a section that continues another */
#define DISPLAYID_SECTIONS 4 /* how many follow */
#define DISPLAYID_HEAD 3 /* a data block's tag, revision and length */
#define DISPLAYID_FIRST 5
#define DISPLAYID_TIMING ((size_t)20) /* of type I or VII */

/* Tags of items. Those that end in 2 are DisplayID 2's. */
enum {
	DISPLAYID_PRODUCT = ITEM_DISPLAYID | 0x00,
	DISPLAYID_PARAMETERS = ITEM_DISPLAYID | 0x01,
	DISPLAYID_TIMINGS = ITEM_DISPLAYID | 0x03,
	DISPLAYID_CODES = ITEM_DISPLAYID | 0x06,
	DISPLAYID_DMT_MAP = ITEM_DISPLAYID | 0x07,
	DISPLAYID_VIC_MAP = ITEM_DISPLAYID | 0x08,
	DISPLAYID_RANGE = ITEM_DISPLAYID | 0x09,
	DISPLAYID_SERIAL = ITEM_DISPLAYID | 0x0a,
	DISPLAYID_INTERFACE = ITEM_DISPLAYID | 0x0f,
	DISPLAYID_TILE = ITEM_DISPLAYID | 0x12,
	DISPLAYID_PRODUCT2 = ITEM_DISPLAYID | 0x20,
	DISPLAYID_PARAMETERS2 = ITEM_DISPLAYID | 0x21,
	DISPLAYID_TIMINGS2 = ITEM_DISPLAYID | 0x22,
	DISPLAYID_CODES2 = ITEM_DISPLAYID | 0x23,
	DISPLAYID_FORMULAS2 = ITEM_DISPLAYID | 0x24,
	DISPLAYID_RANGE2 = ITEM_DISPLAYID | 0x25,
	DISPLAYID_INTERFACE2 = ITEM_DISPLAYID | 0x26,
	DISPLAYID_TILE2 = ITEM_DISPLAYID | 0x28,
	DISPLAYID_CONTAINER = ITEM_DISPLAYID | 0x29,
	DISPLAYID_ADAPTIVE_SYNC = ITEM_DISPLAYID | 0x2b,
	DISPLAYID_CARRIER = ITEM_DISPLAYID | 0x81, /* holds CTA data blocks */
};

/* Whether @item is a product or a tile block, of either version, and long enough for its fields. */
bool displayid_is_product(const struct item *item);
bool displayid_is_tile(const struct item *item);

/* Where the inner checksum stands, or 0 if @block is no sound DisplayID block. */
size_t displayid_end(const uint8_t *block);

/* The data block after the one at @after, or 0. Start with 0. */
size_t displayid_next(const uint8_t *block, size_t after);

/* @step_khz is the unit of the clock: 10 for a timing of type I, and 1 for type VII. */
void displayid_get_mode(const uint8_t *timing, uint32_t step_khz, struct mode *mode);

/* False if it cannot hold @mode. */
bool displayid_put_mode(uint8_t *timing, uint32_t step_khz, const struct mode *mode);

bool displayid_is_preferred(const uint8_t *timing);
void displayid_set_preferred(uint8_t *timing, bool preferred);

/* Inspects @block, which stands at @start. */
void displayid_inspect(const struct inspector *to, const uint8_t *block, size_t start);

bool displayid_sums(const uint8_t *block);
void displayid_seal(uint8_t *block);
