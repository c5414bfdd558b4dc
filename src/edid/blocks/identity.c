#include "edid/blocks/identity.h"

#include "edid/blocks/displayid.h"
#include "edid/fields/named.h"

#include <string.h>

void identity_item_text(const struct edid *edid, const struct item *item, char text[EDID_BLOCK])
{
	const struct field *f =
		named_field(edid, item, displayid_is_product(item) ? "name" : "text");
	const size_t skip = f ? field_start(f) : 0;
	size_t length = f ? item->size - skip : 0;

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
				    bits_get(edid->bytes + item.at,
					     named_field(edid, &item, "name")->count))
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
	const struct item base = named_block(edid, 0);
	const struct field *maker = named_field(edid, &base, "maker");

	*identity = (struct identity){
		.product = (uint16_t)named_bits(edid, &base, "product"),
		.serial = named_bits(edid, &base, "serial"),
		.week = (uint8_t)named_bits(edid, &base, "week"),
		.year = (uint16_t)named_value(edid, &base, "year"),
	};
	maker->codec->format(field_get(maker, edid->bytes), identity->maker,
			     sizeof(identity->maker));
	read_text(edid, DESCRIPTOR_NAME, identity->name);
	read_text(edid, DESCRIPTOR_SERIAL, identity->serial_text);
}

/*
 * Some real monitors have the same maker and product, but they have a year and a detailed timing.
 */
bool identity_is_stand_in(const struct edid *edid)
{
	struct identity identity;

	identity_read(edid, &identity);
	return !strcmp(identity.maker, "NVD") && !identity.product && identity.year == 1990 &&
	       !item_first(edid, DESCRIPTOR_TIMING).at;
}
