/* HDMI's vendor block: HDMI 1.4b, 8.3.2. */
#include "edid/fields/cta/kinds.h"

#include "base/text.h"
#include "edid/modes/mode.h"

static void format_address(uint32_t bits, char *text, size_t size)
{
	snprintf(text, size, "%x.%x.%x.%x", bits >> 12, bits >> 8 & 15, bits >> 4 & 15, bits & 15);
}

static bool parse_address(const char *text, uint32_t *bits)
{
	*bits = 0;
	for (size_t i = 0; i < 4; i++) {
		if (text_hex_digit(text[2 * i]) < 0 || text[2 * i + 1] != (i < 3 ? '.' : '\0'))
			return false;
		*bits = *bits << 4 | (uint32_t)text_hex_digit(text[2 * i]);
	}
	return true;
}

const struct codec codec_address = { .format = format_address,
				     .parse = parse_address,
				     .example = "four hex digits with dots, as 1.0.0.0" };

static void comment_vic(const uint8_t *code, size_t size, char *text, size_t room)
{
	mode_describe(size ? mode_of_vic(mode_vic_of_hdmi(*code)) : NULL, text, room);
}

/* clang-format off */
#define LATENCY(name, at) NUMBER(name, BYTE(at), .scale = 2, .bias = -2, .words = "unknown 255=none", SHOWN)
#define MULTI(min, max) WHEN(BITS(0, 6, 5), min, max)
#define STRUCTURES "frame-packing field-alternative line-alternative side-by-side-full l-depth " \
	"l-depth-graphics top-and-bottom - side-by-side-half"
#define MODES_3D(bytes_before, multi) \
	FROM("modes_3d", FIELD_ENTRIES, 0, .layout = &mode_3d, .count = AT(BITS(1, 4, 0)), \
	     .count_bias = (bytes_before), .count_key = "length_3d", .flags = FIELD_FOLLOWS, MULTI(multi, multi))

static const struct layout latency = { .size = 2, .one_line = true, .fields = FIELDS(
	LATENCY("video_ms", 0),
	LATENCY("audio_ms", 1)
) };

static const struct layout mode_3d = { .size = 1, .one_line = true, .fields = FIELDS(
	NUMBER("position", BITS(0, 7, 4), .bias = 1, SHOWN),
	NUMBER("structure", BITS(0, 3, 0), .words = STRUCTURES, SHOWN),
	NUMBER("detail", BITS(1, 7, 4), WHEN(BITS(0, 3, 0), 8, 15), SHOWN)
) };

/* Both masks have their high byte first. */
const struct layout layout_hdmi_video = { .size = 2, .fields = FIELDS(
	FLAG("has_3d", 0, 7, ),
	NUMBER("common_3d", BITS(0, 6, 5), .words = "none all-modes some-modes"),
	NUMBER("image_size", BITS(0, 4, 3), .words = "unspecified aspect-only in-cm in-5-cm"),
	FROM("hdmi_vics", FIELD_ENTRIES, 2, .count = AT(BITS(1, 7, 5)), .count_key = "vic_count",
	     .layout = PART(1, .comment = comment_vic, .fields = FIELDS(NUMBER("vic", BYTE(0), .flags = FIELD_MAIN)))),
	FLAGS("structures_3d", BYTES(0, 2), .flags = FIELD_FOLLOWS | FIELD_ALWAYS, MULTI(1, 2),
	      .words = "side-by-side-half 7=side-by-side-quincunx frame-packing field-alternative "
	      "line-alternative side-by-side-full l-depth l-depth-graphics top-and-bottom"),
	FLAGS("positions_3d", BYTES(0, 2), .flags = FIELD_FOLLOWS | FIELD_ALWAYS, MULTI(2, 2),
	      .words = "9 10 11 12 13 14 15 16 1 2 3 4 5 6 7 8"),
	MODES_3D(0, 0),
	MODES_3D(2, 1),
	MODES_3D(4, 2)
) };

const struct layout cta_hdmi = { "hdmi", CTA_HDMI, "HDMI block", 6, .fields = FIELDS(
	SPLIT("physical_address", BYTE(5), BYTE(4), .codec = &codec_address, .flags = FIELD_ALWAYS | FIELD_QUOTED,
	      .title = "physical address"),
	FLAG("audio_info", 6, 7, .title = "HDMI colour formats"),
	FLAGS("deep_colour_bits", BITS(6, 6, 4), .words = "10 12 16"),
	FLAG("deep_colour_ycbcr444", 6, 3, ),
	FLAG("dvi_dual_link", 6, 0, ),
	NUMBER("max_tmds_mhz", BYTE(7), .scale = 5, .title = "HDMI maximum clock"),
	FLAGS("content_types", BITS(8, 3, 0), .words = "graphics photo cinema game",
	      .title = "HDMI latency, VICs and 3D"),
	FROM("latency", FIELD_GROUP, 0, .layout = &latency, .count = AT(BIT(8, 7)), .flags = FIELD_FOLLOWS),
	FROM("interlaced_latency", FIELD_GROUP, 0, .layout = &latency, .count = AT(BIT(8, 6)), .flags = FIELD_FOLLOWS,
	     WHEN(BIT(8, 7), 1, 1)),
	FROM("video", FIELD_GROUP, 0, .layout = &layout_hdmi_video, .count = AT(BIT(8, 5)), .flags = FIELD_FOLLOWS)
) };
/* clang-format on */
