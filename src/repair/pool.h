/*
 * Donors in memory: the EDIDs of other monitors. A "unit" is one physical monitor, and its "own
 * bytes" are its serials, date and checksums. Each block is held once, with those bytes at zero.
 */
#pragma once

#include "base/sha256.h"
#include "edid/blocks/unique.h"

#define POOL_MAX_BLOCKS (EDID_PLAUSIBLE_EXTENSIONS + 1)
#define POOL_NONE UINT32_MAX

struct pooled {
	uint8_t bytes[EDID_BLOCK], marks[EDID_BLOCK];
	uint32_t units;
	bool is_base;
};

/* All the units that are equal but for their serials and dates. */
struct donor {
	uint32_t blocks[POOL_MAX_BLOCKS]; /* POOL_NONE from the first that is missing or damaged */
	uint32_t units;
	bool whole;
	char *source; /* the file in which its first unit was found */
};

struct pool_index {
	uint32_t *slots;
	size_t size;
};

/* Zero-initialise before use. */
struct pool {
	struct pooled *blocks;
	struct donor *donors;
	size_t block_count, donor_count, units;
	struct pool_index block_index, donor_index;
	char (*packs)[SHA256_HEX_SIZE]; /* the digest of each pack that has been added */
	size_t pack_count;

	/*
	 * If @damaged is set before donors are added, an earlier dump of that same unit is
	 * recognised by its serial. Its base block is kept in @own, with the serial and date.
	 */
	const struct edid *damaged;
	uint8_t own[EDID_BLOCK];
	uint32_t own_count; /* above 1, different units share that serial */
};

/*
 * Adds the EDID in @bytes, up to its first damaged block, and sets *@donor to its number, or to
 * POOL_NONE if the base block is damaged. False without memory.
 */
bool pool_add(struct pool *pool, const uint8_t *bytes, size_t size, const char *source,
	      uint32_t *donor);

/* The two steps of pool_add(). Each returns the entry's number, or POOL_NONE without memory. */
uint32_t pool_add_block(struct pool *pool, const uint8_t *block, bool is_base);
uint32_t pool_add_donor(struct pool *pool, const struct donor *new, const char *source);

/* Adds one unit to @donor, or takes one away. A donor with no units is ignored. */
void pool_count(struct pool *pool, uint32_t donor, bool more);

/* The number of the block that equals @block apart from the unit's own bytes, or POOL_NONE. */
uint32_t pool_find(const struct pool *pool, const uint8_t *block, bool is_base);

/*
 * Whether @donor is complete, and consists of exactly the @count @blocks. An entry of POOL_NONE
 * matches any block.
 */
bool pool_matches(const struct donor *donor, const uint32_t *blocks, size_t count);

/* How many bytes differ, apart from the unit's own. */
uint32_t pool_distance(const struct pooled *pooled, const uint8_t *block);

/* Like pool_distance(), but also ignores the bytes that are marked in @lost. */
uint32_t pool_distance_of_rest(const struct pooled *pooled, const uint8_t *block, const bool *lost);

void pool_free(struct pool *pool);
