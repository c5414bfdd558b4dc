/* Repairs a damaged EDID, and says whether the result is proven. */
#pragma once

#include "repair/result.h"

#define MEND_NEAREST 3

struct nearest {
	const struct donor *donor;
	size_t distance;
};

/*
 * Repairs @damaged into @mend. @spare more bytes of the dump follow the EDID in @damaged->bytes.
 * STATUS_INVALID if the bytes are nothing like an EDID; an unproven result is STATUS_OK. Not
 * thread-safe.
 */
enum status mend_edid(struct mend *mend, const struct pool *pool, const struct edid *damaged,
		      size_t spare, struct error *err);

/*
 * If the block at @start has a bad checksum and ends in two or more bytes of FFh, the offset at
 * which that run starts. Otherwise SIZE_MAX.
 */
size_t mend_faded_from(const struct edid *edid, size_t start);

/* The donors that are nearest to @guess, with their distance from @damaged. Returns how many. */
size_t mend_nearest(const struct pool *pool, const struct edid *guess, const struct edid *damaged,
		    struct nearest nearest[MEND_NEAREST]);
