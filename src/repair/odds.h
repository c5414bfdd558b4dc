/* How likely each value is at each offset of a block, judged by the format and by donors. */
#pragma once

#include "repair/pool.h"

/* Stands for the number of extensions where the dump does not show it. */
#define ODDS_UNKNOWN SIZE_MAX

struct odds {
	float of[EDID_BLOCK][256];
	uint8_t best[EDID_BLOCK][2]; /* the two likeliest values */
};

/*
 * Fills @odds for @block. A byte's odds are meant to come from the bytes around it, and not from
 * its own value. @extensions is how many blocks the dump shows after a base block. @pool may be
 * NULL.
 */
void odds_find(struct odds *odds, const uint8_t *block, bool is_base, size_t extensions,
	       const struct pool *pool);

/* The probability of @value in one of the unit's own bytes: its serial, date or checksum. */
double odds_of_unit(enum unique_byte kind, uint8_t value);
