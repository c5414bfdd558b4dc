/* How likely each value is at each place of a block, by the format and by other EDIDs. */
#pragma once

#include "repair/pool.h"

/* As a count of extensions: the dump does not show it. */
#define ODDS_UNKNOWN SIZE_MAX

struct odds {
	float of[EDID_BLOCK][256];
	uint8_t best[EDID_BLOCK][2]; /* the two likeliest values */
};

/*
 * Each byte is judged by its surroundings and never by itself. @extensions is how many follow a
 * base block, as far as can be seen. @pool may be NULL.
 */
void odds_find(struct odds *odds, const uint8_t *block, bool is_base, size_t extensions,
	       const struct pool *pool);

/* The chance of @value in a byte of the unit's own. */
double odds_of_unit(enum unique_byte kind, uint8_t value);
