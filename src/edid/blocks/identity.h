/* Which monitor an EDID says it is. */
#pragma once

#include "edid/blocks/descriptor.h"
#include "edid/blocks/item.h"

#define IDENTITY_MODEL_YEAR 0xff /* as the week */

/* The texts are the chip's own bytes, control characters included. */
struct identity {
	char maker[4];
	uint16_t product;
	uint32_t serial;
	uint8_t week;
	uint16_t year;
	char name[EDID_BLOCK];
	char serial_text[EDID_BLOCK];
};

void identity_read(const struct edid *edid, struct identity *identity);

/* Whether this is the valid EDID that NVIDIA's driver publishes when its own read fails. */
bool identity_is_stand_in(const struct edid *edid);

/*
 * Finds the descriptor with @tag, which is DESCRIPTOR_NAME or DESCRIPTOR_SERIAL, or else the
 * DisplayID block with that text. Its @at is 0 if there is neither.
 */
struct item identity_find_text(const struct edid *edid, unsigned int tag);

/* The text of an item from identity_find_text(), or "" if none was found. */
void identity_item_text(const struct edid *edid, const struct item *item, char text[EDID_BLOCK]);
