#include "edid/modes/timing.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/base/lists.h"
#include "edid/fields/named.h"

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

static struct timing entry(const char *source, size_t offset, size_t size)
{
	return (struct timing){
		.source = source, .listed_as = LISTED_AS_ENTRY, .offset = offset, .size = size
	};
}

static struct timing bit(const char *source, size_t offset, unsigned int mask)
{
	return (struct timing){ .source = source,
				.listed_as = LISTED_AS_BIT,
				.offset = offset,
				.size = 1,
				.mask = (uint8_t)mask };
}

static void walk_established(const struct walk *w, size_t offset, size_t first, size_t count)
{
	for (size_t n = 0; n < count; n++)
		if (w->edid->bytes[offset + n / 8] & 0x80U >> n % 8)
			emit(w, mode_established(first + n),
			     bit("established", offset + n / 8, 0x80U >> n % 8));
}

static void walk_standard(const struct walk *w, size_t offset, size_t count)
{
	for (size_t at = offset; at < offset + 2 * count; at += 2) {
		const uint8_t *code = w->edid->bytes + at;
		/* No DMT is square, so one of 16:10 is meant in any version. */
		const struct standard_timing modern = standard_timing_of(edid_number(code, 2), 4),
					     t = standard_timing_of(edid_number(code, 2),
								    w->edid->bytes[EDID_REVISION]);
		const struct mode *known = mode_find_dmt(t.width, modern.height, t.hz, false);
		struct mode gtf;

		/* 01 01 marks an unused slot, and so do 00 00 and two spaces in the field. */
		if (code[0] > 1 && (code[0] != ' ' || code[1] != ' ') &&
		    (known || mode_calculate(&gtf, FORMULA_GTF, t.width, t.height, t.hz)))
			emit(w, known ? known : &gtf,
			     (struct timing){ .source = "standard",
					      .listed_as = LISTED_AS_STANDARD,
					      .offset = at,
					      .size = 2 });
	}
}

static void walk_cvt_codes(const struct walk *w, size_t offset)
{
	static const uint32_t aspects[4][2] = { { 4, 3 }, { 16, 9 }, { 16, 10 }, { 15, 9 } },
			      rates[] = { 60, 85, 75, 60, 50 };
	const struct layout *layout =
		layout_field(named_layout(&w->item), w->edid->bytes, "codes")->layout;

	for (size_t at = offset; at < w->item.at + w->item.size; at += layout->size) {
		const uint8_t *code = w->edid->bytes + at;
		const uint32_t height = 2 * (layout_get(layout, code, "height") + 1),
			       *aspect = aspects[layout_get(layout, code, "aspect")];
		struct mode mode;

		for (unsigned int n = 0; n < COUNT_OF(rates); n++)
			if (layout_get(layout, code, "rates") >> n & 1 &&
			    mode_calculate(&mode, n ? FORMULA_CVT : FORMULA_CVT_RB,
					   height * aspect[0] / aspect[1] / 8 * 8, height,
					   rates[n]))
				emit(w, &mode, bit("cvt-code", at + 2, 1U << n));
	}
}

static void walk_detailed(struct walk *w)
{
	const size_t at = w->item.at;
	struct mode mode;

	if (descriptor_get_mode(w->edid->bytes + at, &mode))
		emit(w, &mode,
		     (struct timing){ .source = "detailed",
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

static void walk_svds(const struct walk *w, const char *source, size_t first)
{
	for (size_t at = w->item.at + first; at < w->item.at + w->item.size; at++)
		emit_vic(w, cta_vic(w->edid->bytes[at]), entry(source, at, 1));
}

static void walk_hdmi(const struct walk *w)
{
	const size_t lengths = hdmi_lengths(w->edid, &w->item), at = w->item.at + lengths;

	for (size_t n = 1; lengths && n <= w->edid->bytes[at] >> 5U; n++)
		emit_vic(w, mode_vic_of_hdmi(w->edid->bytes[at + n]), entry("hdmi-vic", at + n, 1));
}

/* Each entry of a DisplayID block has @size bytes. */
static void walk_entries(const struct walk *w, size_t size)
{
	const uint8_t revision = w->edid->bytes[w->item.at + 1];
	const uint32_t tag = w->item.tag;

	for (size_t at = w->item.at + DISPLAYID_HEAD; at + size <= w->item.at + w->item.size;
	     at += size) {
		const uint8_t *d = w->edid->bytes + at;
		const struct timing timing = entry("displayid", at, size);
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
			bit("displayid", w->item.at + DISPLAYID_HEAD + n / 8, 1U << n % 8);

		if (w->edid->bytes[timing.offset] & timing.mask && w->item.tag == DISPLAYID_VIC_MAP)
			emit_vic(w, n + 1, timing);
		else if (w->edid->bytes[timing.offset] & timing.mask)
			emit(w, mode_of_dmt(n + 1), timing);
	}
}

/* Where the list @key of the item at hand starts. */
static size_t start_of(const struct walk *w, const char *key)
{
	return w->item.at + field_start(named_field(w->edid, &w->item, key));
}

static void walk_item(struct walk *w)
{
	const uint8_t *d = w->edid->bytes + w->item.at;

	switch (w->item.tag) {
	case DESCRIPTOR_TIMING:
		walk_detailed(w);
		break;
	case DESCRIPTOR_STANDARD:
		walk_standard(w, start_of(w, "modes"), 6);
		break;
	case DESCRIPTOR_ESTABLISHED:
		walk_established(w, start_of(w, "modes"), MODES_ESTABLISHED, MODES_ESTABLISHED_III);
		break;
	case DESCRIPTOR_CVT:
		walk_cvt_codes(w, start_of(w, "codes"));
		break;
	case CTA_VIDEO:
		walk_svds(w, "vic", 1);
		break;
	case CTA_420_VIDEO:
		walk_svds(w, "vic-420", 2);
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

void timing_each(const struct edid *edid, timing_visitor *visit, void *context)
{
	struct walk w = { .edid = edid, .visit = visit, .context = context };
	struct item item = { 0 };
	bool more;

	while ((more = item_next(edid, &item)) && item.at < EDID_BLOCK) {
		w.item = item;
		walk_item(&w);
	}
	w.item = (struct item){ 0 };
	walk_established(&w, EDID_ESTABLISHED, 0, MODES_ESTABLISHED);
	walk_standard(&w, EDID_STANDARD, 8);
	for (; more; more = item_next(edid, &item)) {
		w.item = item;
		walk_item(&w);
	}
}

static void keep_preferred(void *context, const struct timing *timing)
{
	if (timing->preferred)
		*(struct timing *)context = *timing;
}

bool timing_preferred(const struct edid *edid, struct timing *timing)
{
	*timing = (struct timing){ 0 };
	timing_each(edid, keep_preferred, timing);
	return timing->preferred;
}

uint32_t timing_link_khz(const struct timing *timing)
{
	return timing->mode.clock_khz >> (timing->item.tag == CTA_420_VIDEO);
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
