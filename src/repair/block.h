/* Works out what one damaged block held. */
#pragma once

#include "repair/odds.h"

#define BLOCK_MAX_STRAY 4

struct damaged_block {
	const uint8_t *bytes; /* BLOCK_MAX_STRAY more than a block can be read */
	size_t more; /* how many of those may have been pushed out of this block */
	bool is_base;
	size_t extensions; /* that seem to follow a base block, or ODDS_UNKNOWN */
	const uint8_t *base; /* of an extension: the base block, as repaired */
};

struct block_repair {
	uint8_t bytes[EDID_BLOCK]; /* the likeliest block, sealed */
	double confidence; /* its share of all that the block may have been */
	bool agreed; /* enough donors equal the surviving bytes, and all give these */
	bool sums; /* with its stored checksum */
	bool erased; /* a run of erased bytes was filled */
	bool own_in_doubt; /* the damage reaches the unit's serial, date or checksum */
	bool invented; /* bytes of the serial were never read, and nothing tells what they were */
	bool place_in_doubt; /* a byte of the serial is back, but may belong elsewhere in it */
	int32_t slip; /* -1 if a byte was dropped; else how many were added */
	size_t slip_at;
	uint8_t aligned[EDID_BLOCK]; /* the bytes as read, with the slip undone */
	bool lost[EDID_BLOCK];
	double suspicion[EDID_BLOCK]; /* the chance that a byte is wrong, as far as outcomes are
					 known */
};

/* Whether @block has bytes that look erased. */
bool block_has_erasure(const uint8_t *block, bool is_base);

/* False without memory. */
bool block_repair(const struct pool *pool, const struct damaged_block *damaged,
		  struct block_repair *repair);
