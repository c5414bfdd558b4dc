/* Donors in memory. Each block is held once, without its unit's serials and date. */
#pragma once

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
	char *source; /* where the first was found */
};

struct pool_index {
	uint32_t *slots;
	size_t size;
};

/* Start at zero. */
struct pool {
	struct pooled *blocks;
	struct donor *donors;
	size_t block_count, donor_count, units;
	struct pool_index block_index, donor_index;
	uint64_t packs[16]; /* a mark of each pack that has been added */
	size_t pack_count;

	/* Set @damaged before adding, and the base block of its own earlier dump is kept whole. */
	const struct edid *damaged;
	uint8_t own[EDID_BLOCK];
	uint32_t own_count; /* above 1, different units share that serial */
};

/* Adds the sound blocks that @bytes start with. False without memory. *@donor may be POOL_NONE. */
bool pool_add(struct pool *pool, const uint8_t *bytes, size_t size, const char *source,
	      uint32_t *donor);

/* The steps of that. Each gives the entry's number, or POOL_NONE without memory. */
uint32_t pool_add_block(struct pool *pool, const uint8_t *block, bool is_base);
uint32_t pool_add_donor(struct pool *pool, const struct donor *new, const char *source);

/* Counts one unit more or fewer of @donor. One with none is not used. */
void pool_count(struct pool *pool, uint32_t donor, bool more);

/* The block that equals @block but for its unit's bytes, or POOL_NONE. */
uint32_t pool_find(const struct pool *pool, const uint8_t *block, bool is_base);

/* Whether @donor is whole, and has each of @count @blocks that is not POOL_NONE, and no more. */
bool pool_matches(const struct donor *donor, const uint32_t *blocks, size_t count);

/* How many bytes differ, apart from the unit's. */
uint32_t pool_distance(const struct pooled *pooled, const uint8_t *block);

/* The same, leaving out the bytes that are @lost. */
uint32_t pool_distance_of_rest(const struct pooled *pooled, const uint8_t *block, const bool *lost);

void pool_free(struct pool *pool);
