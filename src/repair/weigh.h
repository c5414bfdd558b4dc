/* Computes the probability of each possible original of one damaged block. */
#pragma once

#include "repair/odds.h"

#define WEIGH_MAX 64

/* One way in which a block may have been damaged, with its bytes put back in their places. */
struct damage_hypothesis {
	uint8_t bytes[EDID_BLOCK];
	bool lost[EDID_BLOCK]; /* erased or dropped: any value may have stood there */
	double prior;
	int32_t slip; /* -1 if a byte was dropped; else how many were added */
	size_t slip_at;
};

/* One possible original. Blocks that differ only in the unit's own bytes are one candidate. */
struct candidate {
	uint64_t key;
	/* The candidate's unnormalised probability, and the largest single contribution to it. */
	double mass, top;
	struct damage_hypothesis as; /* the likeliest hypothesis for it, with the repaired bytes */
	/* The part of @mass in which that one of the unit's own bytes is wrong. */
	double mends[EDID_BLOCK];
	uint8_t missing; /* what must be added to a byte of @as to make the checksum valid */
};

/* Zero-initialise before use. */
struct candidate_set {
	struct candidate candidates[WEIGH_MAX];
	size_t count;
	double total; /* the mass of all candidates, including those that are not listed */
};

/*
 * Adds to @set the originals that resemble @donor and could have turned into @damage. @weight is
 * the prior of such an original. Each of its bytes is the donor's, or with the probability
 * @variation is drawn from @odds. Without a donor, @variation must be 1. @marks is from
 * unique_mark().
 */
void weigh(struct candidate_set *set, const struct damage_hypothesis *damage,
	   const struct odds *odds, const uint8_t *marks, const struct pooled *donor,
	   double variation, double weight);
