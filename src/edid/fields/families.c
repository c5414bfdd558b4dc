/* The kinds of 128-byte block. */
#include "edid/fields/families.h"

/* Entry n has the tag of the n-th block after the map. */
static void prepare_map(uint8_t *map, const struct layout_context *context)
{
	for (size_t n = 1;
	     n < EDID_CHECKSUM && context->start + n * EDID_BLOCK < context->edid->size; n++)
		map[n] = context->edid->bytes[context->start + n * EDID_BLOCK];
}

/* clang-format off */
static const struct layout map = { "block_map", EDID_TAG_BLOCK_MAP, .one_line = true,
	.prepare = prepare_map, .fields = FIELDS(
	CHECKSUM("checksum", EDID_CHECKSUM, )
) };

static const struct layout other = { "other", LAYOUT_ANY, .fields = FIELDS(
	NUMBER("tag", BYTE(0), .flags = FIELD_ALWAYS | FIELD_IN_HEX),
	CHECKSUM("checksum", EDID_CHECKSUM, )
) };
/* clang-format on */

static size_t measure(const uint8_t *block, size_t room, uint32_t *tag)
{
	*tag = block[0];
	return room;
}

static void put_head(uint8_t *block, uint32_t tag, size_t size)
{
	(void)size;
	if (tag != LAYOUT_ANY)
		block[0] = (uint8_t)tag;
}

static const struct layout *const base[] = { &layout_base, NULL };
static const struct layout *const extensions[] = { &layout_cta, &layout_displayid, &map, &other,
						   NULL };

const struct family family_base = { "base block", base, 0, EDID_BLOCK, measure, put_head };
const struct family family_extensions = {
	"extension", extensions, 0, EDID_BLOCK, measure, put_head
};
