#include "edid/linux/modes.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/hdmi.h"
#include "edid/fields/base/lists.h"
#include "edid/fields/named.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A detailed timing's clock is taken for a VIC's if it is within this many kHz. */
#define NEAR_KHZ 5
#define MIN_PIXELS 64

struct reader {
	const struct edid *edid;
	enum linux_series series;
	struct linux_modes *modes;
	enum timing_source source; /* of the timings that this pass takes */
	bool had_detailed;
};

uint32_t linux_hz(const struct mode *mode)
{
	const double hz = mode_refresh_hz(mode);

	return hz > 0 && hz < UINT16_MAX ? (uint32_t)(hz + 0.5) : 0;
}

/* Drivers on 6.1 stop at the count in the base block, and do not heed an HF-EEODB. */
bool linux_reads(const struct edid *edid, enum linux_series series, const struct item *item)
{
	const uint8_t *block = edid->bytes + item->at - item->at % EDID_BLOCK;

	if (series == LINUX_6_1 && item->at / EDID_BLOCK > edid->bytes[EDID_EXTENSIONS])
		return false;
	if (item->at >= EDID_BLOCK && block[0] == EDID_TAG_DISPLAYID)
		return displayid_sums(block);
	return true;
}

bool linux_reads_link(const struct edid *edid)
{
	const struct item base = named_block(edid, 0);

	return edid->bytes[EDID_REVISION] >= 3 && named_bits(edid, &base, "digital");
}

static bool infers(const struct edid *edid)
{
	const struct item base = named_block(edid, 0);

	return named_bits(edid, &base, "continuous_frequency") ||
	       named_bits(edid, &base, "default_gtf");
}

static bool is_reduced(const struct mode *m)
{
	const bool has_reduced_h_blank = m->h_front == 48 && m->h_sync == 32 && m->h_back == 80;

	return has_reduced_h_blank && (m->v_front == 3 || m->flags & MODE_REDUCED);
}

static bool takes_reduced(const struct edid *edid)
{
	const struct item base = named_block(edid, 0), range = item_first(edid, DESCRIPTOR_RANGE);

	return edid->bytes[EDID_REVISION] >= 4 ? named_is(edid, &range, "blanking", "reduced") :
						 named_bits(edid, &base, "digital");
}

static bool find_dmt(uint32_t width, uint32_t height, uint32_t hz, bool reduced, struct mode *mode)
{
	const struct mode *m;

	for (uint32_t id = 1; (m = mode_of_dmt(id)); id++)
		if (m->width == width && m->height == height && linux_hz(m) == hz &&
		    is_reduced(m) == reduced) {
			*mode = *m;
			return true;
		}
	return false;
}

static bool calculate(struct mode *mode, enum formula formula, uint32_t width, uint32_t height,
		      uint32_t hz)
{
	/* The formulas count in cells of eight pixels. */
	const uint32_t cells = formula == FORMULA_GTF ? (width + 4) / 8 : width / 8;

	if (!mode_calculate(mode, formula, 8 * cells, height, hz))
		return false;
	if (mode->width == 1368 && width == 1366) {
		mode->width = width;
		mode->h_back += 2;
	}
	return true;
}

/* No standard timing can name 1366x768, so monitors use the nearest ones. */
static bool stands_for_1366x768(uint32_t width, uint32_t height)
{
	return (width == 1360 && height == 765) || (width == 1368 && height == 769);
}

static bool standard_mode(const struct edid *edid, enum linux_series series, const uint8_t *code,
			  struct mode *mode)
{
	const uint8_t revision = edid->bytes[EDID_REVISION];
	const struct standard_timing t = standard_timing_of(edid_number(code, 2), revision);
	const uint32_t width = t.width, height = t.height, hz = t.hz;
	const struct item range = item_first(edid, DESCRIPTOR_RANGE);
	const bool second_gtf = named_is(edid, &range, "formula", "secondary-gtf");

	if (hz == 60 && stands_for_1366x768(width, height)) {
		mode_calculate(mode, FORMULA_CVT, 1368, 768, hz);
		mode->width = 1366;
		mode->h_back += 2;
		return true;
	}
	if ((takes_reduced(edid) && find_dmt(width, height, hz, true, mode)) ||
	    find_dmt(width, height, hz, false, mode))
		return true;
	if (revision < 2 || (series == LINUX_6_1 && !infers(edid) && !second_gtf))
		return false;

	const bool cvt = revision >= 4 &&
			 (series == LINUX_6_1 ?
				  infers(edid) :
				  !second_gtf && !named_is(edid, &range, "formula", "default-gtf"));

	return calculate(mode, cvt ? FORMULA_CVT : FORMULA_GTF, width, height, hz);
}

/* CTA's rates that are multiples of 6 Hz come with a second clock, which is 0.1 % off. */
static uint32_t other_clock(const struct mode *cta)
{
	const bool is_slower = cta->height == 240 || cta->height == 480;

	if (linux_hz(cta) % 6)
		return cta->clock_khz;
	return (uint32_t)lround(is_slower ? cta->clock_khz * 1.001 : cta->clock_khz / 1.001);
}

/* Finds the VIC with the timing of @mode, within @near_khz, and gives both its clocks. */
static bool find_cta_clocks(const struct mode *mode, uint32_t near_khz, uint32_t clocks[2])
{
	for (uint32_t vic = 1; vic <= UINT8_MAX; vic++) {
		const struct mode *cta = mode_of_vic(vic);
		struct mode same = *mode;

		if (!cta || cta->height != mode->height)
			continue;

		const struct mode sent = mode_unrepeated(cta);

		clocks[0] = same.clock_khz = sent.clock_khz;
		clocks[1] = other_clock(&sent);
		if (mode_equals(&same, &sent) &&
		    !((same.flags ^ sent.flags) & (MODE_H_POSITIVE | MODE_V_POSITIVE)) &&
		    (labs((long)mode->clock_khz - (long)clocks[0]) <= (long)near_khz ||
		     labs((long)mode->clock_khz - (long)clocks[1]) <= (long)near_khz))
			return true;
	}
	return false;
}

/* The sizes of a field that CTA-861's interlaced modes have. */
static bool is_tv_field(uint32_t width, uint32_t lines)
{
	if (width == 1920)
		return lines == 540;
	if (width == 720 || width == 1440 || width == 2880)
		return lines == 240 || lines == 288;
	return false;
}

static bool detailed_mode(const struct edid *edid, enum linux_series series,
			  const struct item *item, struct mode *m)
{
	const uint32_t lines = named_bits(edid, item, "height");
	int32_t *const backs[] = { &m->h_back, &m->v_back };
	uint32_t clocks[2];

	if (m->width < MIN_PIXELS || lines < MIN_PIXELS)
		return false;
	if (!m->h_sync || !m->v_sync)
		return false;
	if (named_bits(edid, item, "stereo") & 2)
		return false;
	for (size_t i = 0; i < COUNT_OF(backs) && series == LINUX_6_1; i++)
		*backs[i] = *backs[i] < 0 ? 1 : *backs[i];
	if (mode_is_interlaced(m) && !is_tv_field(m->width, lines)) {
		/* Linux takes a field's lines for the frame's. */
		m->height = lines;
		m->v_back -= (m->v_front + m->v_sync + m->v_back + 1) / 2;
	}
	if (find_cta_clocks(m, NEAR_KHZ, clocks))
		m->clock_khz = clocks[labs((long)m->clock_khz - (long)clocks[0]) > NEAR_KHZ];
	return true;
}

bool linux_mode_of(const struct edid *edid, enum linux_series series, const struct timing *t,
		   struct mode *mode)
{
	*mode = t->vic ? mode_unrepeated(&t->mode) : t->mode;
	if (t->listed_as == LISTED_AS_STANDARD)
		return standard_mode(edid, series, edid->bytes + t->offset, mode);
	if (t->listed_as == LISTED_AS_ITEM)
		return detailed_mode(edid, series, &t->item, mode);
	if (t->source == SOURCE_ESTABLISHED)
		return mode->height != 870 || find_dmt(1152, 864, 75, false, mode);
	/*
	 * Linux takes the version byte for the start of the first CVT code, so it gets none of the
	 * listed modes. What it may make of the shifted bytes is not modelled.
	 */
	if (t->item.tag == DESCRIPTOR_CVT)
		return false;
	if (t->item.tag == CTA_VIDEO)
		return series == LINUX_6_1 || linux_reads_link(edid);
	if (timing_has_flag(t)) {
		mode->flags &= ~(uint32_t)MODE_INTERLACED;
		return (t->item.size - DISPLAYID_HEAD) % DISPLAYID_TIMING == 0 &&
		       mode->h_back >= 0 && mode->v_back >= 0;
	}
	return t->item.tag == CTA_420_VIDEO || t->item.tag == CTA_HDMI;
}

static const struct linux_mode *find_named(const struct linux_modes *modes, uint32_t width,
					   uint32_t height, uint32_t hz)
{
	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		if (m->mode.width == width && m->mode.height == height && m->hz == hz)
			return m;
	return NULL;
}

const struct linux_mode *linux_find(const struct linux_modes *modes, const struct mode *mode)
{
	const uint32_t hz = linux_hz(mode);

	for (const struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		if (m->mode.width == mode->width && m->mode.height == mode->height && m->hz == hz &&
		    mode_is_interlaced(&m->mode) == mode_is_interlaced(mode))
			return m;
	return NULL;
}

void linux_keep(struct linux_modes *list, const struct linux_mode *m)
{
	if (!linux_find(list, &m->mode) && list->count < LINUX_MAX_MODES)
		list->all[list->count++] = *m;
}

void linux_name(const struct mode *mode, char *text, size_t size)
{
	snprintf(text, size, "%ux%u%s@%u", mode->width, mode->height,
		 mode_is_interlaced(mode) ? "i" : "", linux_hz(mode));
}

static void add(struct linux_modes *modes, struct linux_mode new)
{
	for (struct linux_mode *m = modes->all; m < modes->all + modes->count; m++)
		if (m->mode.clock_khz == new.mode.clock_khz && mode_equals(&m->mode, &new.mode) &&
		    !((m->mode.flags ^ new.mode.flags) & (MODE_H_POSITIVE | MODE_V_POSITIVE))) {
			m->preferred |= new.preferred;
			m->only_420 &= new.only_420;
			return;
		}
	new.hz = linux_hz(&new.mode);
	if (modes->count < LINUX_MAX_MODES)
		modes->all[modes->count++] = new;
}

static void take(void *context, const struct timing *t)
{
	struct reader *r = context;
	const struct item base = named_block(r->edid, 0);
	struct linux_mode new = { .only_420 = t->item.tag == CTA_420_VIDEO };

	if (t->source != r->source || !linux_reads(r->edid, r->series, &t->item) ||
	    !linux_mode_of(r->edid, r->series, t, &new.mode))
		return;
	/* A standard timing gives way to a mode of that size and rate that is there already. */
	if (t->listed_as == LISTED_AS_STANDARD &&
	    find_named(r->modes, new.mode.width, new.mode.height,
		       standard_timing_of(edid_number(r->edid->bytes + t->offset, 2), 4).hz))
		return;
	if (t->listed_as == LISTED_AS_ITEM) {
		new.preferred =
			!r->had_detailed && (r->edid->bytes[EDID_REVISION] >= 4 ||
					     named_bits(r->edid, &base, "preferred_is_native"));
		r->had_detailed = true;
	}
	if (timing_has_flag(t))
		new.preferred = displayid_is_preferred(r->edid->bytes + t->offset);
	add(r->modes, new);
}

static void add_other_clocks(struct linux_modes *modes)
{
	for (size_t n = 0, count = modes->count; n < count; n++) {
		struct linux_mode other = modes->all[n];
		uint32_t clocks[2];

		if (!find_cta_clocks(&other.mode, 0, clocks))
			continue;
		other.mode.clock_khz = clocks[other.mode.clock_khz == clocks[0]];
		other.preferred = false;
		add(modes, other);
	}
}

static bool is_in_range(const struct edid *edid, const struct item *range, const struct mode *m)
{
	const struct range_limits r =
		descriptor_get_range(edid->bytes + range->at, edid->bytes[EDID_REVISION]);
	const bool cvt = edid->bytes[EDID_REVISION] >= 4 && named_is(edid, range, "formula", "cvt");
	const double line_hz = 1000 * round(mode_line_hz(m) / 1000),
		     mhz = named_value(edid, range, "max_clock_mhz"),
		     max_mhz =
			     cvt ? mhz - named_value(edid, range, "clock_less_mhz") : mhz + 5.0015;
	const uint32_t cells = cvt ? named_bits(edid, range, "max_width") : 0;
	const bool limits_clock = mhz > 0 && mhz < 2550, limits_width = cells & 0xff;

	if (!(line_hz >= r.min_line_hz && line_hz <= r.max_line_hz))
		return false;
	if (linux_hz(m) < r.min_refresh_hz || linux_hz(m) > r.max_refresh_hz)
		return false;
	if (limits_clock && m->clock_khz > 1000 * max_mhz)
		return false;
	if (limits_width && m->width > 8 * cells)
		return false;
	return !is_reduced(m) || takes_reduced(edid);
}

/* A mode is inferred if its size and rate are new, and some mode is at least as large. */
static void infer(const struct reader *r, const struct item *range, const struct mode *mode)
{
	bool is_covered = false;

	for (const struct linux_mode *m = r->modes->all; m < r->modes->all + r->modes->count; m++)
		is_covered |= m->mode.width >= mode->width && m->mode.height >= mode->height;
	if (is_covered && !find_named(r->modes, mode->width, mode->height, linux_hz(mode)) &&
	    is_in_range(r->edid, range, mode))
		add(r->modes, (struct linux_mode){ *mode, .inferred = true });
}

static void infer_all(const struct reader *r, const struct item *range)
{
	/* Where the limits name a formula, these sizes are tried with it at 60 Hz. */
	static const uint32_t sizes[][2] = { { 1024, 576 }, { 1366, 768 },  { 1600, 900 },
					     { 1680, 945 }, { 1920, 1080 }, { 2048, 1152 },
					     { 2048, 1536 } };
	const uint8_t revision = r->edid->bytes[EDID_REVISION];
	const bool cvt = revision >= 4 && named_is(r->edid, range, "formula", "cvt"),
		   gtf = revision >= 2 && (named_is(r->edid, range, "formula", "default-gtf") ||
					   named_is(r->edid, range, "formula", "secondary-gtf"));
	const enum formula of_cvt = takes_reduced(r->edid) ? FORMULA_CVT_RB : FORMULA_CVT;
	const enum formula formula = gtf ? FORMULA_GTF : of_cvt;
	struct mode mode;

	for (uint32_t id = 1; mode_of_dmt(id); id++)
		infer(r, range, mode_of_dmt(id));
	for (size_t n = 0; n < COUNT_OF(sizes) && (cvt || gtf); n++)
		if (calculate(&mode, formula, sizes[n][0], sizes[n][1], 60))
			infer(r, range, &mode);
}

static int compare(const void *left, const void *right)
{
	const struct linux_mode *a = left, *b = right;
	const int64_t keys[] = { b->preferred - a->preferred,
				 (int64_t)b->mode.width * b->mode.height -
					 (int64_t)a->mode.width * a->mode.height,
				 (int64_t)b->hz - a->hz,
				 (int64_t)b->mode.clock_khz - a->mode.clock_khz };

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (keys[i])
			return keys[i] > 0 ? 1 : -1;
	return 0;
}

void linux_modes_read(const struct edid *edid, enum linux_series series, struct linux_modes *modes)
{
	static const enum timing_source sources[] = { SOURCE_DETAILED,	  SOURCE_STANDARD,
						      SOURCE_ESTABLISHED, SOURCE_VIC,
						      SOURCE_HDMI_VIC,	  SOURCE_VIC_420 };
	struct reader r = { edid, series, modes, SOURCE_NONE, false };

	modes->count = 0;
	for (size_t n = 0; n < COUNT_OF(sources); n++) {
		r.source = sources[n];
		timing_each(edid, take, &r);
	}
	if (edid_find_block(edid, EDID_TAG_CTA) || item_first(edid, DISPLAYID_CARRIER).at)
		add_other_clocks(modes);
	r.source = SOURCE_DISPLAYID;
	timing_each(edid, take, &r);
	for (struct item range = { 0 }; infers(edid) && edid->bytes[EDID_REVISION] &&
					item_find(edid, &range, DESCRIPTOR_RANGE);)
		if (linux_reads(edid, series, &range))
			infer_all(&r, &range);
	qsort(modes->all, modes->count, sizeof(*modes->all), compare);
}
