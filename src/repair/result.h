/* A repaired EDID, and what each of its blocks rests on. */
#pragma once

#include "repair/block.h"

enum repair_basis {
	BASIS_INTACT,
	BASIS_CHECKSUM, /* the stored one comes out right, and no rival does as well */
	BASIS_DONOR, /* all but the unit's own bytes equals a donor */
	BASIS_AGREEMENT, /* it was missing; the donors that match the rest agree on it */
	BASIS_NONE,
};

struct mend {
	struct edid edid; /* the result, or the best guess */
	bool proven, usable; /* only a valid EDID that is not garbled is usable */
	size_t lacks; /* the offset of a counted block that no dump or donor has, or 0 */
	const struct donor *equal_donor; /* equal but for the unit's own bytes, or NULL */
	struct mended {
		enum repair_basis basis;
		bool missing;
		struct block_repair repair; /* zero for a block that needed none */
	} blocks[EDID_MAX_SIZE / EDID_BLOCK];
};

/* guess.c: makes a result that is not proven safe to try on a screen. */

/* Corrects the guessed blocks of @mend. False if one of them keeps a flaw. */
bool guess_make_safe(struct mend *mend, const struct pool *pool);
