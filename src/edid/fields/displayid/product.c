/* Product identification: DisplayID 1.3 and 2.0; and the two strings of 1.3. */
#include "edid/fields/displayid/kinds.h"

/* clang-format off */
#define IDENTITY \
	NUMBER("product", BYTES(6, 2), .flags = FIELD_ALWAYS | FIELD_IN_HEX), \
	NUMBER("serial", BYTES(8, 4), ), \
	NUMBER("week", BYTE(12), .words = "255=model-year"), \
	NUMBER("year", BYTE(13), .bias = 2000, SHOWN), \
	FROM("name", FIELD_TEXT, 15, .count = AT(BYTE(14)), .count_key = "name_length"), \
	REVISION

const struct layout displayid_product = { "product", DISPLAYID_PRODUCT, "DisplayID product identification",
	15, .fields = FIELDS(FROM("maker", FIELD_TEXT, 3, .end = 6, .flags = FIELD_SLOTS), IDENTITY) };

const struct layout displayid_product2 = { "product_2", DISPLAYID_PRODUCT2, "DisplayID product identification",
	15, .fields = FIELDS(FROM("oui", FIELD_HEX, 3, .end = 6), IDENTITY) };

static const struct field text[] = { FROM("text", FIELD_TEXT, 3, .flags = FIELD_MAIN), REVISION, { 0 } };

const struct layout displayid_serial = { "serial_text", DISPLAYID_SERIAL, "DisplayID serial text", .fields = text };
const struct layout displayid_string = { "text", ITEM_DISPLAYID | 0x0b, .fields = text };

const struct layout displayid_container = { "container_id", DISPLAYID_CONTAINER, NULL, 19, .fields = FIELDS(
	FROM("id", FIELD_HEX, 3, .end = 19, .flags = FIELD_MAIN),
	REVISION
) };
/* clang-format on */
