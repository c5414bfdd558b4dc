/* Tiled displays: DisplayID 1.3, 4.14; and 2.0. */
#include "edid/fields/displayid/kinds.h"

/* clang-format off */
#define TOPOLOGY \
	REVISION, \
	FLAG("single_enclosure", 3, 7, ), \
	FLAG("has_bezel", 3, 6, ), \
	NUMBER("with_some_tiles", BITS(3, 4, 3), .words = "undefined in-place"), \
	NUMBER("with_one_tile", BITS(3, 2, 0), .words = "undefined in-place scaled cloned"), \
	SPLIT("columns", BITS(4, 7, 4), BITS(6, 7, 6), .bias = 1, SHOWN), \
	SPLIT("rows", BITS(4, 3, 0), BITS(6, 5, 4), .bias = 1, SHOWN), \
	SPLIT("column", BITS(5, 7, 4), BITS(6, 3, 2), SHOWN), \
	SPLIT("row", BITS(5, 3, 0), BITS(6, 1, 0), SHOWN), \
	NUMBER("width", BYTES(7, 2), .bias = 1, SHOWN), \
	NUMBER("height", BYTES(9, 2), .bias = 1, SHOWN), \
	NUMBER("bezel_multiplier", BYTE(11), ), \
	NUMBER("bezel_top", BYTE(12), ), \
	NUMBER("bezel_bottom", BYTE(13), ), \
	NUMBER("bezel_right", BYTE(14), ), \
	NUMBER("bezel_left", BYTE(15), ), \
	NUMBER("product", BYTES(19, 2), .flags = FIELD_ALWAYS | FIELD_IN_HEX), \
	NUMBER("serial", BYTES(21, 4), )

const struct layout displayid_tile = { "tile", DISPLAYID_TILE, "DisplayID tiled topology", 25,
	.fields = FIELDS(TOPOLOGY, FROM("maker", FIELD_TEXT, 16, .end = 19, .flags = FIELD_SLOTS)) };

const struct layout displayid_tile2 = { "tile_2", DISPLAYID_TILE2, "DisplayID tiled topology", 25,
	.fields = FIELDS(TOPOLOGY, FROM("oui", FIELD_HEX, 16, .end = 19)) };
/* clang-format on */
