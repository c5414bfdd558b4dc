/* Colorimetry and the video capability block: CTA-861-H, 7.5.5 and 7.5.6. */
#include "edid/fields/cta/kinds.h"

/* clang-format off */
const struct layout cta_colorimetry = { "colorimetry", CTA_COLORIMETRY, "colorimetry", 4, .fields = FIELDS(
	FLAGS("spaces", BYTES(2, 2), .flags = FIELD_MAIN, .words = "xvYCC601 xvYCC709 sYCC601 opYCC601 opRGB "
	      "BT2020cYCC BT2020YCC BT2020RGB MD0 MD1 MD2 MD3 default-RGB sRGB ICtCp DCI-P3")
) };

#define SCANS "overscanned underscanned both"

const struct layout cta_capability = { "capability", CTA_CAPABILITY, "video capability", 3, .fields = FIELDS(
	FLAG("ycc_range_selectable", 2, 7, ),
	FLAG("rgb_range_selectable", 2, 6, ),
	NUMBER("preferred_scan", BITS(2, 5, 4), .words = "unspecified " SCANS),
	NUMBER("it_scan", BITS(2, 3, 2), .words = "unsupported " SCANS),
	NUMBER("ce_scan", BITS(2, 1, 0), .words = "unsupported " SCANS)
) };
/* clang-format on */
