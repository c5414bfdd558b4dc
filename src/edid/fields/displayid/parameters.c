/* Display parameters: DisplayID 1.3, 4.2; and 2.0. */
#include "edid/fields/displayid/kinds.h"

#include <math.h>

/* IEEE 754 half precision, but without infinity and NaN, so that each code has its own value. */
static double half_float(uint32_t bits)
{
	const int exponent = (int)(bits >> 10 & 31);
	const double sign = bits >> 15 ? -1 : 1, fraction = bits & 1023;

	if (!exponent)
		return sign * ldexp(fraction, -24);
	return sign * ldexp(1024 + fraction, exponent - 25);
}

static double depth_of(uint32_t code)
{
	return code < 5 ? 4 + 2 * code : 6 + 2 * code;
}

static const struct codec half = { .value = half_float }, depth = { .value = depth_of };

/* clang-format off */
const struct layout displayid_parameters = { "parameters", DISPLAYID_PARAMETERS,
	"DisplayID size and parameters", 15, .fields = FIELDS(
	REVISION,
	NUMBER("width_mm", BYTES(3, 2), .scale = 0.1, SHOWN),
	NUMBER("height_mm", BYTES(5, 2), .scale = 0.1, SHOWN),
	NUMBER("width", BYTES(7, 2), SHOWN),
	NUMBER("height", BYTES(9, 2), SHOWN),
	FLAG("audio", 11, 7, ),
	FLAGS("features", BITS(11, 6, 0), .words = "deinterlacing audio-info fixed-pixel-format fixed-timing "
	      "power-management audio-override separate-audio"),
	GAMMA(12, ),
	NUMBER("aspect", BYTE(13), .scale = 0.01, .bias = 1, SHOWN),
	NUMBER("native_bits_per_colour", BITS(14, 3, 0), .bias = 1, SHOWN),
	NUMBER("bits_per_colour", BITS(14, 7, 4), .bias = 1, SHOWN)
) };

#define MEASURED .flags = (FIELD_ALWAYS | FIELD_ROUNDS)
#define POINT(x, y, at) \
	NUMBER(x, BITS(at, 11, 0), .scale = 1.0 / 4096, MEASURED), \
	NUMBER(y, BITS((at) + 1, 15, 4), .scale = 1.0 / 4096, MEASURED)
#define NITS(name, at) NUMBER(name, BYTES(at, 2), .codec = &half, .words = "32768=unspecified", MEASURED)
#define SIZE(name, at, unit, bit) NUMBER(name, BYTES(at, 2), .scale = (unit), WHEN(BIT(1, 7), bit, bit), SHOWN)

const struct layout displayid_parameters2 = { "parameters_2", DISPLAYID_PARAMETERS2,
	"DisplayID size and parameters", 32, .fields = FIELDS(
	REVISION,
	FLAG("size_in_whole_mm", 1, 7, ),
	SIZE("width_mm", 3, 0.1, 0),
	SIZE("height_mm", 5, 0.1, 0),
	SIZE("width_mm", 3, 1, 1),
	SIZE("height_mm", 5, 1, 1),
	NUMBER("width", BYTES(7, 2), SHOWN),
	NUMBER("height", BYTES(9, 2), SHOWN),
	NUMBER("scan_orientation", BITS(11, 2, 0), ),
	NUMBER("luminance_is", BITS(11, 4, 3), .words = "guaranteed guidance"),
	FLAG("cie_1976", 11, 6, ),
	FLAG("external_speakers", 11, 7, ),
	POINT("red_x", "red_y", 12),
	POINT("green_x", "green_y", 15),
	POINT("blue_x", "blue_y", 18),
	POINT("white_x", "white_y", 21),
	NITS("max_average_nits", 24),
	NITS("max_luminance_nits", 26),
	NITS("min_luminance_nits", 28),
	NUMBER("bits_per_colour", BITS(30, 2, 0), .codec = &depth, .words = "undefined 6=reserved reserved-7"),
	NUMBER("technology", BITS(30, 6, 4), .words = "unspecified lcd oled"),
	FLAG("dark_theme", 30, 7, ),
	GAMMA(31, )
) };
/* clang-format on */
