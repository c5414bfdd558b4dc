/* The structure of an EDID: blocks, their count and their checksums. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

#define EDID_BLOCK ((size_t)128)
#define EDID_MAX_SIZE (256 * EDID_BLOCK)
/* Real monitors have up to five. */
#define EDID_PLAUSIBLE_EXTENSIONS 7

/* Offsets in the base block. Every block ends in a checksum. */
enum {
	EDID_MAKER = 0x08,
	EDID_PRODUCT = 0x0a,
	EDID_SERIAL = 0x0c,
	EDID_WEEK = 0x10,
	EDID_YEAR = 0x11,
	EDID_VERSION = 0x12,
	EDID_REVISION = 0x13,
	EDID_INPUT = 0x14,
	EDID_WIDTH_CM = 0x15,
	EDID_HEIGHT_CM = 0x16,
	EDID_FEATURES = 0x18,
	EDID_ESTABLISHED = 0x23,
	EDID_STANDARD = 0x26,
	EDID_DESCRIPTORS = 0x36,
	EDID_EXTENSIONS = 0x7e,
	EDID_CHECKSUM = 0x7f,
	EDID_COUNT_OVERRIDE = 0x86,
};

enum {
	EDID_TAG_CTA = 0x02,
	EDID_TAG_VTB = 0x10,
	EDID_TAG_DISPLAYID = 0x70,
	EDID_TAG_BLOCK_MAP = 0xf0,
};

/* Whole blocks, at least one, which need not be a valid EDID. */
struct edid {
	size_t size;
	bool out_of_reach; /* the chip may hold more blocks, which could not be read from here */
	uint8_t bytes[EDID_MAX_SIZE];
};

extern const uint8_t edid_header[8];

void edid_copy(struct edid *to, const struct edid *from);
void edid_set(struct edid *edid, const uint8_t *bytes, size_t size);
bool edid_has_header(const uint8_t *block);

/* Little-endian numbers of @size bytes. */
uint32_t edid_number(const uint8_t *at, size_t size);
void edid_put_number(uint8_t *at, size_t size, uint32_t value);

/* The byte that makes @size @bytes sum to zero. */
uint8_t edid_checksum(const uint8_t *bytes, size_t size);
/* A block "sums" if its checksum is valid. To "seal" it is to store the valid checksum. */
bool edid_block_sums(const uint8_t *block);
void edid_block_seal(uint8_t *block);

bool edid_is_uniform(const uint8_t *bytes, size_t size);

/* All FFh or all 00h. */
bool edid_is_blank(const uint8_t *bytes, size_t size);

/* Whether @bytes repeat every @period bytes, as those of a chip that wraps around do. */
bool edid_repeats_every(const uint8_t *bytes, size_t size, size_t period);

/*
 * The smallest chip size of at least @min that would read as @bytes by wrapping around. @size if
 * there is none.
 */
size_t edid_period(const uint8_t *bytes, size_t size, size_t min);

/* Whether the block at @at equals one within the first @among bytes. */
bool edid_is_repeat(const uint8_t *bytes, size_t at, size_t among);

/* Whether the first extension @cta starts with an HF-EEODB, which has the count of extensions. */
bool edid_counts_blocks(const uint8_t *cta);

/* The offset of the byte that counts the extensions: 126, or 134 with an HF-EEODB. */
size_t edid_count_offset(const uint8_t *bytes, size_t size);

/* The size that the EDID claims, as far as the @size bytes at hand tell. */
size_t edid_declared_size(const uint8_t *bytes, size_t size);

/* The size that byte 126 alone gives, as readers that know no HF-EEODB take it. */
static inline size_t edid_size_by_base(const uint8_t *base)
{
	return (base[EDID_EXTENSIONS] + 1U) * EDID_BLOCK;
}

/* How many of the declared bytes are out of reach. */
size_t edid_unknown_size(const struct edid *edid);

/* The offset of the first extension block with @tag, or 0. */
size_t edid_find_block(const struct edid *edid, uint8_t tag);

/* The name of an extension block's tag, or NULL for an unknown one. */
const char *edid_tag_name(uint8_t tag);
