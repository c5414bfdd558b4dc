/* Ways to read a text as bytes are tried freely. One counts when it yields a header and checksums.
 */
#pragma once

#include "edid/edid.h"
#include "forms/split.h"

#define READING_MOST_DAMAGED ((1 + EDID_PLAUSIBLE_EXTENSIONS) * EDID_BLOCK)

/* Start at zero. */
struct readings {
	struct pieces pieces; /* each owns its bytes */
	uint32_t unproven_line; /* of the first header that led to nothing, or 0 */
	size_t failures;
	bool no_memory;
	/* The likeliest reading that has a bad checksum, but a clear header and length. */
	struct piece damaged;
	uint8_t damaged_bytes[READING_MOST_DAMAGED];
};

/* Bytes that start with a header, for as far as they could be read. */
struct reading {
	const uint8_t *bytes;
	size_t size;
	uint32_t line;
	uint32_t anchor; /* tells the place in the text from others on that line */
	/* An unbroken list of exactly @size bytes. It can be read in no other way, so it may be
	 * damaged. */
	bool plain;
};

/* Whether the block at @at of @bytes bears a reading out. */
bool reading_proves(const uint8_t *bytes, size_t at);

/* Keeps as much of @reading as counts. */
void readings_offer(struct readings *readings, const struct reading *reading);

/* The same for a reading that took every number there is, and so has a clear length. */
void readings_offer_damaged(struct readings *readings, const struct reading *reading);

/* Whether so many have been tried that no more are worth the time. */
bool readings_are_spent(const struct readings *readings);

void readings_free(struct readings *readings);
