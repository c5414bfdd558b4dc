/* The bytes that differ between units of one model: serials, dates and checksums. */
#pragma once

#include "edid/edid.h"

enum unique_byte {
	UNIQUE_NONE,
	UNIQUE_NUMBER,
	UNIQUE_WEEK,
	UNIQUE_YEAR,
	UNIQUE_TEXT,
	UNIQUE_SUM,
};

/* Gives each byte of @block its enum unique_byte. */
void unique_mark(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK]);

/* Like unique_mark(), and also copies @block to @stripped with the marked bytes at zero. */
void unique_strip(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK],
		  uint8_t stripped[EDID_BLOCK]);

/* Whether @a and @b are equal apart from their serials, dates and checksums. */
bool unique_same_model(const struct edid *a, const struct edid *b);
