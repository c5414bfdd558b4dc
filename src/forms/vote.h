/* Several bad reads of one monitor vote on each byte. */
#pragma once

#include "forms/ballot.h"

#define VOTE_MAX 256

struct vote {
	size_t reads; /* 0 if there was no vote */
	size_t disputed, tied; /* bytes on which the reads differ, and those with no majority */
	size_t left_out; /* reads that had no vote from a garbled block on */
	bool outvoted_identity; /* a read with another serial or date, perhaps another unit's */
	bool sums; /* each block of the result has its stored checksum */
	bool by_chance; /* a block has it only by the way that a tie was broken */
};

/* False unless two or more of the reads are bad, and all may be of one unit. */
bool vote_take(const struct ballot *ballots, size_t count, struct edid *result, struct vote *vote);
