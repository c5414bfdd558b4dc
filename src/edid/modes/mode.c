#include "edid/modes/mode.h"

#include <libxcvt/libxcvt.h>
#include <stdio.h>
#include <stdlib.h>

static int32_t h_total(const struct mode *m)
{
	return (int32_t)m->width + m->h_front + m->h_sync + m->h_back;
}

static int32_t v_blank(const struct mode *m)
{
	return m->v_front + m->v_sync + m->v_back;
}

double mode_line_hz(const struct mode *m)
{
	return 1000.0 * m->clock_khz / h_total(m);
}

double mode_refresh_hz(const struct mode *m)
{
	const double half_line = m->flags & MODE_EVEN_FIELDS ? 0 : 0.5;
	const double lines = mode_is_interlaced(m) ? m->height / 2.0 + half_line : m->height;

	return mode_line_hz(m) / (lines + v_blank(m));
}

bool mode_equals(const struct mode *a, const struct mode *b)
{
	if (a->width != b->width || a->height != b->height)
		return false;
	if (mode_is_interlaced(a) != mode_is_interlaced(b))
		return false;
	/* A descriptor has its clock in steps of 10 kHz. */
	if (a->clock_khz + 10 <= b->clock_khz || b->clock_khz + 10 <= a->clock_khz)
		return false;
	if (h_total(a) != h_total(b) || a->h_front != b->h_front || a->h_sync != b->h_sync)
		return false;
	return v_blank(a) == v_blank(b) && a->v_front == b->v_front && a->v_sync == b->v_sync;
}

struct mode mode_unrepeated(const struct mode *mode)
{
	struct mode m = *mode;

	if (m.width == 1440 && m.height <= (mode_is_interlaced(&m) ? 576 : 288)) {
		m.width /= 2;
		m.clock_khz /= 2;
		m.h_front /= 2;
		m.h_sync /= 2;
		m.h_back /= 2;
	}
	return m;
}

const struct mode *mode_find_dmt(uint32_t width, uint32_t height, uint32_t hz, bool reduced)
{
	const struct mode *found = NULL, *m;

	for (uint32_t id = 1; (m = mode_of_dmt(id)); id++) {
		if (m->width != width || m->height != height || mode_is_interlaced(m))
			continue;

		const bool has_rate =
			mode_refresh_hz(m) > hz - 0.5 && mode_refresh_hz(m) < hz + 0.9;
		const bool is_reduced = m->flags & MODE_REDUCED;

		if (has_rate && (!found || is_reduced == reduced))
			found = m;
	}
	return found;
}

/* VESA's GTF: sync and back porch take 550 us, and the front porch one line. */
static struct mode gtf(uint32_t width, uint32_t height, double hz)
{
	const int32_t lines = (int32_t)(550e-6 * (height + 1) / (1 / hz - 550e-6) + 0.5);
	const double line_hz = hz * (height + 1.0 + lines), duty = 30 - 300e3 / line_hz;
	const int32_t blank = duty > 0 ? 16 * (int32_t)(width * duty / (100 - duty) / 16 + 0.5) : 0;
	const int32_t total = (int32_t)width + blank, sync = 8 * (int32_t)(total * 0.01 + 0.5);

	return (struct mode){ width,
			      height,
			      (uint32_t)(total * line_hz / 1000 + 0.5),
			      blank / 2 - sync,
			      sync,
			      blank / 2,
			      1,
			      3,
			      lines - 3,
			      MODE_V_POSITIVE };
}

/*
 * CVT reduced blanking version 2, which libxcvt lacks: 80 pixels of horizontal blanking, and at
 * least 460 us of vertical.
 */
static struct mode cvt_rb2(uint32_t width, uint32_t height, double hz)
{
	const int32_t needed = (int32_t)(460e-6 * height / (1 / hz - 460e-6)) + 1,
		      blank = needed > 15 ? needed : 15;

	return (struct mode){ width,
			      height,
			      (uint32_t)(hz * (height + (double)blank) * (width + 80) / 1000),
			      8,
			      32,
			      40,
			      blank - 14,
			      8,
			      6,
			      MODE_H_POSITIVE };
}

static bool has_negative_porch(const struct mode *m)
{
	return m->h_front < 0 || m->h_back < 0 || m->v_front < 0 || m->v_back < 0;
}

static bool cvt(struct mode *mode, bool reduced, uint32_t width, uint32_t height, double hz)
{
	/*
	 * CVT counts in cells of 8 pixels. The width is rounded up, and the excess goes to the
	 * front porch.
	 */
	struct libxcvt_mode_info *x = libxcvt_gen_mode_info((int)(width + 7) / 8 * 8, (int)height,
							    (float)hz, reduced, false);

	if (!x)
		return false;
	*mode = (struct mode){ width,
			       height,
			       (uint32_t)x->dot_clock,
			       x->hsync_start - (int32_t)width,
			       x->hsync_end - x->hsync_start,
			       x->htotal - x->hsync_end,
			       x->vsync_start - (int32_t)height,
			       x->vsync_end - x->vsync_start,
			       x->vtotal - x->vsync_end,
			       reduced ? MODE_H_POSITIVE : MODE_V_POSITIVE };
	free(x);
	return mode->clock_khz && !has_negative_porch(mode);
}

bool mode_calculate(struct mode *mode, enum formula formula, uint32_t width, uint32_t height,
		    double hz)
{
	if (!width || width > 32768)
		return false;
	if (!height || height > 16384)
		return false;
	if (hz < 1 || hz > 1024)
		return false;
	/* This keeps the clock within 32 bits, whatever the blanking. */
	if (hz * width * height > 2e11)
		return false;
	if (formula == FORMULA_CVT || formula == FORMULA_CVT_RB)
		return cvt(mode, formula == FORMULA_CVT_RB, width, height, hz);
	*mode = (formula == FORMULA_GTF ? gtf : cvt_rb2)(width, height, hz);
	return mode->clock_khz;
}

void mode_describe(const struct mode *m, char *text, size_t size)
{
	text[0] = '\0';
	if (m)
		snprintf(text, size, "%ux%u%s at %.4g Hz", m->width, m->height,
			 mode_is_interlaced(m) ? "i" : "", mode_refresh_hz(m));
}
