/* Several bad reads of one monitor vote on each byte. */
#pragma once

#include "edid/edid.h"

#define VOTE_MOST 256

struct ballot {
	const uint8_t *bytes;
	size_t size, copies; /* whole blocks; how often just these bytes were read */
};

struct vote {
	size_t reads; /* 0 if there was no vote */
	size_t disputed, tied; /* bytes on which the reads differ, and those with no majority */
	bool sums; /* each block of the result has its stored checksum */
	bool by_chance; /* a block has it only by the way that a tie was broken */
};

/* False unless two or more of the reads are bad, and all may be of one unit. */
bool vote_take(const struct ballot *ballots, size_t count, struct edid *result, struct vote *vote);
