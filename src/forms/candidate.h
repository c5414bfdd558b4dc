/* Ways to read a text as bytes are tried freely. One counts when it yields a header and checksums.
 */
#pragma once

#include "edid/edid.h"
#include "forms/split.h"

#define CANDIDATE_MAX_DAMAGED ((1 + EDID_PLAUSIBLE_EXTENSIONS) * EDID_BLOCK)

/* Start at zero. */
struct parse_candidates {
	struct pieces pieces; /* each owns its bytes */
	uint32_t unproven_line; /* of the first header that led to nothing, or 0 */
	size_t failures;
	bool no_memory;
	/* The likeliest candidate that has a bad checksum, but a clear header and length. */
	struct piece damaged;
	uint8_t damaged_bytes[CANDIDATE_MAX_DAMAGED];
	uint8_t short_bytes[CANDIDATE_MAX_DAMAGED]; /* a plain list that lacks one byte */
	size_t short_size;
};

/* Bytes that start with a header, for as far as they could be read. */
struct parse_candidate {
	const uint8_t *bytes;
	size_t size;
	uint32_t line;
	uint32_t anchor; /* tells the place in the text from others on that line */
	/* An unbroken list of exactly @size bytes. It can be read in no other way, so it may be
	 * damaged. */
	bool plain;
};

/* Whether the block at @at of @bytes bears a candidate out. */
bool candidate_proves(const uint8_t *bytes, size_t at);

/* Keeps as much of @candidate as counts. */
void candidates_offer(struct parse_candidates *candidates, const struct parse_candidate *candidate);

/* The same for a candidate that took every number there is, and so has a clear length. */
void candidates_offer_damaged(struct parse_candidates *candidates,
			      const struct parse_candidate *candidate);

/* Whether so many have been tried that no more are worth the time. */
bool candidates_are_spent(const struct parse_candidates *candidates);

void candidates_free(struct parse_candidates *candidates);

/* Keeps the first plain list that is one byte short of whole blocks. */
void candidates_offer_short(struct parse_candidates *candidates, const uint8_t *bytes, size_t size);
