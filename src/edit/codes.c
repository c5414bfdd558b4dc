#include "edit/codes.h"

#include "edid/blocks/cta.h"
#include "edid/fields/named.h"
#include "edid/linux/modes.h"
#include "edit/lists.h"

#include <string.h>

static bool require_established_iii(struct editor *editor, struct item *item)
{
	/* Established timings III came with EDID 1.4. */
	if (editor->edid.bytes[EDID_REVISION] < 4)
		return false;
	if (editor_require(editor, DESCRIPTOR_ESTABLISHED, "established timings", item))
		return false;
	return named_set(&editor->edid, item, "version", 10);
}

static bool add_established(struct editor *editor, const struct mode *mode, size_t from,
			    size_t upto)
{
	struct item item = named_block(&editor->edid, 0);
	size_t n = from;

	while (n < upto && !mode_equals(mode, mode_established(n)))
		n++;
	if (n == upto)
		return false;
	if (from && !require_established_iii(editor, &item))
		return false;
	bits_put(editor->edid.bytes + item.at,
		 field_flag(
			 named_field(&editor->edid, &item, from ? "modes" : "established_timings"),
			 0, n - from),
		 1);
	return true;
}

bool codes_add_established(struct editor *editor, const struct mode *mode)
{
	/* Linux takes the bit of 1152x870 for 1152x864. */
	return mode->height != 870 && add_established(editor, mode, 0, MODES_ESTABLISHED);
}

/* Whether every Linux series takes the standard timing at @at for @mode, with no faster clock. */
static bool linux_reads_as(const struct edid *edid, size_t at, const struct mode *mode)
{
	const struct timing t = { .listed_as = LISTED_AS_STANDARD, .offset = at };
	struct mode read;

	for (enum linux_series s = LINUX_6_1; s < LINUX_SERIES; s++) {
		if (!linux_mode_of(edid, s, &t, &read))
			return false;
		if (read.width != mode->width || read.height != mode->height)
			return false;
		if (linux_hz(&read) != linux_hz(mode) || read.clock_khz > mode->clock_khz)
			return false;
	}
	return true;
}

/* Tries the code of each aspect ratio in the two free bytes at @at. */
static bool put_standard(struct edid *edid, size_t at, const struct mode *mode)
{
	const uint32_t hz = linux_hz(mode);
	/*
	 * By the standards, a standard timing means the DMT with full blanking, though Linux may
	 * choose reduced blanking.
	 */
	const struct mode *full = mode_find_dmt(mode->width, mode->height, hz, false);

	if (edid->bytes[at] != 1 || edid->bytes[at + 1] != 1)
		return false;
	if (full && full->clock_khz > mode->clock_khz)
		return false;
	edid->bytes[at] = (uint8_t)(mode->width / 8 - 31);
	for (uint32_t aspect = 0; aspect < 4; aspect++) {
		edid->bytes[at + 1] = (uint8_t)(aspect << 6 | ((hz - 60) & 63));
		if (linux_reads_as(edid, at, mode) && !mode_is_interlaced(mode) &&
		    mode->width % 8 == 0)
			return true;
	}
	memset(edid->bytes + at, 1, 2);
	return false;
}

static bool add_standard(struct editor *editor, const struct mode *mode, bool in_new)
{
	struct edid *edid = &editor->edid;
	uint8_t fresh[EDID_BLOCK];

	for (size_t at = EDID_STANDARD; at < EDID_DESCRIPTORS; at += 2)
		if (put_standard(edid, at, mode))
			return true;
	for (struct item item = { 0 }; item_find(edid, &item, DESCRIPTOR_STANDARD);)
		for (size_t at = DESCRIPTOR_TEXT; at < DESCRIPTOR_SIZE - 1; at += 2)
			if (put_standard(edid, item.at + at, mode))
				return true;
	if (!in_new)
		return false;
	/*
	 * Borrow the base block's first slot to work out the code, and then move it to a new
	 * descriptor.
	 */
	named_blank(DESCRIPTOR_STANDARD, fresh);
	memcpy(fresh + DESCRIPTOR_SIZE, edid->bytes + EDID_STANDARD, 2);
	memset(edid->bytes + EDID_STANDARD, 1, 2);

	const bool has_code = put_standard(edid, EDID_STANDARD, mode);

	memcpy(fresh + DESCRIPTOR_TEXT, edid->bytes + EDID_STANDARD, 2);
	memcpy(edid->bytes + EDID_STANDARD, fresh + DESCRIPTOR_SIZE, 2);
	return has_code && !editor_add(editor, 0, DESCRIPTOR_STANDARD, fresh, DESCRIPTOR_SIZE,
				       "standard timings");
}

static bool add_to_video_block(struct editor *editor, const struct mode *mode)
{
	if (!item_first(&editor->edid, CTA_VIDEO).at || !linux_reads_link(&editor->edid))
		return false;
	for (uint32_t vic = 1; vic < 128; vic++)
		if (mode_equals(mode, mode_of_vic(vic)))
			return !list_add_vic(editor, vic, false);
	return false;
}

bool codes_add(struct editor *editor, const struct mode *mode, bool in_new)
{
	const size_t all = MODES_ESTABLISHED + MODES_ESTABLISHED_III;
	const bool has_iii = item_first(&editor->edid, DESCRIPTOR_ESTABLISHED).at;

	if (codes_add_established(editor, mode))
		return true;
	if (has_iii && add_established(editor, mode, MODES_ESTABLISHED, all))
		return true;
	if (add_to_video_block(editor, mode) || add_standard(editor, mode, false))
		return true;
	if (!in_new)
		return false;
	return add_established(editor, mode, MODES_ESTABLISHED, all) ||
	       add_standard(editor, mode, true);
}
