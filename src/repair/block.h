/* Works out what one damaged block held. */
#pragma once

#include "repair/odds.h"

#define BLOCK_MAX_STRAY 4

struct damaged_block {
	const uint8_t *bytes; /* the block as read, and BLOCK_MAX_STRAY readable bytes after it */
	size_t more; /* how many of these extra bytes may belong to this block */
	bool is_base;
	size_t extensions; /* how many seem to follow a base block, or ODDS_UNKNOWN */
	const uint8_t *base; /* for an extension, the repaired base block; else NULL */
};

struct block_repair {
	uint8_t bytes[EDID_BLOCK]; /* the likeliest original, with valid checksums */
	double confidence; /* the probability that @bytes is the original */
	bool agreed; /* enough donors match the surviving bytes, and all agree on the rest */
	bool sums; /* the result matches the checksum that was stored */
	bool erased; /* a run of erased bytes was filled */
	bool own_in_doubt; /* the damage reaches the unit's serial, date or checksum */
	bool invented; /* bytes of the serial were never read, and nothing tells what they were */
	bool place_in_doubt; /* a dropped serial byte was restored, but its offset is uncertain */
	int32_t slip; /* -1 if a byte was dropped; else how many were added */
	size_t slip_at;
	uint8_t aligned[EDID_BLOCK]; /* the bytes as read, with the slip undone */
	bool lost[EDID_BLOCK];
	/* The probability that each byte was read wrong, summed over the listed candidates. */
	double suspicion[EDID_BLOCK];
};

/* Whether @block has bytes that look erased. */
bool block_has_erasure(const uint8_t *block, bool is_base);

/* False without memory. */
bool block_repair(const struct pool *pool, const struct damaged_block *damaged,
		  struct block_repair *repair);
