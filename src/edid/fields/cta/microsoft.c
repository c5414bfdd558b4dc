/* Microsoft's "EDID extension for head-mounted and specialized monitors". */
#include "edid/fields/cta/kinds.h"

/* clang-format off */
/* Linux marks the display as non-desktop for versions 1 and 2, and for 3 without desktop_usage. */
const struct layout cta_microsoft = { "microsoft", CTA_MICROSOFT, NULL, 22, .fields = FIELDS(
	NUMBER("version", BYTE(4), SHOWN),
	FLAG("desktop_usage", 5, 6, SHOWN),
	FLAG("third_party_usage", 5, 5, ),
	NUMBER("use_case", BITS(5, 4, 0), SHOWN, .words = "1=test generic television desktop gaming presentation "
	       "vr-headset ar-headset 16=video-wall medical dedicated-gaming video-monitor accessory"),
	FROM("container_id", FIELD_HEX, 6, .end = 22)
) };
/* clang-format on */
