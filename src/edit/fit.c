/*
 * Each change is tried on a copy, and counts only if the same modes are listed and Linux sees no
 * change.
 */
#include "edit/fit.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/reseal.h"
#include "edid/blocks/traits.h"
#include "edid/fields/named.h"
#include "edid/linux/desktop.h"
#include "edid/linux/view.h"
#include "edit/codes.h"
#include "edit/lists.h"

#include <stdio.h>
#include <string.h>

/* Each try reads the whole EDID again, so the work grows faster than the EDID does. */
#define MAX_TIMINGS 256
#define MAX_BLOCKS 16

struct timings {
	struct timing all[MAX_TIMINGS];
	size_t count;
	bool overflows;
};

static void gather(void *context, const struct timing *t)
{
	struct timings *list = context;

	if (list->count < MAX_TIMINGS)
		list->all[list->count++] = *t;
	else
		list->overflows = true;
}

static void read_timings(const struct edid *edid, struct timings *list)
{
	list->count = 0;
	list->overflows = false;
	timing_each(edid, gather, list);
}

enum status fit_check_size(const struct editor *editor)
{
	struct timings listed;

	read_timings(&editor->edid, &listed);
	if (!listed.overflows && editor->edid.size <= MAX_BLOCKS * EDID_BLOCK)
		return STATUS_OK;
	return error_set(editor->err, STATUS_REFUSED,
			 "--fit frees room only in an EDID of at most %d blocks and %d timings",
			 MAX_BLOCKS, MAX_TIMINGS);
}

/*
 * Whether @t lists the timing @context. A VIC stands for both the 60 and the 59.94 Hz variant of
 * its timing, but for only one aspect ratio.
 */
static bool lists_it(const void *context, const struct timing *t)
{
	const struct timing *wanted = context;
	struct mode mode = wanted->mode;

	if (mode.width != t->mode.width || mode.height != t->mode.height)
		return false;
	if (t->vic && 998ULL * max_size(mode.clock_khz, t->mode.clock_khz) <
			      1000ULL * min_size(mode.clock_khz, t->mode.clock_khz))
		mode.clock_khz = t->mode.clock_khz;
	if (!mode_equals(&mode, &t->mode))
		return false;
	if (wanted->vic && wanted->vic != t->vic)
		return false;
	return t->item.tag != CTA_420_VIDEO || wanted->item.tag == CTA_420_VIDEO;
}

/* Whether an entry other than @wanted itself lists that timing. */
static bool has_entry_for(const struct timings *list, const struct timing *wanted)
{
	for (const struct timing *t = list->all; t < list->all + list->count; t++)
		if (t != wanted && lists_it(wanted, t))
			return true;
	return false;
}

static bool covers(const struct linux_modes *a, const struct linux_modes *b)
{
	for (const struct linux_mode *m = b->all; m < b->all + b->count; m++)
		if (!linux_find(a, &m->mode))
			return false;
	return !b->count || mode_equals(&a->all[0].mode, &b->all[0].mode);
}

static bool says_the_same(const struct editor *old, const struct editor *new)
{
	struct edid a, b;
	struct timings before, after;
	struct linux_view was, is;
	struct desktop_view shown_before, shown_after;
	struct identity named_before, named_after;

	editor_close(old, &a);
	editor_close(new, &b);
	desktop_view_read(&a, &shown_before);
	desktop_view_read(&b, &shown_after);
	if (shown_before.hdr && !shown_after.hdr)
		return false;
	identity_read(&a, &named_before);
	identity_read(&b, &named_after);
	if (strcmp(named_before.name, named_after.name) != 0)
		return false;
	read_timings(&a, &before);
	read_timings(&b, &after);
	for (size_t n = 0; n < before.count; n++)
		if (!has_entry_for(&after, &before.all[n]))
			return false;
	linux_view_read(&a, LINUX_6_12, &was);
	linux_view_read(&b, LINUX_6_12, &is);
	if (!covers(&is.modes, &was.modes) || !covers(&was.modes, &is.modes))
		return false;
	return was.depth == is.depth && was.max_tmds_khz == is.max_tmds_khz &&
	       was.vrr_max_hz == is.vrr_max_hz && was.channels == is.channels;
}

/* A scratch copy of the editor, whose errors are ignored. */
struct trial {
	struct editor editor;
	struct error ignored;
};

static struct editor *copy_of(const struct editor *editor, struct trial *trial)
{
	trial->editor = (struct editor){ .err = &trial->ignored };
	edid_copy(&trial->editor.edid, &editor->edid);
	return &trial->editor;
}

static bool adopt(struct editor *editor, const struct editor *trial)
{
	if (!says_the_same(editor, trial))
		return false;
	edid_copy(&editor->edid, &trial->edid);
	return true;
}

static bool says_nothing(const struct edid *edid, const struct item *item)
{
	const char *d = (const char *)edid->bytes + item->at;

	if (item->tag == DESCRIPTOR_DUMMY && item->at >= EDID_BLOCK)
		return true;
	if (item->size == 1 && item->tag < ITEM_CTA_EXTENDED)
		return true;
	if (item->tag == DESCRIPTOR_STRING || item->tag == DESCRIPTOR_NAME)
		return strspn(d + DESCRIPTOR_TEXT, " \n") >= DESCRIPTOR_TEXT_MAX;
	return false;
}

static bool is_redundant(const struct edid *edid, const struct item *item)
{
	const uint8_t *d = edid->bytes + item->at;

	if (item->tag == DESCRIPTOR_TIMING || item->tag == CTA_VIDEO)
		return false;
	if (says_nothing(edid, item))
		return true;
	for (struct item other = { 0 };
	     item->tag != DESCRIPTOR_DUMMY && item_next(edid, &other) && other.at < item->at;)
		if (other.size == item->size && !memcmp(edid->bytes + other.at, d, item->size))
			return true;
	return false;
}

/* Lists @t by a short code. A VIC is tried first: it takes one byte, or two with a new block. */
static bool add_code(struct editor *trial, const struct timing *t)
{
	for (uint32_t vic = 1; vic <= UINT8_MAX && linux_reads_link(&trial->edid); vic++)
		if (mode_of_vic(vic) &&
		    lists_it(t, &(struct timing){ .mode = *mode_of_vic(vic), .vic = vic }))
			return !list_add_vic(trial, vic, false);
	return codes_add(trial, &t->mode, false);
}

/* Whether @t is an entry of a video data block that is not marked as native. */
static bool is_plain_vic(const struct edid *edid, const struct timing *t)
{
	return t->item.tag == CTA_VIDEO && t->vic == edid->bytes[t->offset];
}

/* Drops a timing that is listed twice, or with @gives_code replaces one by a shorter code. */
static bool shorten_timing(struct editor *editor, bool gives_code)
{
	struct timings listed;

	read_timings(&editor->edid, &listed);
	for (const struct timing *t = listed.all + listed.count; t-- > listed.all;) {
		const bool is_long = t->size >= DESCRIPTOR_SIZE;

		if (t->preferred)
			continue;
		if (!is_long && (gives_code || !is_plain_vic(&editor->edid, t)))
			continue;
		if (!gives_code && !has_entry_for(&listed, t))
			continue;

		struct trial copy;
		struct editor *trial = copy_of(editor, &copy);

		list_remove(trial, t);
		if ((!gives_code || add_code(trial, t)) && adopt(editor, trial))
			return true;
	}
	return false;
}

/* Drops a trailing zero from one of HDMI's blocks, where an absent byte means the same as zero. */
static bool trim(struct edid *edid, struct item *item)
{
	const bool is_short_hdmi = item->tag == CTA_HDMI && item->size <= HDMI_PRESENT + 1;

	if (!hdmi_is_forum(item) && !is_short_hdmi)
		return false;
	if (item->size <= named_layout(item)->size || edid->bytes[item->at + item->size - 1])
		return false;
	return item_splice(edid, item, item->size - 1, 1, NULL, 0);
}

bool fit_free_some(struct editor *editor)
{
	for (struct item item = { 0 }; item_next(&editor->edid, &item);) {
		if (is_redundant(&editor->edid, &item)) {
			item_remove(&editor->edid, &item);
			return true;
		}
	}
	if (shorten_timing(editor, false) || shorten_timing(editor, true))
		return true;
	for (struct item item = { 0 }; item_next(&editor->edid, &item);)
		if (trim(&editor->edid, &item))
			return true;
	return false;
}

/*
 * The HDMI, HDR and colorimetry blocks must be in the first CTA extension. The video block must
 * stay too, because other blocks refer to its VICs by position.
 */
static bool belongs_in_first_cta(const struct item *item)
{
	if (item->tag == CTA_HDMI || hdmi_is_forum(item))
		return true;
	return item->tag == CTA_HDR_STATIC || item->tag == CTA_COLORIMETRY ||
	       item->tag == CTA_VIDEO;
}

bool fit_spill(struct editor *editor)
{
	const size_t start = edid_find_block(&editor->edid, EDID_TAG_CTA);
	struct trial copy;
	struct editor *trial = copy_of(editor, &copy);
	struct item last = { 0 };

	for (struct item item = { .at = start };
	     start && item_next(&editor->edid, &item) && item.at < start + EDID_BLOCK;)
		if (!belongs_in_first_cta(&item) && item.at != start + CTA_FIRST)
			last = item;
	trial->grow = editor->grow;
	trial->max = editor->max;
	if (!last.at)
		return false;
	item_remove(&trial->edid, &last);
	return !editor_add_later(trial, last.tag, editor->edid.bytes + last.at, last.size) &&
	       adopt(editor, trial);
}

/*
 * The DisplayID blocks that can be dropped: those that repeat the base block, as DisplayID 1
 * requires, and the wrapper around CTA data blocks.
 */
static bool repeats_base(const struct item *item)
{
	switch (item->tag) {
	case DISPLAYID_PRODUCT:
	case DISPLAYID_PARAMETERS:
	case DISPLAYID_INTERFACE:
	case DISPLAYID_PRODUCT2:
	case DISPLAYID_CARRIER:
		return true;
	default:
		return false;
	}
}

static void drop_block(struct edid *edid, size_t at)
{
	memmove(edid->bytes + at, edid->bytes + at + EDID_BLOCK, edid->size - at - EDID_BLOCK);
	edid->size -= EDID_BLOCK;
	edid->bytes[edid_count_offset(edid->bytes, edid->size)] =
		(uint8_t)(edid->size / EDID_BLOCK - 1);
	reseal_block_maps(edid);
}

/*
 * Updates the first DisplayID section after a section was dropped. It holds the count of the
 * others, and the product type, such as a headset.
 */
static void mend_first_section(struct edid *edid, const struct edid *before)
{
	const size_t at = edid_find_block(edid, EDID_TAG_DISPLAYID);
	const uint8_t *old = before->bytes + edid_find_block(before, EDID_TAG_DISPLAYID);
	uint8_t *first = edid->bytes + at;

	if (!at)
		return;
	if (old[DISPLAYID_SECTIONS])
		first[DISPLAYID_SECTIONS] = (uint8_t)(old[DISPLAYID_SECTIONS] - 1);
	/* DisplayID 1 and 2 number the kinds of product differently. */
	if (!first[DISPLAYID_PRODUCT_TYPE] && first[1] >> 4 == old[1] >> 4)
		first[DISPLAYID_PRODUCT_TYPE] = old[DISPLAYID_PRODUCT_TYPE];
}

/*
 * Whether the block at @at cannot be dropped. The first CTA block has flags of its own, a block map
 * is needed for two or more other extensions, and an unknown block cannot be moved.
 */
static bool must_stay(const struct edid *edid, size_t at)
{
	const uint8_t *block = edid->bytes + at;

	if (block[0] == EDID_TAG_CTA)
		return at == edid_find_block(edid, EDID_TAG_CTA);
	if (block[0] == EDID_TAG_BLOCK_MAP)
		return edid->size > 3 * EDID_BLOCK;
	return block[0] != EDID_TAG_DISPLAYID && !edid_is_blank(block, EDID_CHECKSUM) &&
	       !edid_has_header(block);
}

static bool lists_timings(const struct item *item)
{
	return item->tag == DESCRIPTOR_TIMING || item->tag == CTA_VIDEO ||
	       timing_has_flag(&(struct timing){ .item = *item });
}

/* Tries to drop the block at @at, by moving its items and timings to the other blocks. */
static bool dissolve(struct editor *editor, size_t at)
{
	struct timings listed;
	const struct edid *edid = &editor->edid;
	struct trial copy;
	struct editor *trial = copy_of(editor, &copy);
	struct timing found;

	if (must_stay(edid, at))
		return false;
	drop_block(&trial->edid, at);
	if (edid->bytes[at] == EDID_TAG_DISPLAYID)
		mend_first_section(&trial->edid, edid);
	for (struct item item = { .at = at }; item_next(edid, &item) && item.at < at + EDID_BLOCK;)
		if (!lists_timings(&item) && !repeats_base(&item) &&
		    !editor_insert(trial, 0, item.tag, edid->bytes + item.at, item.size))
			return false;
	read_timings(edid, &listed);
	for (const struct timing *t = listed.all; t < listed.all + listed.count; t++) {
		if (t->offset < at || t->offset >= at + EDID_BLOCK)
			continue;
		if (list_find(&trial->edid, lists_it, t, &found))
			continue;
		if (!add_code(trial, t) && list_add_timing(trial, &t->mode))
			return false;
	}
	return adopt(editor, trial);
}

enum status fit_shrink(struct editor *editor)
{
	while (editor->edid.size > editor->max) {
		size_t at = editor->edid.size - EDID_BLOCK;

		if (fit_check_size(editor))
			return editor->err->status;
		while (at && !dissolve(editor, at))
			at -= EDID_BLOCK;
		if (at || fit_free_some(editor))
			continue;
		error_set(editor->err, STATUS_REFUSED,
			  "the EDID needs %zu bytes for its modes and capabilities, and cannot fit "
			  "%zu",
			  editor->edid.size, editor->max);
		return fit_advise(editor);
	}
	return STATUS_OK;
}

static const char without_limit[] =
	"an override needs no --fit: leave it out, and give 'edit' --grow instead";

struct advice {
	char text[sizeof(((struct error *)NULL)->hint) - sizeof(without_limit) - 32];
};

static void advise(struct advice *a, const char *option, size_t size)
{
	const size_t used = strlen(a->text);

	if (size && used + 48 < sizeof(a->text))
		snprintf(a->text + used, sizeof(a->text) - used, "%s%s (%zu bytes)",
			 used ? ", " : "", option, size);
}

static void advise_timing(void *context, const struct timing *t)
{
	char option[48] = "--remove-mode ";

	linux_name(&t->mode, option + strlen(option), sizeof(option) - strlen(option));
	advise(context, option, t->size >= DESCRIPTOR_SIZE && !t->preferred ? t->size : 0);
}

enum status fit_advise(const struct editor *editor)
{
	size_t audio = 0, hdr = 0, vrr = 0, ycbcr = 0;
	struct advice a = { "" };

	for (struct item item = { 0 }; item_next(&editor->edid, &item);) {
		audio += item.tag == CTA_AUDIO || item.tag == CTA_SPEAKERS ? item.size : 0;
		hdr += traits_hdr_name(&item) ? item.size : 0;
		vrr += item.tag == CTA_FREESYNC || item.tag == DISPLAYID_ADAPTIVE_SYNC ? item.size :
											 0;
		ycbcr += item.tag == CTA_420_VIDEO || item.tag == CTA_420_MAP ? item.size : 0;
	}
	advise(&a, "--audio none", audio);
	advise(&a, "--no-hdr", hdr);
	advise(&a, "--no-vrr", vrr);
	advise(&a, "--rgb-only", ycbcr);
	timing_each(&editor->edid, advise_timing, &a);
	if (!a.text[0])
		return error_hint(editor->err, "no option frees more room in this EDID\n%s",
				  without_limit);
	return error_hint(editor->err, "these could go: %s\n%s", a.text, without_limit);
}
