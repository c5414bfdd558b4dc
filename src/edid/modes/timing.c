#include "edid/modes/timing.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/base/lists.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"
#include "edid/fields/value.h"

#include <stdlib.h>
#include <string.h>

const char *const timing_source_names[] = {
	[SOURCE_ESTABLISHED] = "established",
	[SOURCE_STANDARD] = "standard",
	[SOURCE_DETAILED] = "detailed",
	[SOURCE_CVT_CODE] = "cvt-code",
	[SOURCE_VIC] = "vic",
	[SOURCE_VIC_420] = "vic-420",
	[SOURCE_HDMI_VIC] = "hdmi-vic",
	[SOURCE_DISPLAYID] = "displayid",
};

struct walk {
	const struct edid *edid;
	timing_visitor *visit;
	void *context;
	struct item item;
	bool had_detailed;
};

/* @mode may be NULL, for a code that is not assigned. */
static void emit(const struct walk *w, const struct mode *mode, struct timing timing)
{
	if (!mode)
		return;
	timing.mode = *mode;
	timing.item = w->item;
	w->visit(w->context, &timing);
}

static struct timing entry(enum timing_source source, size_t offset, size_t size)
{
	return (struct timing){
		.source = source, .listed_as = LISTED_AS_ENTRY, .offset = offset, .size = size
	};
}

static struct timing bit(enum timing_source source, size_t offset, unsigned int mask)
{
	return (struct timing){ .source = source,
				.listed_as = LISTED_AS_BIT,
				.offset = offset,
				.size = 1,
				.mask = (uint8_t)mask };
}

static void walk_established(const struct walk *w, const struct field *list, size_t first)
{
	const size_t offset = w->item.at + field_start(list);

	for (size_t n = 0; n < list->bits->count; n++)
		if (w->edid->bytes[offset + n / 8] & 0x80U >> n % 8)
			emit(w, mode_established(first + n),
			     bit(SOURCE_ESTABLISHED, offset + n / 8, 0x80U >> n % 8));
}

/* 01 01 marks an unused standard timing. Real monitors also use 00 00 and two spaces. */
static bool is_unused_slot(const uint8_t *code)
{
	return code[0] <= 1 || (code[0] == ' ' && code[1] == ' ');
}

static void walk_standard(const struct walk *w, const struct field *list)
{
	for (size_t at = w->item.at + field_start(list); at < w->item.at + list->end;
	     at += list->layout->size) {
		const uint8_t *code = w->edid->bytes + at;
		/*
		 * Before EDID 1.3, the code for 16:10 meant 1:1. No DMT is square, so a DMT is
		 * looked up as 16:10 in any version.
		 */
		const struct standard_timing modern = standard_timing_of(edid_number(code, 2), 4),
					     t = standard_timing_of(edid_number(code, 2),
								    w->edid->bytes[EDID_REVISION]);
		const struct mode *known = mode_find_dmt(t.width, modern.height, t.hz, false);
		struct mode gtf;

		if (is_unused_slot(code))
			continue;
		if (known || mode_calculate(&gtf, FORMULA_GTF, t.width, t.height, t.hz))
			emit(w, known ? known : &gtf,
			     (struct timing){ .source = SOURCE_STANDARD,
					      .listed_as = LISTED_AS_STANDARD,
					      .offset = at,
					      .size = 2 });
	}
}

/* The aspect ratio and the rates are parsed from the table's words, such as 16x9 and 60hz-rb. */
static void walk_cvt_code(const struct walk *w, const struct layout *layout, size_t at)
{
	const uint8_t *code = w->edid->bytes + at;
	const struct field *rates = layout_field(layout, code, "rates"),
			   *lines = layout_field(layout, code, "height"),
			   *aspect = layout_field(layout, code, "aspect");
	const uint32_t height = (uint32_t)value_of(lines, field_get(lines, code));
	char word[VALUE_SIZE], *end;
	struct mode mode;

	value_word(aspect, field_get(aspect, code), word);

	const unsigned long across = strtoul(word, &end, 10), down = strtoul(end + 1, NULL, 10);

	for (uint32_t n = 0; value_word(rates, n, word); n++) {
		const struct bits flag = field_flag(rates, 0, n);

		if (bits_get(code, flag) &&
		    mode_calculate(&mode, strstr(word, "-rb") ? FORMULA_CVT_RB : FORMULA_CVT,
				   (uint32_t)(height * across / down / 8 * 8), height,
				   strtod(word, NULL)))
			emit(w, &mode, bit(SOURCE_CVT_CODE, at + flag.at, 1U << flag.shift));
	}
}

static void walk_cvt_codes(const struct walk *w)
{
	const struct field *f = named_field(w->edid, &w->item, "codes");

	for (size_t at = field_start(f); at < w->item.size; at += f->layout->size)
		walk_cvt_code(w, f->layout, w->item.at + at);
}

static void walk_detailed(struct walk *w)
{
	const size_t at = w->item.at;
	struct mode mode;

	if (descriptor_get_mode(w->edid->bytes + at, &mode))
		emit(w, &mode,
		     (struct timing){ .source = SOURCE_DETAILED,
				      .preferred = !w->had_detailed && at < EDID_BLOCK,
				      .listed_as = LISTED_AS_ITEM,
				      .offset = at,
				      .size = DESCRIPTOR_SIZE });
	w->had_detailed = true;
}

static void emit_vic(const struct walk *w, uint32_t vic, struct timing timing)
{
	timing.vic = vic;
	emit(w, mode_of_vic(vic), timing);
}

static void walk_svds(const struct walk *w, enum timing_source source)
{
	const size_t first = field_start(named_layout(&w->item)->fields);

	for (size_t at = w->item.at + first; at < w->item.at + w->item.size; at++)
		emit_vic(w, cta_vic(w->edid->bytes[at]), entry(source, at, 1));
}

static void walk_hdmi(const struct walk *w)
{
	const size_t lengths = hdmi_lengths(w->edid, &w->item), at = w->item.at + lengths;

	for (size_t n = 1; lengths && n <= w->edid->bytes[at] >> 5U; n++)
		emit_vic(w, mode_vic_of_hdmi(w->edid->bytes[at + n]),
			 entry(SOURCE_HDMI_VIC, at + n, 1));
}

/* Each entry of a DisplayID block has @size bytes. */
static void walk_entries(const struct walk *w, size_t size)
{
	const uint8_t revision = w->edid->bytes[w->item.at + 1];
	const uint32_t tag = w->item.tag;

	for (size_t at = w->item.at + DISPLAYID_HEAD; at + size <= w->item.at + w->item.size;
	     at += size) {
		const uint8_t *d = w->edid->bytes + at;
		const struct timing timing = entry(SOURCE_DISPLAYID, at, size);
		struct mode mode;

		if (size >= DISPLAYID_TIMING) {
			displayid_get_mode(d, tag == DISPLAYID_TIMINGS ? 10 : 1, &mode);
			emit(w, &mode, timing);
		} else if (tag == DISPLAYID_FORMULAS2) {
			if (mode_calculate(
				    &mode, (enum formula)(FORMULA_CVT + min_size(d[0] & 7U, 2)),
				    edid_number(d + 1, 2) + 1, edid_number(d + 3, 2) + 1, d[5] + 1))
				emit(w, &mode, timing);
		} else if (revision >> 6) {
			emit_vic(w,
				 revision >> 6 == 1 ? edid_number(d, size) :
						      mode_vic_of_hdmi(edid_number(d, size)),
				 timing);
		} else {
			emit(w, mode_of_dmt(edid_number(d, size)), timing);
		}
	}
}

static void walk_map(const struct walk *w)
{
	for (uint32_t n = 0; n < 8 * (w->item.size - DISPLAYID_HEAD); n++) {
		const struct timing timing =
			bit(SOURCE_DISPLAYID, w->item.at + DISPLAYID_HEAD + n / 8, 1U << n % 8);

		if (w->edid->bytes[timing.offset] & timing.mask && w->item.tag == DISPLAYID_VIC_MAP)
			emit_vic(w, n + 1, timing);
		else if (w->edid->bytes[timing.offset] & timing.mask)
			emit(w, mode_of_dmt(n + 1), timing);
	}
}

static void walk_item(struct walk *w)
{
	const uint8_t *d = w->edid->bytes + w->item.at;

	switch (w->item.tag) {
	case DESCRIPTOR_TIMING:
		walk_detailed(w);
		break;
	case DESCRIPTOR_STANDARD:
		walk_standard(w, named_field(w->edid, &w->item, "modes"));
		break;
	case DESCRIPTOR_ESTABLISHED:
		walk_established(w, named_field(w->edid, &w->item, "modes"), MODES_ESTABLISHED);
		break;
	case DESCRIPTOR_CVT:
		walk_cvt_codes(w);
		break;
	case CTA_VIDEO:
		walk_svds(w, SOURCE_VIC);
		break;
	case CTA_420_VIDEO:
		walk_svds(w, SOURCE_VIC_420);
		break;
	case CTA_HDMI:
		walk_hdmi(w);
		break;
	case CTA_TYPE_VII: /* its head is as long as DisplayID's */
	case DISPLAYID_TIMINGS:
		walk_entries(w, DISPLAYID_TIMING);
		break;
	case DISPLAYID_TIMINGS2:
		walk_entries(w, DISPLAYID_TIMING + (d[1] >> 4 & 7));
		break;
	case DISPLAYID_CODES:
	case DISPLAYID_CODES2:
		walk_entries(w, w->item.tag == DISPLAYID_CODES2 && d[1] & 8 ? 2 : 1);
		break;
	case DISPLAYID_FORMULAS2:
		walk_entries(w, 6);
		break;
	case DISPLAYID_DMT_MAP:
	case DISPLAYID_VIC_MAP:
		walk_map(w);
		break;
	default:
		break;
	}
}

void timing_each_in(const struct edid *edid, size_t start, timing_visitor *visit, void *context)
{
	struct walk w = { .edid = edid, .visit = visit, .context = context };

	for (struct item item = { .at = start };
	     item_next(edid, &item) && item.at < start + EDID_BLOCK;) {
		w.item = item;
		walk_item(&w);
	}
	if (start)
		return;
	w.item = (struct item){ 0 };
	walk_established(&w, layout_field(&layout_base, edid->bytes, "established_timings"), 0);
	walk_standard(&w, layout_field(&layout_base, edid->bytes, "standard_timings"));
}

void timing_each(const struct edid *edid, timing_visitor *visit, void *context)
{
	for (size_t start = 0; start < edid->size; start += EDID_BLOCK)
		timing_each_in(edid, start, visit, context);
}

static void keep_preferred(void *context, const struct timing *timing)
{
	if (timing->preferred)
		*(struct timing *)context = *timing;
}

bool timing_preferred(const struct edid *edid, struct timing *timing)
{
	*timing = (struct timing){ 0 };
	timing_each_in(edid, 0, keep_preferred, timing);
	return timing->preferred;
}

uint32_t timing_link_khz(const struct timing *timing)
{
	return bandwidth_needed_khz(timing->mode.clock_khz, timing->item.tag == CTA_420_VIDEO);
}

static void keep_fastest(void *context, const struct timing *timing)
{
	uint32_t *khz = context;

	*khz = (uint32_t)max_size(*khz, timing_link_khz(timing));
}

uint32_t timing_fastest_khz(const struct edid *edid)
{
	uint32_t khz = 0;

	timing_each(edid, keep_fastest, &khz);
	return khz;
}

bool timing_has_flag(const struct timing *timing)
{
	return timing->item.tag == DISPLAYID_TIMINGS || timing->item.tag == DISPLAYID_TIMINGS2;
}

struct screen_size timing_screen_size(const struct edid *edid)
{
	const uint8_t *cm = edid->bytes + EDID_WIDTH_CM;
	const struct item first = item_first(edid, DESCRIPTOR_TIMING);
	struct screen_size size = descriptor_get_size(edid->bytes + first.at);

	if (!cm[0] || !cm[1])
		size = (struct screen_size){ 0 };
	else if (!first.at || size.width_mm + 9 - 10U * cm[0] > 18 ||
		 size.height_mm + 9 - 10U * cm[1] > 18)
		size = (struct screen_size){ 10U * cm[0], 10U * cm[1] };
	return size;
}

bool timing_range_limits(const struct edid *edid, struct range_limits *limits)
{
	const size_t at = item_first(edid, DESCRIPTOR_RANGE).at;

	*limits = descriptor_get_range(edid->bytes + at, edid->bytes[EDID_REVISION]);
	return at != 0;
}
