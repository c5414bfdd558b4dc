/*
 * Scores how unlikely it is that a maker wrote a given detailed timing. The score is in bits, -log2
 * of a probability, so the scores of its parts add up: the resolution, the refresh rate, the
 * blanking, and the borders, flags and image size. A part costs few bits if its value is common, or
 * agrees with the rest of the EDID. A DMT, CTA-861 or formula timing pays nothing for its blanking.
 * The figures are round estimates, which the benchmark of guesses checks.
 */
#include "repair/timing_odds.h"

#include "edid/linux/flaws.h"

#include <math.h>
#include <stdlib.h>

enum {
	BORDER_H = 15,
	BORDER_V = 16,
	FLAGS = 17
};

struct search {
	const struct mode *mode;
	size_t skipped;
	bool has_size;
};

static bool is_near(double value, double target, double share)
{
	return fabs(value - target) <= share * target;
}

static void find_size(void *context, const struct timing *t)
{
	struct search *s = context;

	s->has_size |= t->offset != s->skipped && t->mode.width == s->mode->width &&
		       t->mode.height == s->mode->height;
}

static bool has_same_size(const struct mode *a, const struct mode *b)
{
	return a && a->width == b->width && a->height == b->height;
}

static bool has_usual_size(const struct mode *m)
{
	/* Panels that no standard lists. */
	static const uint16_t sizes[][2] = { { 1024, 600 },  { 1920, 1280 }, { 2160, 1440 },
					     { 2240, 1400 }, { 2256, 1504 }, { 2560, 1440 },
					     { 2880, 1620 }, { 2880, 1800 }, { 2880, 1920 },
					     { 3000, 2000 }, { 3072, 1920 }, { 3200, 1800 },
					     { 3200, 2000 }, { 3440, 1440 }, { 3840, 1080 },
					     { 3840, 1600 }, { 3840, 2400 } };
	bool usual = false;

	for (size_t n = 0; n < COUNT_OF(sizes); n++)
		usual |= m->width == sizes[n][0] && m->height == sizes[n][1];
	for (uint32_t id = 1; id <= UINT8_MAX; id++)
		usual |= has_same_size(mode_of_dmt(id), m) || has_same_size(mode_of_vic(id), m);
	return usual;
}

static bool has_shape(const struct mode *m, double width, double height, double share)
{
	return width > 0 && height > 0 &&
	       is_near((double)m->width / m->height, width / height, share);
}

static double size_bits(const struct mode *m, const uint8_t *descriptor, const struct edid *around,
			size_t at)
{
	const struct screen_size mm = descriptor_get_size(descriptor);
	const bool fits = has_shape(m, mm.width_mm, mm.height_mm, 0.015),
		   nearly = fits || has_shape(m, around->bytes[EDID_WIDTH_CM],
					      around->bytes[EDID_HEIGHT_CM], 0.08);
	struct search search = { m, at, false };

	timing_each(around, find_size, &search);
	if (search.has_size)
		return nearly ? 2 : 4;
	if (has_usual_size(m))
		return nearly ? 4 : 9;
	if (m->width % 8 == 0 && m->height % 8 == 0 && fits)
		return 14;
	return m->width % 2 == 0 && m->height % 2 == 0 && nearly ? 22 : 28;
}

static double rate_bits(const struct mode *m)
{
	static const double usual[] = { 24, 25, 30, 40,	 48,  50,  56,	70, 72,
					75, 85, 90, 100, 120, 144, 165, 240 };
	const double hz = mode_refresh_hz(m);

	if (is_near(hz, 60, 0.0003))
		return 4;
	if (is_near(hz, 60, 0.002))
		return 6;
	if (is_near(hz, 60, 0.008))
		return 10;
	for (size_t n = 0; n < COUNT_OF(usual); n++)
		if (is_near(hz, usual[n], 0.002))
			return 12;
	return is_near(hz, 60, 0.04) ? 16 : 22;
}

static bool is_like(const struct mode *m, const struct mode *standard)
{
	struct mode same = *m;

	if (!has_same_size(standard, m) || !is_near(m->clock_khz, standard->clock_khz, 0.0015))
		return false;
	same.clock_khz = standard->clock_khz;
	return mode_equals(&same, standard);
}

static bool is_standard(const struct mode *m)
{
	struct mode calculated;

	for (uint32_t id = 1; id <= UINT8_MAX; id++)
		if (is_like(m, mode_of_dmt(id)) || is_like(m, mode_of_vic(id)))
			return true;
	for (enum formula formula = FORMULA_GTF; formula <= FORMULA_CVT_RB2; formula++)
		if (mode_calculate(&calculated, formula, m->width, m->height,
				   round(mode_refresh_hz(m))) &&
		    is_like(m, &calculated))
			return true;
	return false;
}

/* The surprise of a horizontal porch, sync or blanking, whose usual value is @commonest. */
static double pixels_bits(int32_t pixels, int32_t commonest, int32_t max)
{
	if (pixels == commonest)
		return 1.5;
	if (pixels > max)
		return 15;
	if (pixels % 8 == 0)
		return 6;
	return pixels % 2 == 0 ? 8 : 11;
}

static double lines_bits(int32_t lines, bool is_commonest)
{
	if (is_commonest)
		return 2;
	return lines && lines <= 15 ? 5 : 9;
}

static double blanking_bits(const struct mode *m)
{
	const int32_t v_blank = m->v_front + m->v_sync + m->v_back;

	return pixels_bits(m->h_front + m->h_sync + m->h_back, 160, (int32_t)m->width / 3) +
	       pixels_bits(m->h_front, 48, 160) + pixels_bits(m->h_sync, 32, 160) +
	       (v_blank <= 80 ? 6 : 11 + 4 * (v_blank > 255)) +
	       lines_bits(m->v_front, m->v_front == 3) +
	       lines_bits(m->v_sync, m->v_sync == 5 || m->v_sync == 6);
}

static double length_bits(uint32_t mm, uint32_t cm)
{
	const long off = labs((long)mm - 10 * (long)cm);

	if (off <= 10)
		return 4.5;
	return off <= 40 ? 9 : 13;
}

static double rest_bits(const struct mode *m, const uint8_t *d, const struct edid *around)
{
	const struct screen_size mm = descriptor_get_size(d);
	double bits = 14 * (d[BORDER_H] != 0) + 14 * (d[BORDER_V] != 0);

	/* Digital separate sync of either polarity, and no 3D. */
	if ((d[FLAGS] & 0x78) != 0x18)
		bits += 12;
	bits += 4 * (d[FLAGS] & 1) + 6 * mode_is_interlaced(m);
	if (!mm.width_mm && !mm.height_mm)
		return bits + 9;
	return bits + length_bits(mm.width_mm, around->bytes[EDID_WIDTH_CM]) +
	       length_bits(mm.height_mm, around->bytes[EDID_HEIGHT_CM]) -
	       3 * has_shape(m, mm.width_mm, mm.height_mm, 0.006);
}

struct surprise timing_surprise(const uint8_t *descriptor, const struct edid *around, size_t at)
{
	struct mode m;

	/* Linux skips a timing with this bit, which means 3D. */
	if (descriptor_tag(descriptor) != DESCRIPTOR_TIMING ||
	    !descriptor_get_mode(descriptor, &m) || flaws_of_timing(&m) || descriptor[FLAGS] & 0x20)
		return (struct surprise){ HUGE_VAL, HUGE_VAL };

	const double size = size_bits(&m, descriptor, around, at),
		     rest = rest_bits(&m, descriptor, around);

	if (is_standard(&m))
		return (struct surprise){ size + 4, size + rate_bits(&m) / 2 + rest };
	return (struct surprise){ size + rate_bits(&m),
				  size + rate_bits(&m) + blanking_bits(&m) + rest };
}
