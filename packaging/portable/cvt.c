/*
 * VESA's Coordinated Video Timings, for the portable program: Debian has no static libxcvt. The
 * figures are rounded as in libxcvt 0.1.3, which tests/systems/same_cvt.c checks. ddctool asks for
 * progressive modes only, and for widths that are a multiple of 8.
 */
#include <libxcvt/libxcvt.h>
#include <stdint.h>
#include <stdlib.h>

#define CELL 8
#define CLOCK_STEP_KHZ 250
#define V_FRONT 3
#define MIN_V_BACK 6
#define MIN_SYNC_AND_BACK_US 550.0
#define MIN_REDUCED_BLANK_US 460.0
#define MIN_BLANK_PERCENT 20
#define SYNC_PERCENT 8

/* What the two kinds of blanking work out differently. */
struct blanking {
	float line_us;
	int32_t h_blank, h_sync, v_blank;
};

/* The length of the vertical sync tells the monitor the aspect ratio. */
static int32_t v_sync_of(int32_t width, int32_t height)
{
	static const struct {
		int32_t across, down, lines;
	} ratios[] = { { 4, 3, 4 }, { 16, 9, 5 }, { 16, 10, 6 }, { 5, 4, 7 }, { 15, 9, 7 } };

	for (size_t n = 0; n < sizeof(ratios) / sizeof(*ratios); n++)
		if (height % ratios[n].down == 0 &&
		    height / ratios[n].down * ratios[n].across == width)
			return ratios[n].lines;
	return 10;
}

static int32_t at_least(int32_t value, int32_t min)
{
	return value < min ? min : value;
}

static struct blanking full_blanking(int32_t width, int32_t height, float hz, int32_t v_sync)
{
	const float line_us =
		(float)(1e6 / (double)hz - MIN_SYNC_AND_BACK_US) / (float)(height + V_FRONT);
	const int32_t sync_and_back = (int32_t)(MIN_SYNC_AND_BACK_US / (double)line_us) + 1;
	const float ideal_percent = (float)(30 - (double)(300 * line_us) / 1000);
	const float percent = ideal_percent < MIN_BLANK_PERCENT ? MIN_BLANK_PERCENT : ideal_percent;
	const int32_t ideal_blank =
		(int32_t)((double)((float)width * percent) / (100 - (double)percent));
	const int32_t h_blank = ideal_blank / (2 * CELL) * (2 * CELL);

	return (struct blanking){ line_us, h_blank,
				  (width + h_blank) * SYNC_PERCENT / 100 / CELL * CELL,
				  V_FRONT + at_least(sync_and_back, v_sync + MIN_V_BACK) };
}

static struct blanking reduced_blanking(int32_t height, float hz, int32_t v_sync)
{
	const float line_us = (float)(1e6 / (double)hz - MIN_REDUCED_BLANK_US) / (float)height;
	const int32_t lines = (int32_t)((float)MIN_REDUCED_BLANK_US / line_us + 1);

	return (struct blanking){ line_us, 160, 32,
				  at_least(lines, V_FRONT + v_sync + MIN_V_BACK) };
}

struct libxcvt_mode_info *libxcvt_gen_mode_info(int width, int height, float hz, bool reduced,
						bool interlaced)
{
	struct libxcvt_mode_info *mode = interlaced ? NULL : calloc(1, sizeof(*mode));
	const int32_t v_sync = v_sync_of(width, height);
	const struct blanking b = reduced ? reduced_blanking(height, hz, v_sync) :
					    full_blanking(width, height, hz, v_sync);

	if (!mode)
		return NULL;
	mode->hdisplay = (uint32_t)width;
	mode->hsync_end = (uint16_t)(width + b.h_blank / 2);
	mode->hsync_start = (uint16_t)(mode->hsync_end - b.h_sync);
	/* libxcvt takes 1360x768 for the TV size 1366x768, and moves the sync by a pixel. */
	if (width == 1360 && height == 768) {
		mode->hdisplay = 1366;
		mode->hsync_start--;
		mode->hsync_end--;
	}
	mode->htotal = (uint16_t)(width + b.h_blank);
	mode->vdisplay = (uint32_t)height;
	mode->vsync_start = (uint16_t)(height + V_FRONT);
	mode->vsync_end = (uint16_t)(height + V_FRONT + v_sync);
	mode->vtotal = (uint16_t)(height + b.v_blank);
	mode->dot_clock = (uint64_t)(mode->htotal * 1000.0 / (double)b.line_us);
	mode->dot_clock -= mode->dot_clock % CLOCK_STEP_KHZ;
	return mode;
}
