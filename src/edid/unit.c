#include "edid/unit.h"

#include "edid/descriptor.h"
#include "edid/displayid.h"

#include <string.h>

static void mark_displayid(const uint8_t *block, uint8_t *marks)
{
	marks[displayid_end(block)] = UNIT_SUM;
	for (size_t at = 0; (at = displayid_next(block, at));) {
		const struct item item = { ITEM_DISPLAYID | block[at], at,
					   DISPLAYID_HEAD + (size_t)block[at + 2], 0 };
		uint8_t *payload = marks + at + DISPLAYID_HEAD;

		if (item.tag == DISPLAYID_SERIAL)
			memset(payload, UNIT_TEXT, block[at + 2]);
		if (displayid_is_tile(&item))
			memset(payload + DISPLAYID_TILE_ID + DISPLAYID_ID_SERIAL, UNIT_NUMBER, 4);
		if (displayid_is_product(&item)) {
			memset(payload + DISPLAYID_ID_SERIAL, UNIT_NUMBER, 4);
			payload[DISPLAYID_ID_WEEK] = UNIT_WEEK;
			payload[DISPLAYID_ID_YEAR] = UNIT_YEAR;
		}
	}
}

void unit_mark(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK])
{
	static const uint8_t serial[] = { 0, 0, 0, DESCRIPTOR_SERIAL };

	memset(marks, UNIT_NONE, EDID_BLOCK);
	marks[EDID_CHECKSUM] = UNIT_SUM;
	if (is_base) {
		memset(marks + EDID_SERIAL, UNIT_NUMBER, 4);
		marks[EDID_WEEK] = UNIT_WEEK;
		marks[EDID_YEAR] = UNIT_YEAR;
	} else if (displayid_end(block)) {
		mark_displayid(block, marks);
	}
	for (size_t at = 0; (at = descriptor_next(block, is_base, at));)
		if (!memcmp(block + at, serial, sizeof(serial)))
			memset(marks + at + DESCRIPTOR_TEXT, UNIT_TEXT, DESCRIPTOR_TEXT_MAX);
}

void unit_strip(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK],
		uint8_t stripped[EDID_BLOCK])
{
	unit_mark(block, is_base, marks);
	for (size_t i = 0; i < EDID_BLOCK; i++)
		stripped[i] = marks[i] ? 0 : block[i];
}

bool unit_same_model(const struct edid *a, const struct edid *b)
{
	uint8_t marks[EDID_BLOCK], left[EDID_BLOCK], right[EDID_BLOCK];
	bool same = a->size == b->size;

	for (size_t at = 0; at < a->size && same; at += EDID_BLOCK) {
		unit_strip(a->bytes + at, !at, marks, left);
		unit_strip(b->bytes + at, !at, marks, right);
		same = !memcmp(left, right, EDID_BLOCK);
	}
	return same;
}
