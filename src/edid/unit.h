/* The bytes that differ between units of one model: serials, dates and checksums. */
#pragma once

#include "edid/edid.h"

enum unit_byte {
	UNIT_NONE,
	UNIT_NUMBER,
	UNIT_WEEK,
	UNIT_YEAR,
	UNIT_TEXT,
	UNIT_SUM,
};

/* Gives each byte of @block its enum unit_byte. */
void unit_mark(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK]);

/* The same, and copies @block with those bytes at zero. */
void unit_strip(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK],
		uint8_t stripped[EDID_BLOCK]);

/* Whether both are equal apart from those bytes. */
bool unit_same_model(const struct edid *a, const struct edid *b);
