/* The base block: VESA E-EDID A.2, section 3. */
#include "edid/blocks/descriptor.h"
#include "edid/fields/base/lists.h"
#include "edid/fields/families.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Three letters of five bits, in a number that has its high byte first. */
static void format_maker(uint32_t bits, char *text, size_t size)
{
	snprintf(text, size, "%c%c%c", '@' + (bits >> 10 & 31), '@' + (bits >> 5 & 31),
		 '@' + (bits & 31));
}

static bool parse_maker(const char *text, uint32_t *bits)
{
	*bits = 0;
	for (size_t i = 0; i < 3; i++) {
		const int letter = toupper((uint8_t)text[i]);

		if (letter < '@' || letter > '_')
			return false;
		*bits = *bits << 5 | (uint32_t)(letter - '@');
	}
	return !text[3];
}

static const struct codec maker = { .format = format_maker,
				    .parse = parse_maker,
				    .example = "three letters" };

/* The defaults: a digital sRGB display with no modes. */
static void prepare(uint8_t *base, const struct layout_context *context)
{
	static const uint8_t srgb[] = {
		0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54
	};
	const size_t extensions = context->edid->size / EDID_BLOCK - 1;

	memcpy(base, edid_header, sizeof(edid_header));
	base[EDID_YEAR] = 2020 - 1990;
	base[EDID_VERSION] = 1;
	base[EDID_REVISION] = 4;
	base[EDID_INPUT] = 0x80;
	base[EDID_FEATURES - 1] = 120;
	memcpy(base + EDID_FEATURES + 1, srgb, sizeof(srgb));
	memset(base + EDID_STANDARD, 1, EDID_DESCRIPTORS - EDID_STANDARD);
	for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += DESCRIPTOR_SIZE)
		base[at + 3] = DESCRIPTOR_DUMMY;
	base[EDID_EXTENSIONS] =
		extensions && edid_counts_blocks(context->edid->bytes + EDID_BLOCK) ?
			1 :
			(uint8_t)extensions;
}

/* clang-format off */
#define DIGITAL WHEN(BIT(EDID_INPUT, 7), 1, 1)
#define ANALOG WHEN(BIT(EDID_INPUT, 7), 0, 0)
#define SINCE_1_4 AND(BYTE(EDID_REVISION), 4, 255)
#define BEFORE_1_4 AND(BYTE(EDID_REVISION), 0, 3)
#define COORDINATE(name, n) \
	SPLIT(name, BITS(0x19 + (n) / 4, 7 - (n) % 4 * 2, 6 - (n) % 4 * 2), BYTE(0x1b + (n)), \
	      .scale = 1.0 / 1024, .flags = FIELD_ALWAYS | FIELD_ROUNDS, .title = "chromaticity")
#define COLOUR_TYPES "monochrome rgb other undefined"

/* 3.6.1 */
static const struct layout input = { .fields = FIELDS(
	FLAG("digital", EDID_INPUT, 7, SHOWN, .title = "video input"),
	NUMBER("bits_per_colour", BITS(EDID_INPUT, 6, 4), .scale = 2, .bias = 4,
	       .words = "undefined 7=reserved", DIGITAL, SINCE_1_4),
	NUMBER("interface", BITS(EDID_INPUT, 3, 0),
	       .words = "undefined dvi hdmi-a hdmi-b mddi displayport", DIGITAL, SINCE_1_4),
	FLAG("dfp_compatible", EDID_INPUT, 0, DIGITAL, BEFORE_1_4),
	NUMBER("levels_v", BITS(EDID_INPUT, 6, 5),
	       .words = "0.700/0.300 0.714/0.286 1.000/0.400 0.700/0.000", ANALOG, SHOWN),
	FLAG("blank_to_black_setup", EDID_INPUT, 4, ANALOG),
	FLAGS("sync", BITS(EDID_INPUT, 3, 0), .words = "serrations on-green composite separate", ANALOG)
) };

/* 3.6.4 */
static const struct layout features = { .fields = FIELDS(
	FLAGS("power_modes", BITS(EDID_FEATURES, 7, 5), .words = "active-off suspend standby", .title = "features"),
	FLAG("ycbcr422", EDID_FEATURES, 4, DIGITAL, SINCE_1_4),
	FLAG("ycbcr444", EDID_FEATURES, 3, DIGITAL, SINCE_1_4),
	NUMBER("colour_type", BITS(EDID_FEATURES, 4, 3), .words = COLOUR_TYPES, DIGITAL, BEFORE_1_4, SHOWN),
	NUMBER("colour_type", BITS(EDID_FEATURES, 4, 3), .words = COLOUR_TYPES, ANALOG, SHOWN),
	FLAG("srgb_default", EDID_FEATURES, 2, ),
	FLAG("preferred_is_native", EDID_FEATURES, 1, ),
	FLAG("continuous_frequency", EDID_FEATURES, 0, SINCE_1_4),
	FLAG("default_gtf", EDID_FEATURES, 0, BEFORE_1_4)
) };

/* 3.7 */
static const struct layout chromaticity = { .one_line = true, .fields = FIELDS(
	COORDINATE("red_x", 0), COORDINATE("red_y", 1),
	COORDINATE("green_x", 2), COORDINATE("green_y", 3),
	COORDINATE("blue_x", 4), COORDINATE("blue_y", 5),
	COORDINATE("white_x", 6), COORDINATE("white_y", 7)
) };

const struct layout layout_base = { "base", LAYOUT_ANY, "header", .prepare = prepare, .fields = FIELDS(
	/* 3.4 */
	SPLIT("maker", BYTE(EDID_MAKER + 1), BITS(EDID_MAKER, 6, 0), .codec = &maker,
	      .flags = FIELD_REQUIRED | FIELD_QUOTED, .title = "maker"),
	NUMBER("product", BYTES(EDID_PRODUCT, 2), .flags = FIELD_ALWAYS | FIELD_IN_HEX, .title = "product code"),
	NUMBER("serial", BYTES(EDID_SERIAL, 4), SHOWN, .title = "serial number"),
	NUMBER("week", BYTE(EDID_WEEK), .words = "255=model-year", SHOWN, .title = "week"),
	NUMBER("year", BYTE(EDID_YEAR), .bias = 1990, SHOWN, .title = "year"),
	/* 3.5 */
	NUMBER("version", BYTE(EDID_VERSION), SHOWN, .title = "version"),
	NUMBER("revision", BYTE(EDID_REVISION), SHOWN),
	/* 3.6. With one of the two sizes at 0, the other codes an aspect ratio. */
	FROM("input", FIELD_GROUP, 0, .layout = &input),
	NUMBER("width_cm", BYTE(EDID_WIDTH_CM), SHOWN, .title = "screen size"),
	NUMBER("height_cm", BYTE(EDID_HEIGHT_CM), SHOWN),
	GAMMA(0x17, .title = "gamma"),
	FROM("features", FIELD_GROUP, 0, .layout = &features),
	FROM("chromaticity", FIELD_GROUP, 0, .layout = &chromaticity),
	/* 3.8 to 3.11 */
	{ "established_timings", FIELD_FLAGS, { { EDID_ESTABLISHED, 0, MODES_ESTABLISHED } },
	  .codec = &codec_established, .flags = FIELD_TOP_FIRST, .title = "established timings" },
	NUMBER("maker_timings", BITS(EDID_ESTABLISHED + 2, 6, 0), .flags = FIELD_IN_HEX),
	FROM("standard_timings", FIELD_ENTRIES, EDID_STANDARD, .layout = &layout_standard_timing,
	     .end = EDID_DESCRIPTORS, .flags = FIELD_SLOTS, .title = "standard timings"),
	FROM("descriptors", FIELD_ITEMS, EDID_DESCRIPTORS, .family = &family_descriptors,
	     .end = EDID_EXTENSIONS, .flags = FIELD_SLOTS),
	NUMBER("extension_count", BYTE(EDID_EXTENSIONS), .flags = FIELD_HIDDEN, .title = "extension count"),
	CHECKSUM("checksum", EDID_CHECKSUM, )
) };
/* clang-format on */
