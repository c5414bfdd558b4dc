#include "edid/blocks/byte_name.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/traits.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"

#include <stdio.h>
#include <string.h>

static const char *name_in_item(const struct item *item, size_t offset)
{
	const char *title =
		traits_hdr_name(item) ? "HDR" : layout_title(named_layout(item), offset);

	if (title)
		return title;
	return item_is_displayid(item) ? "DisplayID data" : "CTA data blocks";
}

static const char *name_in_cta(const uint8_t *block, size_t within)
{
	if (within == CTA_FLAGS)
		return "audio and colour formats";
	if (within < CTA_FIRST)
		return "CTA header";
	return within < block[CTA_DESCRIPTORS] ? "CTA data blocks" : "padding";
}

static const char *name_in_block(const struct edid *edid, size_t at)
{
	const size_t within = at % EDID_BLOCK, start = at - within;
	const uint8_t *block = edid->bytes + start;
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
	if (!start)
		return layout_title(&layout_base, at);
	if (!within)
		return "tag";
	if (block[0] == EDID_TAG_CTA)
		return name_in_cta(block, within);
	if (block[0] == EDID_TAG_DISPLAYID)
		return within == displayid_end(block) ? "DisplayID checksum" : "DisplayID data";
	return block[0] == EDID_TAG_BLOCK_MAP ? "block map" : "data";
}

void byte_name(const struct edid *edid, size_t at, char name[BYTE_NAME_SIZE])
{
	if (at < EDID_BLOCK)
		snprintf(name, BYTE_NAME_SIZE, "%s", name_in_block(edid, at));
	else
		snprintf(name, BYTE_NAME_SIZE, "block %zu %s", at / EDID_BLOCK,
			 name_in_block(edid, at));
}

bool byte_next_run(const struct edid *a, const struct edid *b, struct byte_run *change)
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
	byte_name(b, change->offset, change->name);
	return true;
}
