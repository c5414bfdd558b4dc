/* A repaired EDID, and the evidence for each of its blocks. */
#pragma once

#include "repair/block.h"

enum repair_basis {
	BASIS_INTACT,
	BASIS_CHECKSUM, /* it matches the stored checksum, and no rival is nearly as likely */
	BASIS_DONOR, /* it equals a donor's block, apart from the unit's own bytes */
	BASIS_AGREEMENT, /* it was missing; the donors that match the rest agree on it */
	BASIS_NONE,
};

struct mend {
	struct edid edid; /* the result, or the best guess */
	bool proven, usable; /* only a valid EDID that is not garbled is usable */
	size_t lacks; /* the offset of a declared block that neither dump nor donor has, or 0 */
	const struct donor *equal_donor; /* equal but for the unit's own bytes, or NULL */
	struct mended {
		enum repair_basis basis;
		bool missing;
		struct block_repair repair; /* all zero for a block that needed no repair */
	} blocks[EDID_MAX_SIZE / EDID_BLOCK];
};

/* guess.c: makes a result that is not proven safe to try on a screen. */

/* Corrects the guessed blocks of @mend. False if one of them still has a flaw. */
bool guess_make_safe(struct mend *mend, const struct pool *pool);
