#include "edid/field.h"

#include "edid/descriptor.h"
#include "edid/displayid.h"
#include "edid/hdmi.h"
#include "edid/named.h"
#include "edid/traits.h"

#include <stdio.h>
#include <string.h>

static const struct {
	size_t offset;
	const char *name;
} base_fields[] = {
	{ 0x00, "header" },
	{ EDID_MAKER, "maker" },
	{ EDID_PRODUCT, "product code" },
	{ EDID_SERIAL, "serial number" },
	{ EDID_WEEK, "week" },
	{ EDID_YEAR, "year" },
	{ EDID_VERSION, "version" },
	{ EDID_INPUT, "video input" },
	{ EDID_WIDTH_CM, "screen size" },
	{ 0x17, "gamma" },
	{ 0x18, "features" },
	{ 0x19, "chromaticity" },
	{ EDID_ESTABLISHED, "established timings" },
	{ EDID_STANDARD, "standard timings" },
	{ EDID_EXTENSIONS, "extension count" },
};

/* Finer names than a layout's title. The last whose offset in the item has been reached counts. */
static const struct {
	uint32_t tag;
	size_t offset;
	const char *name;
} item_fields[] = {
	{ CTA_HDMI, HDMI_ADDRESS, "physical address" },
	{ CTA_HDMI, HDMI_DEEP_COLOUR, "HDMI colour formats" },
	{ CTA_HDMI, HDMI_MAX_CLOCK, "HDMI maximum clock" },
	{ CTA_HDMI, HDMI_PRESENT, "HDMI latency, VICs and 3D" },
	{ CTA_HDMI_FORUM, FORUM_MAX_CLOCK, "HDMI 2 maximum clock" },
	{ CTA_HDMI_FORUM, FORUM_MAX_CLOCK + 1, "HDMI 2 link and colour formats" },
	{ CTA_HDMI_FORUM, FORUM_VRR, "HDMI VRR range" },
	{ CTA_HDMI_FORUM, FORUM_DSC, "HDMI compression" },
};

static const char *name_in_item(const struct item *item, size_t offset)
{
	const uint32_t tag = item->tag == CTA_HDMI_SINK ? CTA_HDMI_FORUM : item->tag;
	const char *name = named_layout(item)->title;

	name = name ? name : item_is_displayid(item) ? "DisplayID data" : "CTA data blocks";
	for (size_t i = 0; i < COUNT_OF(item_fields); i++)
		if (item_fields[i].tag == tag && item_fields[i].offset <= offset)
			name = item_fields[i].name;
	return traits_hdr_name(item) ? "HDR" : name;
}

static const char *name_in_block(const struct edid *edid, size_t at)
{
	const size_t within = at % EDID_BLOCK, start = at - within;
	const uint8_t *block = edid->bytes + start;
	size_t n = COUNT_OF(base_fields) - 1;
	struct item found = { 0 };

	if (within == EDID_CHECKSUM)
		return "checksum";
	if (at == edid_count_offset(edid->bytes, edid->size))
		return "extension count";
	for (struct item item = { .at = start }; item_next(edid, &item) && item.at <= at;)
		if (at < item.at + item.size)
			found = item;
	if (found.at)
		return name_in_item(&found, at - found.at);
	while (!start && base_fields[n].offset > at)
		n--;
	if (!start)
		return base_fields[n].name;
	if (!within)
		return "tag";
	if (block[0] == EDID_TAG_CTA)
		return within == CTA_FLAGS	       ? "audio and colour formats" :
		       within < CTA_FIRST	       ? "CTA header" :
		       within < block[CTA_DESCRIPTORS] ? "CTA data blocks" :
							 "padding";
	if (block[0] == EDID_TAG_DISPLAYID)
		return within == displayid_end(block) ? "DisplayID checksum" : "DisplayID data";
	return block[0] == EDID_TAG_BLOCK_MAP ? "block map" : "data";
}

void field_name(const struct edid *edid, size_t at, char name[FIELD_NAME_SIZE])
{
	if (at < EDID_BLOCK)
		snprintf(name, FIELD_NAME_SIZE, "%s", name_in_block(edid, at));
	else
		snprintf(name, FIELD_NAME_SIZE, "block %zu %s", at / EDID_BLOCK,
			 name_in_block(edid, at));
}

bool field_next_change(const struct edid *a, const struct edid *b, struct field_change *change)
{
	const size_t size = min_size(a->size, b->size);
	size_t at = change->offset + change->size;

	while (at < size && a->bytes[at] == b->bytes[at])
		at++;
	if (at >= size)
		return false;

	const char *name = name_in_block(b, at);

	change->offset = at;
	do
		at++;
	while (at % EDID_BLOCK && a->bytes[at] != b->bytes[at] &&
	       !strcmp(name_in_block(b, at), name));
	change->size = at - change->offset;
	field_name(b, change->offset, change->name);
	return true;
}
