#include "edid/identity.h"

#include "edid/displayid.h"

#include <string.h>

static void read_text(const struct edid *edid, unsigned int tag, char *text)
{
	const size_t at = descriptor_find(edid, 0, tag);
	size_t length = at ? DESCRIPTOR_TEXT_MAX : 0;
	const uint8_t *found = at ? edid->bytes + at + DESCRIPTOR_TEXT :
				    displayid_find_text(edid->bytes, edid->size,
							tag == DESCRIPTOR_SERIAL, &length);

	if (found) {
		memcpy(text, found, length);
		length = strcspn(text, "\n");
	}
	while (length && text[length - 1] == ' ')
		length--;
	text[length] = '\0';
}

void identity_read(const struct edid *edid, struct identity *identity)
{
	const uint8_t *b = edid->bytes;
	const int maker = b[EDID_MAKER] << 8 | b[EDID_MAKER + 1];

	*identity = (struct identity){
		.product = (uint16_t)(b[EDID_PRODUCT] | b[EDID_PRODUCT + 1] << 8),
		.week = b[EDID_WEEK],
		.year = (uint16_t)(1990 + b[EDID_YEAR]),
	};
	for (int i = 0; i < 3; i++)
		identity->maker[i] = (char)('@' + (maker >> (10 - 5 * i) & 31));
	for (int i = 0; i < 4; i++)
		identity->serial |= (uint32_t)b[EDID_SERIAL + i] << 8 * i;
	read_text(edid, DESCRIPTOR_NAME, identity->name);
	read_text(edid, DESCRIPTOR_SERIAL, identity->serial_text);
}
