/* A repaired EDID, and the evidence for each of its blocks. */
#pragma once

#include "repair/block.h"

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
