#include "edid/blocks/descriptor.h"

#include "edid/fields/families.h"
#include "edid/fields/value.h"

#include <string.h>

#define SEPARATE_SYNCS 3
#define MAX_V_FRONT 63

unsigned int descriptor_tag(const uint8_t *descriptor)
{
	return descriptor[0] || descriptor[1] ? DESCRIPTOR_TIMING : descriptor[3];
}

/* The offset of the block's first descriptor, or 0 if it can have none. */
static size_t first_descriptor(const uint8_t *block, bool is_base)
{
	if (is_base)
		return EDID_DESCRIPTORS;
	if (block[0] == EDID_TAG_CTA && block[2] >= 4)
		return block[2];
	return block[0] == EDID_TAG_VTB ? 5 : 0;
}

size_t descriptor_next(const uint8_t *block, bool is_base, size_t after)
{
	const bool vtb = block[0] == EDID_TAG_VTB;
	const size_t first = first_descriptor(block, is_base);
	const size_t end = !is_base && vtb ?
				   min_size(first + block[2] * DESCRIPTOR_SIZE, EDID_CHECKSUM) :
				   EDID_CHECKSUM;
	const size_t at = after < first ? first : after + DESCRIPTOR_SIZE;

	/* Zeros pad the rest of an extension. */
	return first && at + DESCRIPTOR_SIZE <= end &&
			       (is_base || !edid_is_blank(block + at, DESCRIPTOR_SIZE)) ?
		       at :
		       0;
}

bool descriptor_is_free(const uint8_t *d)
{
	return descriptor_tag(d) == DESCRIPTOR_DUMMY ||
	       (!d[0] && edid_is_blank(d, DESCRIPTOR_SIZE));
}

void descriptor_put_text(uint8_t *d, unsigned int tag, const char *text)
{
	const size_t length = strlen(text);

	memset(d, 0, DESCRIPTOR_TEXT);
	d[3] = (uint8_t)tag;
	memset(d + DESCRIPTOR_TEXT, ' ', DESCRIPTOR_TEXT_MAX);
	memcpy(d + DESCRIPTOR_TEXT, text, min_size(length, DESCRIPTOR_TEXT_MAX));
	if (length < DESCRIPTOR_TEXT_MAX)
		d[DESCRIPTOR_TEXT + length] = '\n';
}

static uint32_t get(const uint8_t *d, const char *key)
{
	return layout_get(&layout_timing, d, key);
}

bool descriptor_get_mode(const uint8_t *d, struct mode *m)
{
	const bool interlaced = get(d, "interlaced");

	*m = (struct mode){
		.width = get(d, "width"),
		.height = get(d, "height") << interlaced,
		.clock_khz = 10 * get(d, "clock_mhz"),
		.h_front = (int32_t)get(d, "h_front"),
		.h_sync = (int32_t)get(d, "h_sync"),
		.v_front = (int32_t)get(d, "v_front"),
		.v_sync = (int32_t)get(d, "v_sync"),
		/* Linux takes these bits for polarities, whatever the kind of sync. */
		.flags = (interlaced ? MODE_INTERLACED : 0U) |
			 (get(d, "h_positive") || get(d, "sync_on_rgb") ? MODE_H_POSITIVE : 0U) |
			 (get(d, "v_positive") || get(d, "serrations") ? MODE_V_POSITIVE : 0U),
	};
	m->h_back = (int32_t)get(d, "h_blank") - m->h_front - m->h_sync;
	m->v_back = (int32_t)get(d, "v_blank") - m->v_front - m->v_sync;
	/*
	 * VIC 39 is the only interlaced mode without a half line, and a descriptor cannot say so.
	 */
	if (mode_equals(m, mode_of_vic(39)))
		m->flags |= MODE_EVEN_FIELDS;
	return m->width && m->height;
}

bool descriptor_put_mode(uint8_t *d, const struct mode *m)
{
	const struct stored fields[] = {
		{ "width", m->width },
		{ "height", m->height >> mode_is_interlaced(m) },
		{ "clock_mhz", (m->clock_khz + 5) / 10 },
		{ "h_blank", (uint32_t)(m->h_front + m->h_sync + m->h_back) },
		{ "h_front", (uint32_t)m->h_front },
		{ "h_sync", (uint32_t)m->h_sync },
		{ "v_blank", (uint32_t)(m->v_front + m->v_sync + m->v_back) },
		{ "v_front", (uint32_t)m->v_front },
		{ "v_sync", (uint32_t)m->v_sync },
		{ "interlaced", mode_is_interlaced(m) },
		{ "sync", SEPARATE_SYNCS },
		{ "h_positive", !!(m->flags & MODE_H_POSITIVE) },
		{ "v_positive", !!(m->flags & MODE_V_POSITIVE) },
		{ 0 },
	};
	uint8_t made[DESCRIPTOR_SIZE] = { 0 };

	if (!layout_put_all(&layout_timing, made, fields) || !get(made, "clock_mhz"))
		return false;
	memcpy(d, made, sizeof(made));
	return true;
}

struct mode descriptor_fit_porch(const struct mode *mode)
{
	struct mode m = *mode;

	if (m.v_front <= MAX_V_FRONT)
		return m;
	m.v_back += m.v_front - MAX_V_FRONT;
	m.v_front = MAX_V_FRONT;
	return descriptor_put_mode((uint8_t[DESCRIPTOR_SIZE]){ 0 }, &m) ? m : *mode;
}

struct screen_size descriptor_get_size(const uint8_t *d)
{
	return (struct screen_size){ get(d, "width_mm"), get(d, "height_mm") };
}

void descriptor_put_size(uint8_t *d, struct screen_size size)
{
	layout_put(&layout_timing, d, "width_mm", size.width_mm);
	layout_put(&layout_timing, d, "height_mm", size.height_mm);
}

/*
 * Since EDID 1.4, each rate has a ninth bit, which adds 255. A minimum's ninth bit counts only if
 * the maximum's is set too.
 */
struct rates {
	const char *min, *max;
};

static const struct rates vertical = { "min_vertical_hz", "max_vertical_hz" },
			  horizontal = { "min_horizontal_khz", "max_horizontal_khz" };

static uint32_t get_rate(const uint8_t *d, uint8_t revision, const struct rates *pair,
			 const char *key)
{
	const uint32_t bits = layout_get(&layout_range, d, key);

	return bits > 255 && revision >= 4 && layout_get(&layout_range, d, pair->max) > 255 ?
		       bits - 1 :
		       bits & 255;
}

static void put_rates(uint8_t *d, uint8_t revision, const struct rates *pair, uint32_t wanted_min,
		      uint32_t wanted_max)
{
	const uint32_t max = (uint32_t)min_size(wanted_max, revision >= 4 ? 510 : 255);
	const uint32_t min = (uint32_t)min_size(wanted_min, max > 255 ? 510 : 255);
	const uint32_t kept = revision >= 4 ? 0 : 256;

	layout_put(&layout_range, d, pair->min,
		   (min + (min > 255)) | (layout_get(&layout_range, d, pair->min) & kept));
	layout_put(&layout_range, d, pair->max,
		   (max + (max > 255)) | (layout_get(&layout_range, d, pair->max) & kept));
}

struct range_limits descriptor_get_range(const uint8_t *d, uint8_t revision)
{
	return (struct range_limits){
		.min_refresh_hz = get_rate(d, revision, &vertical, vertical.min),
		.max_refresh_hz = get_rate(d, revision, &vertical, vertical.max),
		.min_line_hz = 1000 * get_rate(d, revision, &horizontal, horizontal.min),
		.max_line_hz = 1000 * get_rate(d, revision, &horizontal, horizontal.max),
		.max_pixel_clock_hz = layout_get(&layout_range, d, "max_clock_mhz") * 10000000ULL,
	};
}

void descriptor_put_range(uint8_t *d, uint8_t revision, const struct range_limits *r)
{
	const uint32_t clock =
		(uint32_t)min_size((size_t)((r->max_pixel_clock_hz + 9999999) / 10000000), 255);

	put_rates(d, revision, &vertical, r->min_refresh_hz, r->max_refresh_hz);
	put_rates(d, revision, &horizontal, r->min_line_hz / 1000, (r->max_line_hz + 999) / 1000);
	/*
	 * CVT limits subtract a fine correction from the clock. It does not apply to a new clock.
	 */
	if (layout_get(&layout_range, d, "max_clock_mhz") != clock)
		layout_put(&layout_range, d, "clock_less_mhz", 0);
	layout_put(&layout_range, d, "max_clock_mhz", clock);
}

/* Where the field stands that a finding is about. */
static size_t place(const struct layout *layout, const uint8_t *d, const char *key)
{
	return layout_field(layout, d, key)->bits->at;
}

static void inspect_timing(const struct inspector *to, const uint8_t *d, size_t at)
{
	struct mode m;
	const bool has_picture = descriptor_get_mode(d, &m);

	if (m.clock_khz < 10000)
		finding_warn(to, KIND_TIMING, at,
			     "a detailed timing has a pixel clock below 10 MHz");
	else if (!has_picture)
		finding_warn(to, KIND_TIMING,
			     at + place(&layout_timing, d, m.width ? "height" : "width"),
			     "a detailed timing has no picture");
	else if (m.h_back < 0 || m.v_back < 0)
		finding_warn(to, KIND_TIMING,
			     at + place(&layout_timing, d, m.h_back < 0 ? "h_blank" : "v_blank"),
			     "a detailed timing's sync pulse ends after its blanking");
}

/* Warns unless the descriptor has only @fill from byte @from on. */
static void inspect_padding(const struct inspector *to, const uint8_t *d, size_t at, size_t from,
			    uint8_t fill)
{
	while (from < DESCRIPTOR_SIZE && d[from] == fill)
		from++;
	if (from < DESCRIPTOR_SIZE)
		finding_warn(to, KIND_DESCRIPTOR_PADDING, at + from,
			     "descriptor 0x%02x is padded with 0x%02x, not 0x%02x", d[3], d[from],
			     fill);
}

static void inspect_range(const struct inspector *to, const uint8_t *d, size_t at)
{
	const struct range_limits r = descriptor_get_range(d, 4);
	const bool is_vertical = r.min_refresh_hz > r.max_refresh_hz;
	const size_t formula = place(&layout_range, d, "formula"), rest = formula + 1;
	char word[VALUE_SIZE];

	if (is_vertical || r.min_line_hz > r.max_line_hz)
		finding_warn(
			to, KIND_RANGE,
			at + place(&layout_range, d, is_vertical ? vertical.min : horizontal.min),
			"the range limits have a minimum above its maximum");
	else if (!value_word(layout_field(&layout_range, d, "formula"), d[formula], word))
		finding_warn(to, KIND_RANGE, at + formula,
			     "the range limits have the unknown class 0x%02x", d[formula]);
	/* Default GTF and "limits only" have no parameters, so padding follows. */
	else if (d[formula] <= 1)
		inspect_padding(to, d, at, rest + (d[rest] == '\n'), d[rest] == '\n' ? ' ' : '\n');
}

void descriptor_inspect(const struct inspector *to, const uint8_t *bytes, size_t at)
{
	const uint8_t *d = bytes + at,
		      *end = memchr(d + DESCRIPTOR_TEXT, '\n', DESCRIPTOR_TEXT_MAX);
	const unsigned int tag = descriptor_tag(d);
	const size_t fixed = d[2] ? 2 : 4;

	if (tag == DESCRIPTOR_TIMING)
		inspect_timing(to, d, at);
	else if (d[2] || (d[4] && tag != DESCRIPTOR_RANGE && tag >= DESCRIPTOR_DUMMY))
		finding_warn(to, KIND_DESCRIPTOR, at + fixed,
			     "descriptor 0x%02x has 0x%02x in a byte that is fixed at 0", tag,
			     d[fixed]);
	else if (tag == DESCRIPTOR_RANGE)
		inspect_range(to, d, at);
	else if (tag == DESCRIPTOR_DUMMY)
		inspect_padding(to, d, at, DESCRIPTOR_TEXT, 0);
	else if (tag >= DESCRIPTOR_NAME && end)
		inspect_padding(to, d, at, (size_t)(end - d) + 1, ' ');
}
