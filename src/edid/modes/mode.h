/* A video mode, and the standards and formulas that name them. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

enum {
	MODE_H_POSITIVE = 1,
	MODE_V_POSITIVE = 2,
	MODE_INTERLACED = 4,
	MODE_EVEN_FIELDS = 8, /* interlaced, but with no half line */
	MODE_REDUCED = 16, /* DMT calls its blanking reduced */
};

/*
 * In an interlaced mode, @height is that of the frame, and the vertical porches those of a field.
 */
struct mode {
	uint32_t width, height, clock_khz;
	int32_t h_front, h_sync, h_back, v_front, v_sync, v_back;
	uint32_t flags;
};

enum formula {
	FORMULA_GTF,
	FORMULA_CVT,
	FORMULA_CVT_RB,
	FORMULA_CVT_RB2,
};

#define MODES_ESTABLISHED 17
#define MODES_ESTABLISHED_III 44

double mode_line_hz(const struct mode *mode);

/* For an interlaced mode, this is the field rate. */
double mode_refresh_hz(const struct mode *mode);

static inline bool mode_is_interlaced(const struct mode *mode)
{
	return mode->flags & MODE_INTERLACED;
}

/* Whether both are the same signal, as far as a descriptor can tell. */
bool mode_equals(const struct mode *a, const struct mode *b);

/* These give NULL for a code that is not assigned. */
const struct mode *mode_of_vic(uint32_t vic);
const struct mode *mode_of_dmt(uint32_t id);

/*
 * CTA-861 sends each pixel twice in 720x480i and similar modes. Returns @mode without that
 * repetition, as Linux lists it.
 */
struct mode mode_unrepeated(const struct mode *mode);

/* The VIC that one of HDMI's own four codes stands for, or 0. */
uint32_t mode_vic_of_hdmi(uint32_t code);

/* The established timings in the order of their bits, and then established timings III. */
const struct mode *mode_established(size_t bit);

/*
 * The progressive DMT of that size and nominal rate, or NULL. If there are two, @reduced chooses
 * the blanking.
 */
const struct mode *mode_find_dmt(uint32_t width, uint32_t height, uint32_t hz, bool reduced);

/* False if the formula gives no mode for these figures. */
bool mode_calculate(struct mode *mode, enum formula formula, uint32_t width, uint32_t height,
		    double hz);

/* As "1920x1080 at 60 Hz"; "" for NULL. */
void mode_describe(const struct mode *mode, char *text, size_t size);
