/* Dolby Vision's block. It has no public specification; the fields agree with edid-decode. */
#include "edid/fields/cta/kinds.h"

static double black_nits(uint32_t code)
{
	return code * code / (127.0 * 127.0);
}

static const struct codec black = { .value = black_nits };

/* clang-format off */
#define V(min, max) WHEN(BITS(5, 7, 5), min, max)
#define V1_SHORT V(1, 1), AND(BITS(0, 4, 0), 0, 13)
#define V1_LONG V(1, 1), AND(BITS(0, 4, 0), 14, 31)
#define MEASURED .flags = (FIELD_ALWAYS | FIELD_ROUNDS)
#define FROM_BASE(base) .scale = 1.0 / 256, .bias = (base), MEASURED
#define TWELVE_BITS(x, y, at) \
	SPLIT(x, BITS(at, 7, 4), BYTE((at) + 1), .scale = 1.0 / 4096, V(0, 0), MEASURED), \
	SPLIT(y, BITS(at, 3, 0), BYTE((at) + 2), .scale = 1.0 / 4096, V(0, 0), MEASURED)

const struct layout cta_dolby_vision = { "dolby_vision", CTA_DOLBY_VISION, "HDR", 12, .fields = FIELDS(
	NUMBER("version", BITS(5, 7, 5), SHOWN),
	FLAG("yuv422_12_bit", 5, 0, V(0, 2)),
	FLAG("supports_2160p60", 5, 1, V(0, 1)),
	NUMBER("dm_version", BITS(5, 4, 2), .bias = 2, V(1, 2), SHOWN),

	FLAG("global_dimming", 5, 2, V(0, 0)),
	TWELVE_BITS("red_x", "red_y", 6),
	TWELVE_BITS("green_x", "green_y", 9),
	TWELVE_BITS("blue_x", "blue_y", 12),
	TWELVE_BITS("white_x", "white_y", 15),
	SPLIT("min_pq", BITS(18, 7, 4), BYTE(19), V(0, 0), SHOWN),
	SPLIT("max_pq", BITS(18, 3, 0), BYTE(20), V(0, 0), SHOWN),
	NUMBER("dm_version", BITS(21, 7, 4), V(0, 0), SHOWN),
	NUMBER("dm_revision", BITS(21, 3, 0), V(0, 0)),

	FLAG("global_dimming", 6, 0, V(1, 1)),
	NUMBER("max_luminance_nits", BITS(6, 7, 1), .scale = 50, .bias = 100, V(1, 1), SHOWN),
	NUMBER("min_luminance_nits", BITS(7, 7, 1), .codec = &black, V(1, 1), MEASURED),
	NUMBER("colorimetry", BIT(7, 0), .words = "BT709 P3-D65", V(1, 1), SHOWN),
	NUMBER("interface", BITS(8, 1, 0), .words = "standard standard-and-low-latency", V(1, 1), SHOWN),
	NUMBER("red_x", BITS(11, 7, 3), FROM_BASE(0.625), V1_SHORT),
	{ "red_y", FIELD_NUMBER, { AT(BIT(9, 0)), AT(BIT(10, 0)), AT(BITS(11, 2, 0)) },
	  FROM_BASE(0.25), V1_SHORT },
	NUMBER("green_x", BITS(9, 7, 1), FROM_BASE(0), V1_SHORT),
	NUMBER("green_y", BITS(10, 7, 1), FROM_BASE(0.5), V1_SHORT),
	NUMBER("blue_x", BITS(8, 7, 5), FROM_BASE(0.125), V1_SHORT),
	NUMBER("blue_y", BITS(8, 4, 2), FROM_BASE(0.03125), V1_SHORT),
	NUMBER("red_x", BYTE(9), FROM_BASE(0), V1_LONG),
	NUMBER("red_y", BYTE(10), FROM_BASE(0), V1_LONG),
	NUMBER("green_x", BYTE(11), FROM_BASE(0), V1_LONG),
	NUMBER("green_y", BYTE(12), FROM_BASE(0), V1_LONG),
	NUMBER("blue_x", BYTE(13), FROM_BASE(0), V1_LONG),
	NUMBER("blue_y", BYTE(14), FROM_BASE(0), V1_LONG),

	FLAG("backlight_control", 5, 1, V(2, 2)),
	FLAG("global_dimming", 6, 2, V(2, 2)),
	NUMBER("backlight_min_nits", BITS(6, 1, 0), .scale = 25, .bias = 25, V(2, 2), SHOWN),
	NUMBER("min_pq", BITS(6, 7, 3), .scale = 20, V(2, 2), SHOWN),
	NUMBER("max_pq", BITS(7, 7, 3), .scale = 65, .bias = 2055, V(2, 2), SHOWN),
	FLAG("parity", 7, 2, V(2, 2)),
	NUMBER("interface", BITS(7, 1, 0), V(2, 2), SHOWN,
	       .words = "low-latency low-latency-and-hdmi standard-and-low-latency all"),
	SPLIT("depth_444", BIT(9, 0), BIT(8, 0), .words = "none 10-bit 12-bit", V(2, 2)),
	NUMBER("red_x", BITS(10, 7, 3), FROM_BASE(0.625), V(2, 2)),
	NUMBER("red_y", BITS(11, 7, 3), FROM_BASE(0.25), V(2, 2)),
	NUMBER("green_x", BITS(8, 7, 1), FROM_BASE(0), V(2, 2)),
	NUMBER("green_y", BITS(9, 7, 1), FROM_BASE(0.5), V(2, 2)),
	NUMBER("blue_x", BITS(10, 2, 0), FROM_BASE(0.125), V(2, 2)),
	NUMBER("blue_y", BITS(11, 2, 0), FROM_BASE(0.03125), V(2, 2))
) };
/* clang-format on */
