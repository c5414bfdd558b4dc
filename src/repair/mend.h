/* Brings a damaged EDID back, and says how far that is proven. */
#pragma once

#include "repair/block.h"

#define MEND_NEAREST 3

enum evidence {
	EVIDENCE_INTACT,
	EVIDENCE_CHECKSUM, /* the stored one comes out right, and no rival does as well */
	EVIDENCE_DONOR, /* all but the unit's own bytes equals a donor */
	EVIDENCE_AGREEMENT, /* it was missing; the donors that match the rest agree on it */
	EVIDENCE_NONE,
};

struct mend {
	struct edid edid; /* the result, or the best guess */
	bool proven, usable; /* a guess that is still garbled is of no use */
	size_t lacks; /* the offset of a counted block that no dump or donor has, or 0 */
	const struct donor *twin; /* equal but for the unit's own bytes, or NULL */
	struct mended {
		enum evidence evidence;
		bool missing;
		struct diagnosis diagnosis; /* zero for a block that needed none */
	} blocks[EDID_MAX_SIZE / EDID_BLOCK];
};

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
