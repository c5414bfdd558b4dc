/* An item and its tag. cta.h, displayid.h and descriptor.h define the tags of their own items. */
#pragma once

#include "edid/edid.h"

/* An item's tag is a descriptor's, or one of these with the data block's own tag or OUI added. */
enum {
	ITEM_CTA = 0x200,
	ITEM_CTA_EXTENDED = 0x300,
	ITEM_DISPLAYID = 0x400,
	ITEM_EXTENSION = 0x500, /* this and the next stand for a whole block; see fields/named.h */
	ITEM_BASE = 0x600,
	ITEM_CTA_VENDOR = 0x1000000,
	ITEM_CTA_VIDEO_VENDOR = 0x2000000,
};

struct item {
	uint32_t tag;
	size_t at, size; /* with its head */
	size_t parent; /* the DisplayID data block that carries this CTA one, or 0 */
};

static inline bool item_is_descriptor(const struct item *item)
{
	return item->tag < ITEM_CTA;
}

static inline bool item_is_displayid(const struct item *item)
{
	return (item->tag & ~0xffU) == ITEM_DISPLAYID;
}
