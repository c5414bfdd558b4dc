#include "edit/editor.h"

#include "edid/cta.h"
#include "edid/displayid.h"
#include "edid/identity.h"
#include "edid/named.h"
#include "edid/reseal.h"
#include "edid/timing.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Turns a checksum into how far it is off, and back: either is the right value less the other. */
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
	char text[256];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (e->note)
		e->note(e->context, text);
}

size_t editor_find_block(const struct editor *e, uint8_t tag)
{
	for (size_t at = EDID_BLOCK; at < e->edid.size; at += EDID_BLOCK)
		if (e->edid.bytes[at] == tag)
			return at;
	return 0;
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
		return error_hint(e->err, "mend its length, or byte 0x%zx, with --set",
				  start + CTA_DESCRIPTORS);
	}
	return STATUS_OK;
}

void editor_remove_all(struct editor *e, uint32_t tag)
{
	for (struct item item; (item = item_first(&e->edid, tag)).at;)
		item_remove(&e->edid, &item);
}

static uint8_t *open_block(struct edid *edid, size_t at, uint8_t tag)
{
	uint8_t *block = edid->bytes + at;

	memmove(block + EDID_BLOCK, block, edid->size - at);
	memset(block, 0, EDID_BLOCK);
	block[0] = tag;
	edid->size += EDID_BLOCK;
	return block;
}

/* Every CTA block has the same flags. The first says that IT modes are underscanned, in any range.
 */
static void add_cta_block(struct editor *e)
{
	static const uint8_t capability[] = { 0xe2, 0x00, 0x4a };
	const size_t first = editor_find_block(e, EDID_TAG_CTA);
	/* HDMI sources look for the first one right after the base block. */
	const size_t at =
		first ? e->edid.size : EDID_BLOCK + editor_find_block(e, EDID_TAG_BLOCK_MAP);
	uint8_t *block = open_block(&e->edid, at, EDID_TAG_CTA);

	block[CTA_REVISION] = 3;
	block[CTA_DESCRIPTORS] = CTA_FIRST;
	block[CTA_FLAGS] = first ? e->edid.bytes[first + CTA_FLAGS] : CTA_UNDERSCAN;
	if (!first && !item_first(&e->edid, CTA_CAPABILITY).at)
		item_insert(&e->edid, at, CTA_CAPABILITY, capability, sizeof(capability));
}

/* What DisplayID requires of a first section, from what the base block says. */
static void describe_display(struct edid *edid, size_t at)
{
	static const uint8_t links[16] = { 0x40, 0x40, 0x70, 0x80, 0x90, 0xa0 };
	const uint8_t *base = edid->bytes;
	const uint8_t link = !(base[EDID_INPUT] & 0x80) ?
				     0 :
			     item_first(edid, CTA_HDMI).at ?
				     0x70 :
				     links[base[EDID_REVISION] >= 4 ? base[EDID_INPUT] & 15 : 0];
	const uint8_t interface[13] = { DISPLAYID_INTERFACE & 0xff, 0, 10,
					link ? link | 1 : 0,	    0, 0x02 };
	uint8_t product[15] = { DISPLAYID_PRODUCT & 0xff, 0, 12 }, *id = product + DISPLAYID_HEAD;
	uint8_t parameters[15] = { DISPLAYID_PARAMETERS & 0xff, 0,
				   12, [12] = base[0x17], [14] = 0x77 };
	struct identity identity;
	struct timing first;

	identity_read(edid, &identity);
	memcpy(id, identity.maker, 3);
	memcpy(id + DISPLAYID_ID_PRODUCT, base + EDID_PRODUCT, 7);
	id[DISPLAYID_ID_YEAR] = (uint8_t)(max_size(identity.year, 2000) - 2000);
	if (timing_preferred(edid, &first)) {
		const struct screen_size size = timing_screen_size(edid);
		const uint32_t figures[] = { 10 * size.width_mm, 10 * size.height_mm,
					     first.mode.width, first.mode.height };

		for (size_t i = 0; i < COUNT_OF(figures); i++)
			edid_put_number(parameters + DISPLAYID_HEAD + 2 * i, 2, figures[i]);
		parameters[13] = (uint8_t)(100 * max_size(first.mode.width, first.mode.height) /
						   min_size(first.mode.width, first.mode.height) -
					   100);
	}
	item_insert(edid, at, DISPLAYID_PRODUCT, product, sizeof(product));
	item_insert(edid, at, DISPLAYID_PARAMETERS, parameters, sizeof(parameters));
	item_insert(edid, at, DISPLAYID_INTERFACE, interface, sizeof(interface));
}

static void add_displayid_block(struct editor *e)
{
	const size_t first = editor_find_block(e, EDID_TAG_DISPLAYID), at = e->edid.size;
	uint8_t *block = open_block(&e->edid, at, EDID_TAG_DISPLAYID);

	block[1] = first ? e->edid.bytes[first + 1] : 0x13;
	if (first) {
		e->edid.bytes[first + 4]++;
		return;
	}
	block[3] = 3; /* a display of its own */
	describe_display(&e->edid, at);
}

static enum status grow(struct editor *e, bool displayid, const char *what)
{
	struct edid *edid = &e->edid;
	const size_t count_at = edid_count_offset(edid->bytes, edid->size);
	const bool needs_map = edid->size == 2 * EDID_BLOCK && edid->bytes[EDID_REVISION] == 3 &&
			       count_at == EDID_EXTENSIONS &&
			       !editor_find_block(e, EDID_TAG_BLOCK_MAP);

	if (e->most && edid->size + (1U + needs_map) * EDID_BLOCK > e->most)
		return error_set(e->err, STATUS_REFUSED, "%zu bytes have no room for %s", e->most,
				 what);
	if (!e->grow) {
		error_set(e->err, STATUS_REFUSED, "the EDID has no room for %s%s", what,
			  displayid ? ", which takes a DisplayID block" :
				      ": no free descriptor, and no CTA block with space");
		return error_hint(e->err,
				  "--grow allows a new extension block, if the chip can hold one; "
				  "--fit frees room by dropping what is said twice");
	}
	if (edid_declared_size(edid->bytes, edid->size) != edid->size ||
	    edid->size > (EDID_CHECKSUM - 2) * EDID_BLOCK)
		return error_set(
			e->err, STATUS_REFUSED,
			"the EDID has no room for %s, and cannot grow: it has %s blocks", what,
			edid->size > (EDID_CHECKSUM - 2) * EDID_BLOCK ? "too many" : "missing");
	(displayid ? add_displayid_block : add_cta_block)(e);
	if (needs_map) {
		open_block(edid, EDID_BLOCK, EDID_TAG_BLOCK_MAP);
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
	/* Growing may put a block map in front. */
	if (!editor_insert(e, editor_find_block(e, EDID_TAG_CTA) + EDID_BLOCK, tag, bytes, size) &&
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

enum status editor_no_room(struct editor *e, const char *what)
{
	e->lacked_room = true;
	error_set(e->err, STATUS_REFUSED, "the extension block has no room for %s", what);
	return error_hint(
		e->err,
		"--fit frees room by dropping what is said twice, and --grow allows a new block");
}
