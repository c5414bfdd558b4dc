/*
 * The parsers try many ways to read a text as bytes. This keeps the candidates that yield an EDID
 * header and valid checksums.
 */
#pragma once

#include "edid/edid.h"
#include "forms/split.h"

#define CANDIDATE_MAX_DAMAGED ((1 + EDID_PLAUSIBLE_EXTENSIONS) * EDID_BLOCK)

/* Zero-initialise before use. */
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
	uint32_t anchor; /* its offset in the text, to tell it from others on that line */
	/*
	 * It is an unbroken list of exactly @size bytes. That has only one interpretation, so it is
	 * accepted even with a bad checksum.
	 */
	bool plain;
};

/* Whether the block at @at of @bytes has a valid checksum and a plausible structure. */
bool candidate_proves(const uint8_t *bytes, size_t at);

/*
 * Keeps the declared blocks of @candidate, up to the first that fails candidate_proves(). The
 * blocks of a plain list need not pass that check.
 */
void candidates_offer(struct parse_candidates *candidates, const struct parse_candidate *candidate);

/*
 * Offers a candidate that may have a bad checksum, but whose length is certain because it used all
 * the numbers in the text. Only the one that is most like an EDID is kept.
 */
void candidates_offer_damaged(struct parse_candidates *candidates,
			      const struct parse_candidate *candidate);

/* Whether so many have been tried that no more are worth the time. */
bool candidates_are_spent(const struct parse_candidates *candidates);

void candidates_free(struct parse_candidates *candidates);

/* Keeps the first plain list that is one byte short of whole blocks. */
void candidates_offer_short(struct parse_candidates *candidates, const uint8_t *bytes, size_t size);
