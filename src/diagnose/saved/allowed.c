#include "diagnose/saved/anonymous.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/descriptor.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/item.h"
#include "edid/fields/families.h"
#include "edid/linux/flaws.h"

#include <ctype.h>
#include <string.h>

#define WHOLE EDID_BLOCK
#define OUI_SIZE 3
#define VESA_OUI "\x3a\x02\x92"
#define VESA_SIZE 10
#define VTB_HEAD 5
#define DESCRIPTOR_TAG 3
#define RANGE_FORMULA 10 /* 0 and 1 have no figures after it */
#define PRODUCT_NAME 15 /* in a DisplayID product block; its length is the byte before */
/* A shorter serial, or a shorter piece of a long one, may stand in a name by chance. */
#define MIN_SERIAL 4
#define MIN_SERIAL_PIECE 6
#define MIN_TEXT 8 /* characters in a row, which no real timing has */

/* Tags of items that only this list needs. */
enum {
	CTA_BLOCK_COUNT = ITEM_CTA_EXTENDED | 0x78,
	DISPLAYID_VENDOR2 = ITEM_DISPLAYID | 0x7e,
};

/* How many bytes of each kind of item are kept, with its head. Any other keeps only its head. */
static const struct {
	uint32_t tag;
	size_t size;
} allowed_items[] = {
	{ DESCRIPTOR_TIMING, WHOLE },
	{ DESCRIPTOR_ESTABLISHED, 12 },
	{ DESCRIPTOR_CVT, WHOLE },
	{ DESCRIPTOR_STANDARD, WHOLE },
	{ DESCRIPTOR_RANGE, WHOLE },
	{ CTA_AUDIO, WHOLE },
	{ CTA_VIDEO, WHOLE },
	{ CTA_SPEAKERS, 4 },
	{ CTA_CAPABILITY, 3 },
	{ CTA_COLORIMETRY, 4 },
	{ CTA_HDR_STATIC, 7 },
	{ CTA_PREFERENCE, WHOLE },
	{ CTA_420_VIDEO, WHOLE },
	{ CTA_420_MAP, WHOLE },
	{ CTA_TYPE_VII, WHOLE },
	{ CTA_BLOCK_COUNT, 3 },
	{ CTA_HDMI, WHOLE },
	{ CTA_HDMI_FORUM, 14 },
	{ CTA_HDMI_SINK, 14 },
	{ CTA_FREESYNC, 16 },
	{ CTA_MICROSOFT, 6 }, /* up to the container ID */
	{ DISPLAYID_PRODUCT, 8 }, /* this and the next three end before the serial */
	{ DISPLAYID_PRODUCT2, 8 },
	{ DISPLAYID_TILE, 21 },
	{ DISPLAYID_TILE2, 21 },
	{ DISPLAYID_PARAMETERS, 15 },
	{ DISPLAYID_PARAMETERS2, 32 },
	{ DISPLAYID_TIMINGS, WHOLE },
	{ DISPLAYID_TIMINGS2, WHOLE },
	{ DISPLAYID_CODES, WHOLE },
	{ DISPLAYID_CODES2, WHOLE },
	{ DISPLAYID_FORMULAS2, WHOLE },
	{ DISPLAYID_DMT_MAP, 13 },
	{ DISPLAYID_VIC_MAP, 11 },
	{ DISPLAYID_RANGE, 18 },
	{ DISPLAYID_RANGE2, 12 },
	{ DISPLAYID_INTERFACE, 13 },
	{ DISPLAYID_INTERFACE2, 12 },
	{ DISPLAYID_ADAPTIVE_SYNC, WHOLE },
};

/* @to starts blank, and gets the allowed bytes of @from. */
struct filter {
	struct edid from;
	uint8_t *to;
	const char *const *serials;
};

static void keep(const struct filter *f, size_t at, size_t size)
{
	memcpy(f->to + at, f->from.bytes + at, size);
}

static void keep_range(const struct filter *f, size_t start, size_t end)
{
	keep(f, start, end - start);
}

/* Zero stays zero, since blank padding marks the end of a list and the room for an edit. */
static uint8_t mask(uint8_t byte)
{
	return byte == 0x00 || byte == 0xff ? byte : 'X';
}

/* A text keeps its end and its padding, so that it stays well formed. */
static void keep_spacing(const struct filter *f, size_t start, size_t end)
{
	for (size_t at = start; at < end; at++)
		if (f->from.bytes[at] == '\n' || f->from.bytes[at] == ' ')
			keep(f, at, 1);
}

static void hide_serial(const struct filter *f, size_t start, size_t end, const char *serial)
{
	const size_t length = strlen(serial), piece = min_size(length, MIN_SERIAL_PIECE);

	if (length < MIN_SERIAL)
		return;
	for (size_t at = start; at + piece <= end; at++)
		if (memmem(serial, length, f->from.bytes + at, piece))
			memset(f->to + at, 'X', piece);
}

/* The report shows the name. Some makers repeat the serial in it, or put one after its end. */
static void keep_name(const struct filter *f, size_t start, size_t limit)
{
	size_t end = start;

	while (end < limit && f->from.bytes[end] && f->from.bytes[end] != '\n')
		end++;
	keep_range(f, start, end);
	for (const char *const *serial = f->serials; *serial; serial++)
		hide_serial(f, start, end, *serial);
}

/* The bytes that give a data block its tag and its size. */
static size_t head_size(const struct item *item)
{
	if (item_is_descriptor(item))
		return 0;
	if (item_is_displayid(item))
		return DISPLAYID_HEAD;
	if (item->tag & ITEM_CTA_VIDEO_VENDOR)
		return 2 + OUI_SIZE;
	if (item->tag & ITEM_CTA_VENDOR)
		return 1 + OUI_SIZE;
	return item->tag >= ITEM_CTA_EXTENDED ? 2 : 1;
}

static bool is_vesa_block(const struct item *item, const uint8_t *bytes)
{
	if (item->tag != DISPLAYID_VENDOR2 || item->size < DISPLAYID_HEAD + OUI_SIZE)
		return false;
	return !memcmp(bytes + DISPLAYID_HEAD, VESA_OUI, OUI_SIZE);
}

static size_t allowed_size(const struct item *item, const uint8_t *bytes)
{
	if (item->tag == DESCRIPTOR_RANGE && bytes[RANGE_FORMULA] <= 1)
		return RANGE_FORMULA + 1;
	if (is_vesa_block(item, bytes))
		return VESA_SIZE;
	for (size_t n = 0; n < COUNT_OF(allowed_items); n++)
		if (allowed_items[n].tag == item->tag)
			return allowed_items[n].size;
	return head_size(item);
}

static void keep_descriptor(const struct filter *f, const struct item *item)
{
	const size_t text = item->at + DESCRIPTOR_TEXT, end = item->at + item->size;

	keep(f, item->at + DESCRIPTOR_TAG, 1);
	if (item->tag >= DESCRIPTOR_NAME)
		keep_spacing(f, text, end);
	/* The report shows only the first name. */
	if (item->tag == DESCRIPTOR_NAME && item->at == item_first(&f->from, item->tag).at)
		keep_name(f, text, end);
}

static bool is_serial_character(uint8_t byte)
{
	return isupper(byte) || isdigit(byte) || byte == '-';
}

/*
 * A descriptor of X's alone counts as filler, which has no flaws. To keep the original's flaw, give
 * it a sync pulse: a short one for a timing, or none for an impossible timing.
 */
static void restore_timing_flaws(const struct filter *f, const struct item *item)
{
	struct mode mode;

	descriptor_get_mode(f->from.bytes + item->at, &mode);
	layout_put(&layout_timing, f->to + item->at, "h_sync", flaws_of_timing(&mode) ? 0 : 1);
}

/*
 * Some makers write text over a descriptor, which then reads as a timing or as range limits. The
 * last byte is spared, since its flags decide whether Linux skips such a timing.
 */
static void hide_stray_text(const struct filter *f, const struct item *item)
{
	const size_t flags = item->at + DESCRIPTOR_SIZE - 1;
	bool has_text = false;
	size_t run = 0;

	/* The preferred timing is never changed. */
	if (item->at == EDID_DESCRIPTORS)
		return;
	for (size_t at = item->at; at <= flags; at++) {
		run = is_serial_character(f->from.bytes[at]) ? run + 1 : 0;

		const size_t start = at + 1 - run;

		if (run < MIN_TEXT || edid_is_uniform(f->from.bytes + start, run))
			continue;
		memset(f->to + start, 'X', min_size(run, flags - start));
		has_text = true;
	}
	if (has_text && item->tag == DESCRIPTOR_TIMING)
		restore_timing_flaws(f, item);
}

/* Keeps the byte after a CTA block inside DisplayID, which shows whether another one follows. */
static void keep_next_carried(const struct filter *f, size_t carrier, size_t next)
{
	if (next < carrier + DISPLAYID_HEAD + f->from.bytes[carrier + 2])
		keep(f, next, 1);
}

static void keep_item(const struct filter *f, const struct item *item)
{
	const size_t end = item->at + item->size;

	if (item_is_descriptor(item))
		keep_descriptor(f, item);
	else
		memset(f->to + item->at, 0, item->size);
	keep(f, item->at, min_size(item->size, allowed_size(item, f->from.bytes + item->at)));
	if (item->tag == DESCRIPTOR_TIMING || item->tag == DESCRIPTOR_RANGE)
		hide_stray_text(f, item);
	if (displayid_is_product(item)) {
		const size_t name = item->at + PRODUCT_NAME;

		keep(f, name - 1, 1);
		keep_name(f, name, min_size(end, name + f->from.bytes[name - 1]));
	}
	if (item->tag == DISPLAYID_CARRIER)
		keep_next_carried(f, item->at, item->at + DISPLAYID_HEAD);
	if (item->parent)
		keep_next_carried(f, item->parent, end);
}

/* Leaves out the serial, the week, and the colours, which some makers measure for each unit. */
static void keep_base(const struct filter *f)
{
	memset(f->to, 0, EDID_DESCRIPTORS);
	keep_range(f, 0, EDID_SERIAL);
	keep_range(f, EDID_YEAR, EDID_FEATURES + 1);
	keep_range(f, EDID_ESTABLISHED, EDID_DESCRIPTORS);
	keep(f, EDID_EXTENSIONS, 1);
}

static void keep_cta(struct filter *f, size_t start)
{
	uint8_t *block = f->from.bytes + start;

	keep(f, start, CTA_FIRST);
	/* Linux reads no data blocks before revision 3, but desktops do, and a fix may raise it. */
	block[CTA_REVISION] = 3;
	if (cta_overrun(block))
		keep(f, start + cta_overrun(block), 1);
}

static void keep_displayid(const struct filter *f, size_t start)
{
	const uint8_t *block = f->from.bytes + start;
	size_t used = DISPLAYID_FIRST;

	keep(f, start, DISPLAYID_FIRST);
	for (size_t at = 0; (at = displayid_next(block, at));)
		used = at + DISPLAYID_HEAD + block[at + 2];
	/* The length of a data block that overruns the section. */
	if (used + DISPLAYID_HEAD <= displayid_end(block))
		keep(f, start + used + 2, 1);
}

static void keep_block_map(const struct filter *f, size_t start)
{
	for (size_t at = start; at < start + EDID_CHECKSUM; at++)
		if (edid_tag_name(f->from.bytes[at]))
			keep(f, at, 1);
}

/* What an extension has outside of its items. */
static void keep_extension(struct filter *f, size_t start)
{
	switch (f->from.bytes[start]) {
	case EDID_TAG_CTA:
		keep_cta(f, start);
		break;
	case EDID_TAG_DISPLAYID:
		keep_displayid(f, start);
		break;
	case EDID_TAG_BLOCK_MAP:
		keep_block_map(f, start);
		break;
	case EDID_TAG_VTB:
		keep(f, start, VTB_HEAD);
		break;
	default:
		keep(f, start, 1);
	}
}

/* Sets the last of @size bytes so that they have the same sum as @old. */
static void restore_sum(uint8_t *bytes, const uint8_t *old, size_t size)
{
	bytes[size - 1] = (uint8_t)(edid_checksum(bytes, size - 1) - edid_checksum(old, size));
}

static void restore_sums(uint8_t *bytes, const struct edid *old, size_t start)
{
	const uint8_t *block = old->bytes + start;

	if (start && displayid_end(block))
		restore_sum(bytes + start + 1, block + 1, displayid_end(block));
	restore_sum(bytes + start, block, EDID_BLOCK);
	/* A chip that wraps around shows block 0 again. */
	if (start && edid_is_repeat(old->bytes, start, EDID_BLOCK))
		memcpy(bytes + start, bytes, EDID_BLOCK);
}

void allowed_keep_only(struct edid *edid, const char *const *serials)
{
	uint8_t bytes[EDID_MAX_SIZE];
	struct filter f = { .to = bytes, .serials = serials };

	if (!edid->size)
		return;
	edid_copy(&f.from, edid);
	for (size_t at = 0; at < edid->size; at++)
		bytes[at] = mask(edid->bytes[at]);
	if (!edid_is_blank(edid->bytes, EDID_BLOCK))
		keep_base(&f);
	for (size_t start = EDID_BLOCK; start < edid->size; start += EDID_BLOCK)
		keep_extension(&f, start);
	/* In a damaged base block, bytes may have moved, so that a serial passes for a timing. */
	for (struct item item = { 0 }; item_next(&f.from, &item);)
		if (item.at >= EDID_BLOCK || edid_block_sums(edid->bytes))
			keep_item(&f, &item);
	for (size_t start = 0; start < edid->size; start += EDID_BLOCK)
		restore_sums(bytes, edid, start);
	memcpy(edid->bytes, bytes, edid->size);
}
