/* One read in a vote, and what explains its differences from the elected block. */
#pragma once

#include "edid/edid.h"

struct ballot {
	const uint8_t *bytes;
	size_t size, copies; /* @size is whole blocks; @copies counts the identical reads */
};

enum ballot_kind {
	BALLOT_NOISY, /* equal, or with a few wrong bytes */
	BALLOT_DOUBTFUL, /* noise explains it, but so might another unit of the model */
	BALLOT_GARBLED, /* too wrong to have a vote */
	BALLOT_FOREIGN, /* another monitor's */
};

/* How many bytes of the block at @start were read before the read faded to FFh. */
size_t ballot_heard(const struct ballot *ballot, size_t start);

/* Judges the block at @start against the @elected one. */
enum ballot_kind ballot_judge(const struct ballot *ballot, size_t start, const uint8_t *elected);

/* Counts the identity and checksum bytes in which both reads agree, and differ from @elected. */
size_t ballot_shared_deviations(const struct ballot *a, const struct ballot *b, size_t start,
				const uint8_t *elected);
