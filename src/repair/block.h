/* Works out what one damaged block held. */
#pragma once

#include "repair/pool.h"

struct patient {
	const uint8_t *bytes; /* one more than a block can be read */
	bool has_next; /* and that one is real */
	bool is_base;
	size_t extensions; /* that seem to follow a base block */
	const uint8_t *base; /* of an extension: the base block, as repaired */
};

struct diagnosis {
	uint8_t bytes[EDID_BLOCK]; /* the likeliest block, sealed */
	double confidence; /* its share of all that the block may have been */
	bool sums; /* with its stored checksum */
	bool erased; /* a run of erased bytes was filled */
	bool own_in_doubt; /* the damage reaches the unit's serial, date or checksum */
	int32_t slip; /* -1 if a byte was dropped, 1 if one was added */
	bool lost[EDID_BLOCK];
	double suspicion[EDID_BLOCK]; /* the chance that a byte is wrong, as far as outcomes are
					 known */
};

/* Whether @block has bytes that look erased. */
bool block_has_erasure(const uint8_t *block, bool is_base);

/* False without memory. */
bool block_diagnose(const struct pool *pool, const struct patient *patient,
		    struct diagnosis *diagnosis);
