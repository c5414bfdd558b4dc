#include "edit/lists.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/named.h"

#include <string.h>

/* In a video format preference block, the codes 129 to 144 stand for the detailed timings. */
#define SVR_DETAILED 129U
#define SVR_LAST 144U
/* Nothing refers to an entry beyond this many by its position. */
#define MAX_POSITIONS 256

struct search {
	timing_filter *matches;
	const void *context;
	struct timing *found;
};

static void consider(void *context, const struct timing *timing)
{
	const struct search *search = context;

	if (!search->found->source && search->matches(search->context, timing))
		*search->found = *timing;
}

bool list_find(const struct edid *edid, timing_filter *matches, const void *context,
	       struct timing *found)
{
	*found = (struct timing){ 0 };
	timing_each(edid, consider, &(struct search){ matches, context, found });
	return found->source;
}

/* How many entries of items with @tag stand before @offset, up to about MAX_POSITIONS. */
static size_t count_before(const struct edid *edid, uint32_t tag, size_t offset)
{
	size_t count = 0;

	for (struct item item = { 0 };
	     count < MAX_POSITIONS && item_find(edid, &item, tag) && item.at < offset;)
		count += tag == CTA_VIDEO ? min_size(item.size, offset - item.at) - 1 : 1;
	return count;
}

/*
 * The items that refer to timings by position. A removal may move one, but only within its block.
 */
struct referrers {
	struct item preference, map, hdmi;
};

static struct referrers find_referrers(const struct edid *edid)
{
	return (struct referrers){ item_first(edid, CTA_PREFERENCE), item_first(edid, CTA_420_MAP),
				   item_first(edid, CTA_HDMI) };
}

/* Finds @referrer again after a removal; or the next item of its kind, if it was itself removed. */
static struct item find_again(const struct edid *edid, struct item *referrer)
{
	struct item item = { .at = referrer->at - referrer->at % EDID_BLOCK };

	if (!referrer->at || !item_find(edid, &item, referrer->tag))
		item = (struct item){ 0 };
	*referrer = item;
	return item;
}

/* Drops @svr from the preferences. Detailed timings after it move up. */
static void forget_preference(struct edid *edid, struct referrers *referrers, size_t svr)
{
	struct item item = find_again(edid, &referrers->preference);
	uint8_t *d = edid->bytes + item.at;

	for (size_t at = item.size; at-- > 2;) {
		if (d[at] == svr)
			item_splice(edid, &item, at, 1, NULL, 0);
		else if (svr >= SVR_DETAILED && d[at] > svr && d[at] <= SVR_LAST)
			d[at]--;
	}
	if (item.size == 2)
		item_remove(edid, &item);
}

/* How many detailed timings the block at @start declares native. 0 unless it is a CTA block. */
static uint32_t count_native(const struct edid *edid, size_t start)
{
	const struct item block = named_block(edid, start);

	return named_find(edid, &block, "native_timings") ?
		       named_bits(edid, &block, "native_timings") :
		       0;
}

static void forget_detailed(struct edid *edid, struct referrers *referrers, size_t index)
{
	for (size_t start = EDID_BLOCK; start < edid->size; start += EDID_BLOCK) {
		struct item block = named_block(edid, start);
		const uint32_t native = count_native(edid, start);

		if (index < native)
			named_set(edid, &block, "native_timings", native - 1);
	}
	if (SVR_DETAILED + index <= SVR_LAST)
		forget_preference(edid, referrers, SVR_DETAILED + index);
}

static void forget_svd(struct edid *edid, struct referrers *referrers, size_t index)
{
	const struct item map = find_again(edid, &referrers->map);
	uint8_t *bits = edid->bytes + map.at + 2;
	const size_t size = map.size > 2 ? map.size - 2 : 0;

	for (size_t n = index; n < 8 * size; n++) {
		const bool next = n + 1 < 8 * size && bits[(n + 1) / 8] >> (n + 1) % 8 & 1;

		bits[n / 8] =
			(uint8_t)((bits[n / 8] & ~(1U << n % 8)) | (unsigned int)next << n % 8);
	}
	if (size && !bits[0] && edid_is_uniform(bits, size))
		item_remove(edid, &map);
	hdmi_forget_svd(edid, find_again(edid, &referrers->hdmi), index);
}

static size_t head_size(uint32_t tag)
{
	if (tag == CTA_VIDEO)
		return 1;
	return tag == CTA_420_VIDEO ? 2 : DISPLAYID_HEAD;
}

static void remove_entry(struct edid *edid, const struct timing *t)
{
	struct item item = t->item;
	const size_t head = head_size(item.tag);

	if (item.tag == CTA_HDMI)
		edid->bytes[item.at + hdmi_lengths(edid, &item)] -= 1 << 5;
	item_splice(edid, &item, t->offset - item.at, t->size, NULL, 0);
	if (item.size == head)
		item_remove(edid, &item);
}

static void remove_timing(struct edid *edid, struct referrers *referrers, const struct timing *t)
{
	const bool has_position = t->item.tag == CTA_VIDEO || t->listed_as == LISTED_AS_ITEM;
	const size_t index = has_position ? count_before(edid, t->item.tag, t->offset) : 0;
	uint8_t *at = edid->bytes + t->offset;

	switch (t->listed_as) {
	case LISTED_AS_BIT:
		*at &= (uint8_t)~t->mask;
		/* A CVT code with no rate is no code. */
		if (t->item.tag == DESCRIPTOR_CVT && !(*at & 31))
			memset(at - 2, 0, 3);
		break;
	case LISTED_AS_STANDARD:
		memset(at, 1, 2);
		break;
	case LISTED_AS_ITEM:
		item_remove(edid, &t->item);
		forget_detailed(edid, referrers, index);
		break;
	default:
		remove_entry(edid, t);
		if (t->item.tag == CTA_VIDEO)
			forget_svd(edid, referrers, index);
		if (t->item.tag == CTA_VIDEO || t->item.tag == CTA_420_VIDEO)
			forget_preference(edid, referrers, t->vic);
		break;
	}
}

void list_remove(struct editor *editor, const struct timing *t)
{
	struct referrers referrers = find_referrers(&editor->edid);

	remove_timing(&editor->edid, &referrers, t);
}

bool list_remove_matching(struct editor *editor, timing_filter *matches, const void *context)
{
	struct edid *edid = &editor->edid;
	struct referrers referrers = find_referrers(edid);
	bool removed = false;

	for (size_t start = 0; start < edid->size;) {
		struct timing found = { 0 };

		timing_each_in(edid, start, consider, &(struct search){ matches, context, &found });
		if (found.source) {
			remove_timing(edid, &referrers, &found);
			removed = true;
		} else {
			start += EDID_BLOCK;
		}
	}
	return removed;
}

static bool has_bytes(const struct edid *edid, const struct item *item, const uint8_t *descriptor)
{
	return !memcmp(edid->bytes + item->at, descriptor, DESCRIPTOR_SIZE);
}

enum status list_add_detailed(struct editor *editor, const uint8_t *descriptor)
{
	struct edid *edid = &editor->edid;
	const size_t cta = edid_find_block(&editor->edid, EDID_TAG_CTA);
	/* CTA-861 declares the first N detailed timings native, so a new one must go after them. */
	const bool base_is_native =
		count_native(edid, cta) > count_before(edid, DESCRIPTOR_TIMING, EDID_BLOCK);
	size_t index = 0;

	if (!(base_is_native &&
	      editor_insert(editor, cta, DESCRIPTOR_TIMING, descriptor, DESCRIPTOR_SIZE)) &&
	    editor_add(editor, 0, DESCRIPTOR_TIMING, descriptor, DESCRIPTOR_SIZE,
		       "another detailed timing"))
		return editor->err->status;
	for (struct item item = { 0 };
	     item_find(edid, &item, DESCRIPTOR_TIMING) && !has_bytes(edid, &item, descriptor);)
		index++;

	const struct item preference = item_first(edid, CTA_PREFERENCE);

	for (uint8_t *svr = edid->bytes + preference.at + 2;
	     svr < edid->bytes + preference.at + preference.size; svr++)
		if (*svr >= SVR_DETAILED + index && *svr < SVR_LAST)
			++*svr;
	return STATUS_OK;
}

/*
 * A preference block overrides the order of the descriptors, so this puts the first detailed timing
 * at its head. @index is the position that the former first timing moved to, or 0.
 */
static void prefer_first(struct editor *editor, size_t index)
{
	struct item item = item_first(&editor->edid, CTA_PREFERENCE);
	uint8_t *d = editor->edid.bytes + item.at;

	if (item.size <= 2)
		return;
	for (size_t at = 2; at < item.size && index; at++)
		if (d[at] == SVR_DETAILED || d[at] == SVR_DETAILED + index)
			d[at] = (uint8_t)(d[at] == SVR_DETAILED ? SVR_DETAILED + index :
								  SVR_DETAILED);

	const uint8_t *found = memchr(d + 2, SVR_DETAILED, item.size - 2);

	if (found)
		item_splice(&editor->edid, &item, (size_t)(found - d), 1, NULL, 0);
	/* If the block cannot grow, its least preferred entry is dropped. */
	if (!item_splice(&editor->edid, &item, 2, 0, &(uint8_t){ SVR_DETAILED }, 1)) {
		memmove(d + 3, d + 2, item.size - 3);
		d[2] = SVR_DETAILED;
	}
}

/* Moves the base block's last descriptor out, so that a timing can go in. */
static enum status make_room_in_base(struct editor *editor)
{
	const size_t at = EDID_EXTENSIONS - DESCRIPTOR_SIZE;
	uint8_t descriptor[DESCRIPTOR_SIZE];

	memcpy(descriptor, editor->edid.bytes + at, DESCRIPTOR_SIZE);
	item_remove(&editor->edid, &(struct item){ .at = at });
	return editor_add(editor, EDID_BLOCK, descriptor_tag(descriptor), descriptor,
			  DESCRIPTOR_SIZE, "a preferred timing");
}

/*
 * If the new @first timing has another size than the @old one, it is not the panel's native mode.
 * The fields that declare the first timings native are then cleared.
 */
static void follow_native(struct edid *edid, const uint8_t *old, const uint8_t *first)
{
	struct mode was, is;

	descriptor_get_mode(old, &was);
	descriptor_get_mode(first, &is);
	if (was.width == is.width && was.height == is.height)
		return;
	for (size_t start = 0; start < edid->size; start += EDID_BLOCK) {
		const struct item block = named_block(edid, start);

		if (count_native(edid, start))
			named_clear(edid, &block, "native_timings", NULL);
		/* Before EDID 1.4, this bit says that the first timing is preferred. */
		if (!start && edid->bytes[EDID_REVISION] >= 4)
			named_clear(edid, &block, "preferred_is_native", NULL);
	}
}

/* With no room for one more descriptor, the first timing may move to a DisplayID block. */
static enum status replace_first(struct editor *editor, size_t at, const uint8_t *descriptor)
{
	struct mode old;

	if (!edid_find_block(&editor->edid, EDID_TAG_DISPLAYID) ||
	    !descriptor_get_mode(editor->edid.bytes + at, &old) || mode_is_interlaced(&old) ||
	    list_add_displayid(editor, &old, false))
		return editor->err->status;
	memcpy(editor->edid.bytes + at, descriptor, DESCRIPTOR_SIZE);
	return STATUS_OK;
}

enum status list_put_first(struct editor *editor, const uint8_t *descriptor,
			   const struct timing *from)
{
	struct edid *edid = &editor->edid;
	const struct item first = item_first(edid, DESCRIPTOR_TIMING);
	uint8_t old[DESCRIPTOR_SIZE];
	struct item base = named_block(edid, 0), item = { 0 };
	size_t index = 0;

	if (edid->bytes[EDID_REVISION] < 4)
		named_set(edid, &base, "preferred_is_native", 1);
	if (!first.at || first.at >= EDID_BLOCK) {
		if (from)
			list_remove(editor, from);
		if (!item_insert(edid, 0, DESCRIPTOR_TIMING, descriptor, DESCRIPTOR_SIZE) &&
		    (make_room_in_base(editor) ||
		     !item_insert(edid, 0, DESCRIPTOR_TIMING, descriptor, DESCRIPTOR_SIZE)))
			return editor->err->status;
		prefer_first(editor, 0);
		return STATUS_OK;
	}
	/* The timing is added like any other, and then swapped with the first. */
	if (!from && list_add_detailed(editor, descriptor) &&
	    replace_first(editor, first.at, descriptor))
		return editor->err->status;
	while (item_find(edid, &item, DESCRIPTOR_TIMING) && !has_bytes(edid, &item, descriptor))
		index++;
	memcpy(old, edid->bytes + first.at, DESCRIPTOR_SIZE);
	memcpy(edid->bytes + item.at, old, DESCRIPTOR_SIZE);
	memcpy(edid->bytes + first.at, descriptor, DESCRIPTOR_SIZE);
	follow_native(edid, old, descriptor);
	prefer_first(editor, index);
	/* The standard wants the preferred timing before any other kind of descriptor. */
	memmove(edid->bytes + EDID_DESCRIPTORS + DESCRIPTOR_SIZE, edid->bytes + EDID_DESCRIPTORS,
		first.at - EDID_DESCRIPTORS);
	memcpy(edid->bytes + EDID_DESCRIPTORS, descriptor, DESCRIPTOR_SIZE);
	return STATUS_OK;
}

static enum status mark_420(struct editor *editor, size_t index)
{
	uint8_t fresh[CTA_MAX] = { 0 };
	struct item map = item_first(&editor->edid, CTA_420_MAP);
	const size_t size = 3 + index / 8;

	/* A map with no bits means that all the VICs allow 4:2:0. */
	if (map.size == 2)
		return STATUS_OK;
	if (size > CTA_MAX ||
	    (map.at && map.size < size &&
	     !item_splice(&editor->edid, &map, map.size, 0, fresh, size - map.size)))
		return editor_no_room(editor, "a longer 4:2:0 map");
	(map.at ? editor->edid.bytes + map.at : fresh)[size - 1] |= (uint8_t)(1U << index % 8);
	fresh[0] = (uint8_t)(0xe0 | (size - 1));
	fresh[1] = CTA_420_MAP & 0xff;
	return map.at ? STATUS_OK : editor_add(editor, 0, CTA_420_MAP, fresh, size, "a 4:2:0 map");
}

enum status list_add_vic(struct editor *editor, uint32_t vic, bool also_420)
{
	const uint8_t block[] = { 0x41, (uint8_t)vic };
	const size_t index = count_before(&editor->edid, CTA_VIDEO, editor->edid.size);
	struct item last = { 0 };

	/* The VIC goes after all the others, so that none of them changes its position. */
	for (struct item item = { 0 }; item_find(&editor->edid, &item, CTA_VIDEO);)
		last = item;
	if (!(last.at && item_splice(&editor->edid, &last, last.size, 0, block + 1, 1)) &&
	    editor_add(editor, last.at, CTA_VIDEO, block, sizeof(block), "another VIC"))
		return editor->err->status;
	return also_420 ? mark_420(editor, index) : STATUS_OK;
}

enum status list_add_420(struct editor *editor, uint32_t vic)
{
	const uint8_t block[] = { 0xe2, CTA_420_VIDEO & 0xff, (uint8_t)vic };

	for (struct item item = { 0 }; item_find(&editor->edid, &item, CTA_420_VIDEO);)
		if (item_splice(&editor->edid, &item, item.size, 0, block + 2, 1))
			return STATUS_OK;
	return editor_add(editor, 0, CTA_420_VIDEO, block, sizeof(block), "a 4:2:0 mode");
}

enum status list_add_displayid(struct editor *editor, const struct mode *mode, bool preferred)
{
	struct edid *edid = &editor->edid;
	const size_t first = edid_find_block(&editor->edid, EDID_TAG_DISPLAYID);
	const uint32_t tag =
		first && edid->bytes[first + 1] >= 0x20 ? DISPLAYID_TIMINGS2 : DISPLAYID_TIMINGS;
	uint8_t block[DISPLAYID_HEAD + DISPLAYID_TIMING] = { (uint8_t)tag, 0, DISPLAYID_TIMING },
				       *timing = block + DISPLAYID_HEAD;

	if (!displayid_put_mode(timing, tag == DISPLAYID_TIMINGS ? 10 : 1, mode))
		return error_set(
			editor->err, STATUS_REFUSED,
			"DisplayID cannot hold that timing: it needs porches of 1 or more");
	displayid_set_preferred(timing, preferred);
	for (struct item item = { 0 }; item_find(edid, &item, tag);)
		if ((item.size - DISPLAYID_HEAD) % DISPLAYID_TIMING == 0 &&
		    !(edid->bytes[item.at + 1] & 0x70) &&
		    item_splice(edid, &item, item.size, 0, timing, DISPLAYID_TIMING))
			return STATUS_OK;
	return editor_add(editor, 0, tag, block, sizeof(block),
			  "a mode that no descriptor can hold");
}

enum status list_add_timing(struct editor *editor, const struct mode *mode)
{
	const bool grow = editor->grow;
	uint8_t descriptor[DESCRIPTOR_SIZE];

	if (!descriptor_put_mode(descriptor, mode))
		return list_add_displayid(editor, mode, false);
	descriptor_put_size(descriptor, timing_screen_size(&editor->edid));
	/*
	 * Use an existing DisplayID block before adding an extension, but not for an interlaced
	 * mode: Linux ignores DisplayID's interlace flag.
	 */
	editor->grow = false;

	const bool added = !list_add_detailed(editor, descriptor) ||
			   (!mode_is_interlaced(mode) && !list_add_displayid(editor, mode, false));

	editor->grow = grow;
	return added ? STATUS_OK : list_add_detailed(editor, descriptor);
}
