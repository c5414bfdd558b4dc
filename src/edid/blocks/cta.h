/* The data blocks of a CTA-861 extension block. Offsets count from that block's start. */
#pragma once

#include "edid/blocks/finding.h"
#include "edid/blocks/tag.h"

enum {
	CTA_REVISION = 1,
	CTA_DESCRIPTORS = 2, /* holds the offset at which the descriptors start */
	CTA_FLAGS = 3,
	CTA_FIRST = 4,
};

#define CTA_MAX ((size_t)32) /* a data block with its head */

/* Tags of items. */
enum {
	CTA_AUDIO = ITEM_CTA | 1,
	CTA_VIDEO = ITEM_CTA | 2,
	CTA_SPEAKERS = ITEM_CTA | 4,
	CTA_GAMMA = ITEM_CTA | 5,
	CTA_CAPABILITY = ITEM_CTA_EXTENDED | 0,
	CTA_COLORIMETRY = ITEM_CTA_EXTENDED | 5,
	CTA_HDR_STATIC = ITEM_CTA_EXTENDED | 6,
	CTA_HDR_DYNAMIC = ITEM_CTA_EXTENDED | 7,
	CTA_PREFERENCE = ITEM_CTA_EXTENDED | 13,
	CTA_420_VIDEO = ITEM_CTA_EXTENDED | 14,
	CTA_420_MAP = ITEM_CTA_EXTENDED | 15,
	CTA_VENDOR_AUDIO = ITEM_CTA_EXTENDED | 17,
	CTA_HDMI_AUDIO = ITEM_CTA_EXTENDED | 18,
	CTA_ROOM = ITEM_CTA_EXTENDED | 19,
	CTA_SPEAKER_LOCATION = ITEM_CTA_EXTENDED | 20,
	CTA_TYPE_VII = ITEM_CTA_EXTENDED | 0x22,
	CTA_HDMI_SINK = ITEM_CTA_EXTENDED | 0x79, /* laid out as CTA_HDMI_FORUM */
	CTA_TONE_MAPPING = ITEM_CTA_EXTENDED | 0x7a,
	CTA_HDMI = ITEM_CTA_VENDOR | 0x000c03,
	CTA_HDMI_FORUM = ITEM_CTA_VENDOR | 0xc45dd8,
	CTA_FREESYNC = ITEM_CTA_VENDOR | 0x00001a,
	CTA_MICROSOFT = ITEM_CTA_VENDOR | 0xca125c,
	CTA_DOLBY_VISION = ITEM_CTA_VIDEO_VENDOR | 0x00d046,
	CTA_HDR10_PLUS = ITEM_CTA_VIDEO_VENDOR | 0x90848b,
	CTA_HDR_VIVID = ITEM_CTA_VIDEO_VENDOR | 0x047503,
};

/* The VIC of a short video descriptor, which for the first 64 has a bit for "native". */
static inline uint32_t cta_vic(uint8_t svd)
{
	return svd > 128 && svd <= 192 ? svd & 0x7fU : svd;
}

/* The whole size of the data block at @data. */
static inline size_t cta_size(const uint8_t *data)
{
	return 1 + (data[0] & 31U);
}

/* The tag that the data block at @data has as an item. */
uint32_t cta_tag(const uint8_t *data);

/* The data block after the one at @after, or 0. Start with 0. One that overruns ends the walk. */
size_t cta_next(const uint8_t *block, size_t after);

/* The offset of the data block that overruns the collection, or 0 if none does. */
size_t cta_overrun(const uint8_t *block);

/* Inspects the block at @start of @bytes. */
void cta_inspect(const struct inspector *to, const uint8_t *bytes, size_t start);
