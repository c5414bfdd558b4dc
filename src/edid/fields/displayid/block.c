/* A DisplayID section in an extension, and the head of its data blocks: DisplayID 1.3 and 2.0. */
#include "edid/fields/displayid/kinds.h"

/* clang-format off */
#define BEFORE_2 WHEN(BITS(1, 7, 4), 0, 1)
#define SINCE_2 WHEN(BITS(1, 7, 4), 2, 15)

const struct layout layout_displayid = { "displayid", EDID_TAG_DISPLAYID, .fields = FIELDS(
	NUMBER("version", BITS(1, 7, 4), .flags = FIELD_REQUIRED),
	NUMBER("revision", BITS(1, 3, 0), SHOWN),
	NUMBER("product_type", BYTE(3), BEFORE_2,
	       .words = "extension test panel monitor television repeater direct-drive"),
	NUMBER("use_case", BYTE(3), SINCE_2,
	       .words = "extension test generic television desktop gaming presentation vr-headset ar-headset"),
	NUMBER("further_sections", BYTE(4), ),
	FROM("data", FIELD_ITEMS, DISPLAYID_FIRST, .family = &family_displayid, .end = EDID_CHECKSUM - 1,
	     .count = AT(BYTE(2)), .count_key = "section_length"),
	CHECKSUM("section_checksum", 0, .end = 1, .flags = FIELD_FOLLOWS),
	CHECKSUM("checksum", EDID_CHECKSUM, )
) };

static const struct layout carrier = { "cta_data", DISPLAYID_CARRIER, .fields = FIELDS(
	FROM("data", FIELD_ITEMS, DISPLAYID_HEAD, .family = &family_cta, .flags = FIELD_MAIN),
	REVISION
) };

static const struct layout other = { "other", LAYOUT_ANY, "DisplayID data", .one_line = true, .fields = FIELDS(
	NUMBER("tag", BYTE(0), .flags = FIELD_ALWAYS | FIELD_IN_HEX),
	REVISION
) };
/* clang-format on */

/* Zeros pad the section. */
static size_t measure(const uint8_t *data, size_t room, uint32_t *tag)
{
	*tag = ITEM_DISPLAYID | data[0];
	return room < DISPLAYID_HEAD || (!data[0] && !data[2]) ? 0 :
								 DISPLAYID_HEAD + (size_t)data[2];
}

static void put_head(uint8_t *data, uint32_t tag, size_t size)
{
	if (tag != LAYOUT_ANY)
		data[0] = (uint8_t)tag;
	data[2] = (uint8_t)(size - DISPLAYID_HEAD);
}

static const struct layout *const kinds[] = { EACH_DISPLAYID_KIND(LAYOUT_LIST) & carrier, &other,
					      NULL };

const struct family family_displayid = { "DisplayID data block",
					 kinds,
					 DISPLAYID_HEAD,
					 EDID_CHECKSUM - 1 - DISPLAYID_FIRST,
					 measure,
					 put_head };
