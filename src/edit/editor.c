#include "edit/editor.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/reseal.h"
#include "edid/fields/named.h"
#include "edit/extension.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/*
 * Converts the checksum after @size @bytes to its error, or back. Both are the correct checksum
 * minus the present byte.
 */
static void toggle(uint8_t *bytes, size_t size)
{
	bytes[size] = (uint8_t)(edid_checksum(bytes, size) - bytes[size]);
}

static void toggle_inner(uint8_t *block)
{
	if (displayid_end(block))
		toggle(block + 1, displayid_end(block) - 1);
}

void editor_open(struct editor *e, const struct edid *edid)
{
	edid_copy(&e->edid, edid);
	for (size_t at = 0; at < edid->size; at += EDID_BLOCK) {
		toggle(e->edid.bytes + at, EDID_CHECKSUM);
		if (at)
			toggle_inner(e->edid.bytes + at);
	}
}

void editor_close(const struct editor *e, struct edid *edid)
{
	edid_copy(edid, &e->edid);
	for (size_t at = 0; at < edid->size; at += EDID_BLOCK) {
		if (at)
			toggle_inner(edid->bytes + at);
		toggle(edid->bytes + at, EDID_CHECKSUM);
	}
}

void editor_note(const struct editor *e, const char *format, ...)
{
	char text[EDITOR_NOTE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (e->note)
		e->note(e->context, text);
}

bool editor_insert(struct editor *e, size_t from, uint32_t tag, const uint8_t *bytes, size_t size)
{
	for (size_t start = from - from % EDID_BLOCK; start < e->edid.size; start += EDID_BLOCK)
		if (item_insert(&e->edid, start, tag, bytes, size))
			return true;
	return false;
}

enum status editor_check_reach(const struct editor *e, bool (*concerns)(const struct item *item))
{
	struct item item;

	for (size_t start = EDID_BLOCK; start < e->edid.size; start += EDID_BLOCK) {
		if (!item_overrun(&e->edid, start, &item) || !concerns(&item))
			continue;
		error_set(e->err, STATUS_REFUSED,
			  "the data block at 0x%zx would have to change too, but overruns its "
			  "collection",
			  item.at);
		return error_hint(e->err, "correct its length, or byte 0x%zx, with --set",
				  start + CTA_DESCRIPTORS);
	}
	return STATUS_OK;
}

void editor_remove_all(struct editor *e, uint32_t tag)
{
	for (struct item item; (item = item_first(&e->edid, tag)).at;)
		item_remove(&e->edid, &item);
}

static enum status grow(struct editor *e, bool displayid, const char *what)
{
	struct edid *edid = &e->edid;
	const size_t count_at = edid_count_offset(edid->bytes, edid->size);
	const bool needs_map = edid->size == 2 * EDID_BLOCK && edid->bytes[EDID_REVISION] == 3 &&
			       count_at == EDID_EXTENSIONS &&
			       !edid_find_block(&e->edid, EDID_TAG_BLOCK_MAP);

	if (e->max && edid->size + (1U + needs_map) * EDID_BLOCK > e->max)
		return error_set(e->err, STATUS_REFUSED, "%zu bytes have no room for %s", e->max,
				 what);
	if (!e->grow) {
		error_set(e->err, STATUS_REFUSED, "the EDID has no room for %s%s", what,
			  displayid ? ", which takes a DisplayID block" :
				      ": no free descriptor, and no CTA block with space");
		return error_hint(e->err,
				  "--grow allows a new extension block, if the chip can hold one; "
				  "--fit frees room by dropping duplicate entries");
	}
	if (edid_declared_size(edid->bytes, edid->size) != edid->size ||
	    edid->size > (EDID_CHECKSUM - 2) * EDID_BLOCK)
		return error_set(
			e->err, STATUS_REFUSED,
			"the EDID has no room for %s, and cannot grow: it has %s blocks", what,
			edid->size > (EDID_CHECKSUM - 2) * EDID_BLOCK ? "too many" : "missing");
	(displayid ? extension_add_displayid : extension_add_cta)(edid);
	if (needs_map) {
		extension_insert(edid, EDID_BLOCK, EDID_TAG_BLOCK_MAP);
		editor_note(e, "EDID 1.3 wants a block map before two extensions; a source that "
			       "reads only 256 bytes now sees neither");
	}
	edid->bytes[count_at] = (uint8_t)(edid->size / EDID_BLOCK - 1);
	reseal_block_maps(edid);
	return STATUS_OK;
}

enum status editor_add(struct editor *e, size_t from, uint32_t tag, const uint8_t *bytes,
		       size_t size, const char *what)
{
	if (editor_insert(e, from, tag, bytes, size))
		return STATUS_OK;
	e->lacked_room = true;
	if (grow(e, item_is_displayid(&(struct item){ .tag = tag }), what))
		return e->err->status;
	return editor_insert(e, from, tag, bytes, size) ?
		       STATUS_OK :
		       error_set(e->err, STATUS_REFUSED, "the EDID has no room for %s", what);
}

enum status editor_add_later(struct editor *e, uint32_t tag, const uint8_t *bytes, size_t size)
{
	/* Growing may insert a block map, so the new block is found from the end. */
	if (!editor_insert(e, edid_find_block(&e->edid, EDID_TAG_CTA) + EDID_BLOCK, tag, bytes,
			   size) &&
	    (grow(e, false, "that") ||
	     !editor_insert(e, e->edid.size - EDID_BLOCK, tag, bytes, size)))
		return STATUS_REFUSED;
	return STATUS_OK;
}

enum status editor_set(struct editor *e, size_t offset, uint8_t value)
{
	struct edid *edid = &e->edid;
	const size_t start = offset - offset % EDID_BLOCK;

	if (offset >= edid->size)
		return error_set(e->err, STATUS_USAGE, "there is no byte 0x%zx: the EDID has %zu",
				 offset, edid->size);

	uint8_t *block = edid->bytes + start;

	if (offset - start == EDID_CHECKSUM ||
	    (start && displayid_end(block) && offset - start == displayid_end(block)))
		return error_set(e->err, STATUS_USAGE,
				 "byte 0x%zx is a checksum, which ddctool works out itself",
				 offset);
	edid->bytes[offset] = value;
	block[EDID_CHECKSUM] = 0;
	if (start && displayid_end(block))
		block[displayid_end(block)] = 0;
	edid->size = min_size(edid->size, edid_declared_size(edid->bytes, edid->size));
	return STATUS_OK;
}

enum status editor_require(struct editor *e, uint32_t tag, const char *what, struct item *item)
{
	uint8_t bytes[EDID_BLOCK];

	if (!item_first(&e->edid, tag).at &&
	    editor_add(e, 0, tag, bytes, named_blank(tag, bytes), what))
		return e->err->status;
	*item = item_first(&e->edid, tag);
	return STATUS_OK;
}

static bool find_in_first_cta(const struct edid *edid, uint32_t tag, struct item *item)
{
	const size_t start = edid_find_block(edid, EDID_TAG_CTA);

	*item = (struct item){ .at = start };
	return start && item_find(edid, item, tag) && item->at < start + EDID_BLOCK;
}

enum status editor_require_in_first_cta(struct editor *e, uint32_t tag, const char *what,
					struct item *item)
{
	struct edid *edid = &e->edid;
	const struct item elsewhere = item_first(edid, tag);
	uint8_t bytes[EDID_BLOCK];
	size_t size = named_blank(tag, bytes);

	if (find_in_first_cta(edid, tag, item))
		return STATUS_OK;
	if (elsewhere.at) {
		size = elsewhere.size;
		memcpy(bytes, edid->bytes + elsewhere.at, size);
		item_remove(edid, &elsewhere);
	}
	if (!edid_find_block(edid, EDID_TAG_CTA) && editor_add(e, 0, tag, bytes, size, what))
		return e->err->status;
	if (!find_in_first_cta(edid, tag, item) &&
	    !(item_insert(edid, edid_find_block(edid, EDID_TAG_CTA), tag, bytes, size) &&
	      find_in_first_cta(edid, tag, item)))
		return editor_no_room(e, what);
	return STATUS_OK;
}

enum status editor_no_room(struct editor *e, const char *what)
{
	e->lacked_room = true;
	error_set(e->err, STATUS_REFUSED, "the extension block has no room for %s", what);
	return error_hint(
		e->err,
		"--fit frees room by dropping duplicate entries, and --grow allows a new block");
}
