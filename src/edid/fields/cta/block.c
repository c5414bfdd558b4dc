/* The CTA extension, and the head of its data blocks: CTA-861-H, 7.5. */
#include "edid/fields/cta/kinds.h"

static void prepare(uint8_t *block, const struct layout_context *context)
{
	(void)context;
	block[CTA_REVISION] = 3;
}

/* clang-format off */
const struct layout layout_cta = { "cta", EDID_TAG_CTA, .prepare = prepare, .fields = FIELDS(
	NUMBER("revision", BYTE(CTA_REVISION), SHOWN),
	FLAG("underscan", CTA_FLAGS, 7, ),
	FLAG("basic_audio", CTA_FLAGS, 6, ),
	FLAG("ycbcr444", CTA_FLAGS, 5, ),
	FLAG("ycbcr422", CTA_FLAGS, 4, ),
	NUMBER("native_timings", BITS(CTA_FLAGS, 3, 0), ),
	FROM("data", FIELD_ITEMS, CTA_FIRST, .family = &family_cta, .end = EDID_CHECKSUM,
	     .count = AT(BYTE(CTA_DESCRIPTORS)), .count_bias = CTA_FIRST, .count_key = "descriptor_offset"),
	FROM("descriptors", FIELD_ITEMS, 0, .family = &family_descriptors, .end = EDID_CHECKSUM,
	     .flags = FIELD_FOLLOWS),
	CHECKSUM("checksum", EDID_CHECKSUM, )
) };

static const struct layout other = { "other", LAYOUT_ANY, "CTA data blocks", .one_line = true, .fields = FIELDS(
	NUMBER("tag", BITS(0, 7, 5), SHOWN),
	NUMBER("extended_tag", BYTE(1), WHEN(BITS(0, 7, 5), 7, 7), SHOWN),
	NUMBER("oui", BYTES(1, 3), WHEN(BITS(0, 7, 5), 3, 3), .flags = FIELD_ALWAYS | FIELD_IN_HEX)
) };
/* clang-format on */

static size_t measure(const uint8_t *data, size_t room, uint32_t *tag)
{
	*tag = cta_size(data) <= room ? cta_tag(data) : 0;
	return cta_size(data);
}

static void put_head(uint8_t *data, uint32_t tag, size_t size)
{
	const bool video = (tag & ~0xffffffU) == ITEM_CTA_VIDEO_VENDOR,
		   vendor = (tag & ~0xffffffU) == ITEM_CTA_VENDOR,
		   extended = video || (tag & ~0xffU) == ITEM_CTA_EXTENDED;
	uint32_t code = tag & 7;

	if (tag == LAYOUT_ANY)
		code = data[0] >> 5U;
	else if (extended)
		code = 7;
	else if (vendor)
		code = 3;

	data[0] = (uint8_t)(code << 5 | (size - 1));
	if (extended)
		data[1] = video ? 1 : (uint8_t)tag;
	if (video || vendor)
		edid_put_number(data + 1 + video, 3, tag);
}

static const struct layout *const kinds[] = { EACH_CTA_KIND(LAYOUT_LIST) & other, NULL };

const struct family family_cta = { "CTA data block", kinds, 1, CTA_MAX, measure, put_head };
