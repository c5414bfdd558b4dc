#include "edid/blocks/unique.h"

#include "edid/blocks/descriptor.h"
#include "edid/blocks/displayid.h"
#include "edid/fields/families.h"

#include <string.h>

static void mark_field(const struct item *item, const uint8_t *block, const char *key, uint8_t mark,
		       uint8_t *marks)
{
	const struct field *f =
		layout_field(family_kind(&family_displayid, item->tag), block + item->at, key);

	if (f)
		memset(marks + item->at + field_start(f), mark, field_end(f) - field_start(f));
}

static void mark_displayid(const uint8_t *block, uint8_t *marks)
{
	marks[displayid_end(block)] = UNIQUE_SUM;
	for (size_t at = 0; (at = displayid_next(block, at));) {
		const struct item item = { ITEM_DISPLAYID | block[at], at,
					   DISPLAYID_HEAD + (size_t)block[at + 2], 0 };

		if (item.tag == DISPLAYID_SERIAL)
			memset(marks + at + DISPLAYID_HEAD, UNIQUE_TEXT, block[at + 2]);
		if (displayid_is_tile(&item) || displayid_is_product(&item))
			mark_field(&item, block, "serial", UNIQUE_NUMBER, marks);
		if (displayid_is_product(&item)) {
			mark_field(&item, block, "week", UNIQUE_WEEK, marks);
			mark_field(&item, block, "year", UNIQUE_YEAR, marks);
		}
	}
}

void unique_mark(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK])
{
	static const uint8_t serial[] = { 0, 0, 0, DESCRIPTOR_SERIAL };

	memset(marks, UNIQUE_NONE, EDID_BLOCK);
	marks[EDID_CHECKSUM] = UNIQUE_SUM;
	if (is_base) {
		memset(marks + EDID_SERIAL, UNIQUE_NUMBER, 4);
		marks[EDID_WEEK] = UNIQUE_WEEK;
		marks[EDID_YEAR] = UNIQUE_YEAR;
	} else if (displayid_end(block)) {
		mark_displayid(block, marks);
	}
	for (size_t at = 0; (at = descriptor_next(block, is_base, at));)
		if (!memcmp(block + at, serial, sizeof(serial)))
			memset(marks + at + DESCRIPTOR_TEXT, UNIQUE_TEXT, DESCRIPTOR_TEXT_MAX);
}

void unique_strip(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK],
		  uint8_t stripped[EDID_BLOCK])
{
	unique_mark(block, is_base, marks);
	for (size_t i = 0; i < EDID_BLOCK; i++)
		stripped[i] = marks[i] ? 0 : block[i];
}

bool unique_same_model(const struct edid *a, const struct edid *b)
{
	uint8_t marks[EDID_BLOCK], left[EDID_BLOCK], right[EDID_BLOCK];
	bool same = a->size == b->size;

	for (size_t at = 0; at < a->size && same; at += EDID_BLOCK) {
		unique_strip(a->bytes + at, !at, marks, left);
		unique_strip(b->bytes + at, !at, marks, right);
		same = !memcmp(left, right, EDID_BLOCK);
	}
	return same;
}
