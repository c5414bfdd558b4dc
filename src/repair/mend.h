/* Brings a damaged EDID back, and says how far that is proven. */
#pragma once

#include "repair/result.h"

#define MEND_NEAREST 3

struct nearest {
	const struct donor *donor;
	size_t distance;
};

/*
 * @spare bytes follow the EDID in @damaged->bytes. STATUS_INVALID if the bytes are nothing like an
 * EDID; an unproven result is STATUS_OK. For one thread at a time.
 */
enum status mend_edid(struct mend *mend, const struct pool *pool, const struct edid *damaged,
		      size_t spare, struct error *err);

/* Where the damaged block at @start turns to FFh for good, or SIZE_MAX. */
size_t mend_faded_from(const struct edid *edid, size_t start);

/* The donors that are nearest to @guess, with their distance from @damaged. Returns how many. */
size_t mend_nearest(const struct pool *pool, const struct edid *guess, const struct edid *damaged,
		    struct nearest nearest[MEND_NEAREST]);
