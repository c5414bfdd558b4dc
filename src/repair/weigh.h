/* Weighs all that one damaged block may have been. */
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

/* One outcome, whatever the unit's own bytes were. */
struct candidate {
	uint64_t key;
	double mass, top;
	struct damage_hypothesis as; /* with the bytes of the likeliest way to it */
	double mends[EDID_BLOCK]; /* the mass in which only that byte of the unit's is wrong */
	uint8_t missing; /* what its sum lacks */
};

/* Start at zero. */
struct candidate_set {
	struct candidate candidates[WEIGH_MAX];
	size_t count;
	double total; /* with all the outcomes that are not listed */
};

/*
 * Adds the ways in which @damage came from a block like @donor, whose prior is @weight. Each byte
 * of that block departs from the donor's with the chance @variation, and then follows @odds. With
 * no donor, the variation is 1.
 */
void weigh(struct candidate_set *set, const struct damage_hypothesis *damage,
	   const struct odds *odds, const uint8_t *marks, const struct pooled *donor,
	   double variation, double weight);
