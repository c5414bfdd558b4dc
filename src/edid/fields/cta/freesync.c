/* AMD's block. It has no public specification; the fields agree with edid-decode. */
#include "edid/fields/cta/kinds.h"

/* clang-format off */
#define SINCE(version) WHEN(BYTE(4), version, 255)

const struct layout cta_freesync = { "freesync", CTA_FREESYNC, "FreeSync VRR range", 9, .fields = FIELDS(
	NUMBER("version", BYTE(4), SHOWN),
	NUMBER("features", BYTE(5), .flags = FIELD_ALWAYS | FIELD_IN_HEX),
	NUMBER("min_hz", BYTE(6), SHOWN),
	NUMBER("max_hz", BYTE(7), SHOWN),
	NUMBER("mccs_code", BYTE(8), .flags = FIELD_IN_HEX),
	NUMBER("hdr_features", BYTE(9), .flags = FIELD_IN_HEX, SINCE(2)),
	LUMINANCE("max_luminance_nits", 10, SINCE(2)),
	BLACK_LEVEL("black_percent_of_max", 11, SINCE(2)),
	LUMINANCE("undimmed_max_nits", 12, SINCE(2)),
	BLACK_LEVEL("undimmed_black_percent", 13, SINCE(2)),
	NUMBER("extended_max_hz", BITS(14, 9, 0), SINCE(3))
) };
/* clang-format on */
