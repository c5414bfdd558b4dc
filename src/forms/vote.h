/* Several bad reads of one monitor vote on each byte. */
#pragma once

#include "forms/ballot.h"

#define VOTE_MAX 256

struct vote {
	size_t reads; /* 0 if there was no vote */
	size_t disputed, tied; /* bytes on which the reads differ, and those with no majority */
	size_t left_out; /* reads that were excluded from their first garbled block on */
	/* A read with another serial or date lost; it may be another unit's. */
	bool outvoted_identity;
	bool sums; /* each block of the result has a valid checksum */
	bool by_chance; /* a block's checksum is valid, but depends on how a tie was broken */
};

/*
 * Elects @result from the @ballots. False unless two or more reads have a bad checksum, and all may
 * come from one unit.
 */
bool vote_take(const struct ballot *ballots, size_t count, struct edid *result, struct vote *vote);
