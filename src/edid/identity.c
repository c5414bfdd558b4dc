#include "edid/identity.h"

#include "edid/displayid.h"
#include "edid/item.h"

#include <string.h>

void identity_item_text(const struct edid *edid, const struct item *item, char text[EDID_BLOCK])
{
	const size_t skip =
		item_is_descriptor(item) ?
			DESCRIPTOR_TEXT :
			DISPLAYID_HEAD + (displayid_is_product(item) ? DISPLAYID_NAME : 0);
	size_t length = item->at ? item->size - skip : 0;

	memcpy(text, edid->bytes + item->at + skip, length);
	text[length] = '\0';
	length = strcspn(text, "\n");
	while (length && text[length - 1] == ' ')
		length--;
	text[length] = '\0';
}

struct item identity_find_text(const struct edid *edid, unsigned int tag)
{
	struct item item = item_first(edid, tag);

	if (item.at)
		return item;
	while (item_next(edid, &item))
		if (tag == DESCRIPTOR_SERIAL ?
			    item.tag == DISPLAYID_SERIAL :
			    displayid_is_product(&item) &&
				    edid->bytes[item.at + DISPLAYID_HEAD + DISPLAYID_NAME - 1])
			return item;
	return (struct item){ 0 };
}

static void read_text(const struct edid *edid, unsigned int tag, char *text)
{
	const struct item item = identity_find_text(edid, tag);

	identity_item_text(edid, &item, text);
}

void identity_read(const struct edid *edid, struct identity *identity)
{
	const uint8_t *b = edid->bytes;
	const int maker = b[EDID_MAKER] << 8 | b[EDID_MAKER + 1];

	*identity = (struct identity){
		.product = (uint16_t)(b[EDID_PRODUCT] | b[EDID_PRODUCT + 1] << 8),
		.serial = edid_number(b + EDID_SERIAL, 4),
		.week = b[EDID_WEEK],
		.year = (uint16_t)(1990 + b[EDID_YEAR]),
	};
	for (int i = 0; i < 3; i++)
		identity->maker[i] = (char)('@' + (maker >> (10 - 5 * i) & 31));
	read_text(edid, DESCRIPTOR_NAME, identity->name);
	read_text(edid, DESCRIPTOR_SERIAL, identity->serial_text);
}
