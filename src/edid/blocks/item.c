#include "edid/blocks/item.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/descriptor.h"
#include "edid/blocks/displayid.h"

#include <string.h>

#define VTB_COUNT 2

static bool set_cta(const struct edid *edid, struct item *item, size_t at, size_t parent)
{
	*item = (struct item){ cta_tag(edid->bytes + at), at, cta_size(edid->bytes + at), parent };
	return true;
}

static bool next_carried(const struct edid *edid, struct item *item)
{
	const size_t parent = item->tag == DISPLAYID_CARRIER ? item->at : item->parent;
	const size_t at = item->at + (item->parent ? item->size : DISPLAYID_HEAD);
	const size_t end = parent + DISPLAYID_HEAD + edid->bytes[parent + 2];

	return parent && at < end && at + cta_size(edid->bytes + at) <= end &&
	       set_cta(edid, item, at, parent);
}

bool item_next(const struct edid *edid, struct item *item)
{
	const size_t after = item->parent ? item->parent : item->at;

	if (next_carried(edid, item))
		return true;
	for (size_t start = after - after % EDID_BLOCK; start < edid->size; start += EDID_BLOCK) {
		const uint8_t *block = edid->bytes + start;
		const size_t within = after > start ? after - start : 0;
		const bool has_data = start && (!within || !item_is_descriptor(item));
		size_t at;

		if (has_data && (at = cta_next(block, within)))
			return set_cta(edid, item, start + at, 0);
		if (has_data && (at = displayid_next(block, within))) {
			*item = (struct item){ ITEM_DISPLAYID | block[at], start + at,
					       DISPLAYID_HEAD + (size_t)block[at + 2], 0 };
			return true;
		}
		at = descriptor_next(block, !start, within);
		if (at) {
			*item = (struct item){ descriptor_tag(block + at), start + at,
					       DESCRIPTOR_SIZE, 0 };
			return true;
		}
	}
	return false;
}

bool item_find(const struct edid *edid, struct item *item, uint32_t tag)
{
	while (item_next(edid, item))
		if (item->tag == tag)
			return true;
	return false;
}

struct item item_first(const struct edid *edid, uint32_t tag)
{
	struct item item = { 0 };

	return item_find(edid, &item, tag) ? item : (struct item){ 0 };
}

bool item_overrun(const struct edid *edid, size_t start, struct item *item)
{
	const uint8_t *block = edid->bytes + start;
	const size_t at = cta_overrun(block);

	/* cta_tag() reads up to five bytes, which must lie within the block. */
	return at && at + 5 <= EDID_BLOCK && set_cta(edid, item, start + at, 0);
}

static size_t descriptors_end(const uint8_t *block)
{
	size_t end = max_size(block[CTA_DESCRIPTORS], CTA_FIRST);

	for (size_t at = 0; (at = descriptor_next(block, false, at));)
		end = at + DESCRIPTOR_SIZE;
	return end;
}

static size_t data_end(const uint8_t *block)
{
	size_t end = DISPLAYID_FIRST;

	for (size_t at = 0; (at = displayid_next(block, at));)
		end = at + DISPLAYID_HEAD + block[at + 2];
	return end;
}

static size_t items_end(const uint8_t *block)
{
	if (displayid_end(block))
		return data_end(block);
	return block[0] == EDID_TAG_CTA ? descriptors_end(block) : 0;
}

/* Where the free zeros at the end of an extension block begin. Stray bytes are not free. */
static size_t used_size(const uint8_t *block)
{
	const size_t sum = displayid_end(block);
	const size_t min = items_end(block);
	size_t used = EDID_CHECKSUM;

	while (used > min && (!block[used - 1] || used - 1 == sum))
		used--;
	return used;
}

/*
 * Where the room for data ends. DisplayID's inner checksum at @sum can move towards the end of the
 * block only if no stray bytes follow it.
 */
static size_t end_of_room(size_t sum, size_t used)
{
	if (!sum)
		return EDID_CHECKSUM;
	return used > sum ? sum : EDID_CHECKSUM - 1;
}

/*
 * Replaces @removed bytes at @at of an extension block with @added ones. Moves what follows, and
 * updates the block's length field and the position of its inner checksum.
 */
static bool splice(uint8_t *block, size_t at, size_t removed, const void *bytes, size_t added,
		   bool is_data)
{
	const size_t sum = displayid_end(block), used = max_size(used_size(block), at + removed);
	/* Bytes after a DisplayID section are no part of it, and stay where they are. */
	const size_t moved_end = sum ? min_size(used, sum) : used,
		     new_end = moved_end - removed + added;
	const uint8_t inner = block[sum];

	if (new_end > end_of_room(sum, used))
		return false;
	memmove(block + at + added, block + at + removed, moved_end - at - removed);
	if (added)
		memcpy(block + at, bytes, added);
	if (new_end < moved_end)
		memset(block + new_end, 0, moved_end - new_end);
	if (sum && new_end > sum) {
		block[2] = (uint8_t)(new_end - DISPLAYID_FIRST);
		block[new_end] = inner;
	} else if (!sum && is_data) {
		block[CTA_DESCRIPTORS] = (uint8_t)(block[CTA_DESCRIPTORS] - removed + added);
	}
	return true;
}

static bool splice_at(struct edid *edid, const struct item *item, size_t from, size_t removed,
		      const void *bytes, size_t added)
{
	uint8_t *block = edid->bytes + item->at - item->at % EDID_BLOCK;

	if (!splice(block, item->at % EDID_BLOCK + from, removed, bytes, added,
		    !item_is_descriptor(item)))
		return false;
	if (item->parent)
		edid->bytes[item->parent + 2] =
			(uint8_t)(edid->bytes[item->parent + 2] - removed + added);
	return true;
}

bool item_splice(struct edid *edid, struct item *item, size_t from, size_t removed,
		 const void *bytes, size_t added)
{
	const size_t size = item->size - removed + added;
	uint8_t *head = edid->bytes + item->at;

	if ((!item_is_displayid(item) && size > CTA_MAX) ||
	    !splice_at(edid, item, from, removed, bytes, added))
		return false;
	if (item_is_displayid(item))
		head[2] = (uint8_t)(size - DISPLAYID_HEAD);
	else
		head[0] = (uint8_t)((head[0] & 0xe0U) | (size - 1));
	item->size = size;
	return true;
}

bool item_insert_after(struct edid *edid, const struct item *item, const uint8_t *bytes,
		       size_t size)
{
	return splice_at(edid, item, item->size, 0, bytes, size);
}

void item_remove(struct edid *edid, const struct item *item)
{
	uint8_t *const block = edid->bytes + item->at - item->at % EDID_BLOCK;
	uint8_t *const last = edid->bytes + EDID_EXTENSIONS - DESCRIPTOR_SIZE;

	if (item->at < EDID_BLOCK) {
		memmove(block + item->at, block + item->at + DESCRIPTOR_SIZE,
			(size_t)(last - block) - item->at);
		memset(last, 0, DESCRIPTOR_SIZE);
		last[3] = DESCRIPTOR_DUMMY;
		return;
	}
	splice_at(edid, item, 0, item->size, NULL, 0);
	if (block[0] == EDID_TAG_VTB)
		block[VTB_COUNT]--;
	if (item->parent && !edid->bytes[item->parent + 2])
		splice(block, item->parent % EDID_BLOCK, DISPLAYID_HEAD, NULL, 0, true);
}

static bool insert_in_base(uint8_t *base, const uint8_t *bytes)
{
	size_t free = EDID_DESCRIPTORS, at = EDID_DESCRIPTORS;

	while (free < EDID_EXTENSIONS && !descriptor_is_free(base + free))
		free += DESCRIPTOR_SIZE;
	if (free >= EDID_EXTENSIONS)
		return false;
	/* Timings come before all else. */
	while (at < free && (descriptor_tag(bytes) != DESCRIPTOR_TIMING ||
			     descriptor_tag(base + at) == DESCRIPTOR_TIMING))
		at += DESCRIPTOR_SIZE;
	memmove(base + at + DESCRIPTOR_SIZE, base + at, free - at);
	memcpy(base + at, bytes, DESCRIPTOR_SIZE);
	return true;
}

static bool insert_in_cta(uint8_t *block, bool is_data, const uint8_t *bytes, size_t size)
{
	const size_t first = max_size(block[CTA_DESCRIPTORS], CTA_FIRST);
	size_t at = first, data = 0;

	while (cta_next(block, data))
		data = cta_next(block, data);
	/* Nothing is added to a block whose data does not end where its descriptors start. */
	if (first != (data ? data + cta_size(block + data) : CTA_FIRST) ||
	    used_size(block) + size > EDID_CHECKSUM ||
	    (!is_data && used_size(block) != descriptors_end(block)))
		return false;
	while (!is_data && at < descriptors_end(block) &&
	       (descriptor_tag(bytes) != DESCRIPTOR_TIMING ||
		descriptor_tag(block + at) == DESCRIPTOR_TIMING))
		at += DESCRIPTOR_SIZE;
	block[CTA_DESCRIPTORS] = (uint8_t)first;
	if (is_data && block[CTA_REVISION] < 3)
		block[CTA_REVISION] = 3;
	return splice(block, at, 0, bytes, size, is_data);
}

bool item_insert(struct edid *edid, size_t start, uint32_t tag, const uint8_t *bytes, size_t size)
{
	const struct item item = { .tag = tag };
	uint8_t *block = edid->bytes + start;

	if (!start)
		return item_is_descriptor(&item) && insert_in_base(block, bytes);
	if (item_is_displayid(&item))
		return displayid_end(block) && used_size(block) == data_end(block) &&
		       splice(block, data_end(block), 0, bytes, size, true);
	return block[0] == EDID_TAG_CTA &&
	       insert_in_cta(block, !item_is_descriptor(&item), bytes, size);
}
