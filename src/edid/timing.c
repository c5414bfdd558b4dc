#include "edid/timing.h"

#include "edid/descriptor.h"
#include "edid/modes.h"

struct walk {
	const struct edid *edid;
	void (*visit)(void *context, const struct timing *timing);
	void *context;
};

static struct timing from_mode(const struct mode *mode, const char *source, size_t offset)
{
	return (struct timing){ .source = source,
				.offset = offset,
				.width = mode->width,
				.height = mode->height,
				.interlaced = mode->interlaced,
				.refresh_hz = mode->refresh_mhz / 1000.0,
				.line_hz = mode->line_hz };
}

static void walk_bitmap(const struct walk *w, size_t offset, const struct mode *first, size_t count)
{
	for (size_t bit = 0; bit < count; bit++) {
		if (w->edid->bytes[offset + bit / 8] << bit % 8 & 0x80) {
			const struct timing timing =
				from_mode(first + bit, "established", offset + bit / 8);

			w->visit(w->context, &timing);
		}
	}
}

/* VESA's GTF: sync and back porch take 550 us, and the front porch one line. */
static double gtf_line_hz(uint32_t lines, double refresh_hz)
{
	const double line_s = (1 / refresh_hz - 550e-6) / (lines + 1);

	return refresh_hz * (lines + 1 + (uint32_t)(550e-6 / line_s + 0.5));
}

static void walk_standard(const struct walk *w, size_t offset, size_t count)
{
	static const uint32_t aspects[4][2] = { { 16, 10 }, { 4, 3 }, { 5, 4 }, { 16, 9 } };

	for (size_t at = offset; at < offset + 2 * count; at += 2) {
		const uint8_t *code = w->edid->bytes + at;
		const uint32_t *aspect = aspects[code[1] >> 6], width = (code[0] + 31U) * 8;
		const bool square = aspect == aspects[0] && w->edid->bytes[EDID_REVISION] < 3;
		const uint32_t height = square ? width : width * aspect[1] / aspect[0];
		const uint32_t rate = (code[1] & 63U) + 60;
		const struct mode gtf = { (uint16_t)width, (uint16_t)height, rate * 1000,
					  (uint32_t)gtf_line_hz(height, rate), false };
		const struct mode *known = mode_find(width, height, rate);
		const struct timing timing = from_mode(known ? known : &gtf, "standard", at);

		/* 01 01 marks an unused slot, and so do 00 00 and two spaces in the field. */
		if (code[0] > 1 && (code[0] != ' ' || code[1] != ' '))
			w->visit(w->context, &timing);
	}
}

static void walk_detailed(const struct walk *w, size_t at, bool preferred)
{
	const uint8_t *d = w->edid->bytes + at;
	const uint32_t width = d[2] | (d[4] & 0xf0U) << 4, lines = d[5] | (d[7] & 0xf0U) << 4;
	const uint32_t columns = width + (d[3] | (d[4] & 15U) << 8);
	const uint32_t rows = lines + (d[6] | (d[7] & 15U) << 8);
	struct timing t = { .source = "detailed",
			    .offset = at,
			    .width = width,
			    .interlaced = d[17] & 0x80,
			    .preferred = preferred,
			    .pixel_clock_hz = (d[0] | (uint32_t)d[1] << 8) * 10000 };

	if (!width || !lines)
		return;
	t.height = t.interlaced ? 2 * lines : lines;
	t.line_hz = (double)t.pixel_clock_hz / columns;
	t.refresh_hz = t.line_hz / (t.interlaced ? rows + 0.5 : rows);
	w->visit(w->context, &t);
}

void timing_each(const struct edid *edid, bool extensions,
		 void (*visit)(void *context, const struct timing *timing), void *context)
{
	const struct walk w = { edid, visit, context };
	const size_t first = descriptor_find(edid, 0, DESCRIPTOR_TIMING);

	for (size_t at = 0; (at = descriptor_next(edid, at)) && (extensions || at < EDID_BLOCK);) {
		const unsigned int tag = descriptor_tag(edid->bytes + at);

		if (tag == DESCRIPTOR_TIMING)
			walk_detailed(&w, at, at == first && at < EDID_BLOCK);
		else if (tag == DESCRIPTOR_STANDARD)
			walk_standard(&w, at + 5, 6);
		else if (tag == DESCRIPTOR_ESTABLISHED)
			walk_bitmap(&w, at + 6, modes + MODES_ESTABLISHED, MODES_ESTABLISHED_III);
	}
	walk_bitmap(&w, EDID_ESTABLISHED, modes, MODES_ESTABLISHED);
	walk_standard(&w, EDID_STANDARD, 8);
}

bool timing_range_limits(const struct edid *edid, struct range_limits *limits)
{
	const size_t at = descriptor_find(edid, 0, DESCRIPTOR_RANGE);
	const uint8_t *d = edid->bytes + at;
	/* EDID 1.4 can add 255 to each maximum, and then to its minimum. */
	const uint32_t add = edid->bytes[EDID_REVISION] >= 4 ? d[4] : 0;

	*limits = (struct range_limits){
		.min_refresh_hz = d[5] + ((add & 3) == 3 ? 255U : 0),
		.max_refresh_hz = d[6] + (add & 2 ? 255U : 0),
		.min_line_hz = 1000 * (d[7] + ((add & 12) == 12 ? 255U : 0)),
		.max_line_hz = 1000 * (d[8] + (add & 8 ? 255U : 0)),
		.max_pixel_clock_hz = d[9] * 10000000ULL,
	};
	return at != 0;
}
