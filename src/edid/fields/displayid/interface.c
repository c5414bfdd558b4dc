/* The display interface: DisplayID 1.3 and 2.0. */
#include "edid/fields/displayid/kinds.h"

/* clang-format off */
#define FROM_6 .words = "6 8 10 12 14 16"
#define FROM_8 .words = "8 10 12 14 16"

const struct layout displayid_interface = { "interface", DISPLAYID_INTERFACE, NULL, 13, .fields = FIELDS(
	REVISION,
	NUMBER("type", BITS(3, 7, 4), SHOWN, .words = "analog lvds tmds rsds dvi-d dvi-i-analog dvi-i-digital "
	       "hdmi-a hdmi-b mddi displayport proprietary"),
	NUMBER("links", BITS(3, 3, 0), SHOWN),
	NUMBER("standard_version", BITS(4, 7, 4), ),
	NUMBER("standard_revision", BITS(4, 3, 0), ),
	FLAGS("rgb_bits", BITS(5, 5, 0), FROM_6),
	FLAGS("ycbcr444_bits", BITS(6, 5, 0), FROM_6),
	FLAGS("ycbcr422_bits", BITS(7, 4, 0), FROM_8),
	NUMBER("protection", BITS(8, 2, 0), .words = "none hdcp dtcp dpcp"),
	NUMBER("protection_version", BITS(9, 7, 4), ),
	NUMBER("protection_revision", BITS(9, 3, 0), ),
	NUMBER("spread_spectrum", BITS(10, 7, 6), .words = "none down centre"),
	NUMBER("spread_percent", BITS(10, 3, 0), .scale = 0.1)
) };

const struct layout displayid_interface2 = { "interface_2", DISPLAYID_INTERFACE2,
	"DisplayID colour formats and audio", 12, .fields = FIELDS(
	REVISION,
	FLAGS("rgb_bits", BITS(3, 5, 0), FROM_6),
	FLAGS("ycbcr444_bits", BITS(4, 5, 0), FROM_6),
	FLAGS("ycbcr422_bits", BITS(5, 4, 0), FROM_8),
	FLAGS("ycbcr420_bits", BITS(6, 4, 0), FROM_8),
	NUMBER("ycbcr420_from_mhz", BYTE(7), .scale = 74.25),
	FLAGS("audio_khz", BITS(8, 7, 5), .words = "48 44.1 32"),
	FLAGS("colour_spaces", BITS(9, 6, 0), .words = "sRGB BT601 BT709 AdobeRGB DCI-P3 BT2020 BT2020-PQ"),
	FROM("more_spaces", FIELD_ENTRIES, 12, .count = AT(BITS(11, 2, 0)), .count_key = "space_count",
	     .layout = PART(1, .one_line = true, .fields = FIELDS(
		NUMBER("space", BITS(0, 7, 4), SHOWN, .words = "undefined sRGB BT601 BT709 AdobeRGB DCI-P3 BT2020 custom"),
		NUMBER("transfer", BITS(0, 3, 0), SHOWN, .words = "undefined sRGB BT601 BT1886 AdobeRGB DCI-P3 "
		       "BT2020 gamma pq hlg custom"))))
) };
/* clang-format on */
