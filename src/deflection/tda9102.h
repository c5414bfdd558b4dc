/* The formulas and limits of the TDA9102C's application note, at its typical values. */
#pragma once

#include "deflection/circuit.h"

#include <stdbool.h>

enum figure {
	H_FREE,
	H_TRIM_MIN,
	H_TRIM_MAX,
	H_PULL_IN, /* without the trimmer */
	H_PULL_IN_BUILT,
	H_PULL_IN_DOWN,
	H_PULL_IN_UP,
	PIN1_CURRENT,
	SYNC_WIDTH,
	SYNC_WIDTH_WANTED,
	C21_WANTED,
	FLYBACK_CURRENT,
	R27_WANTED,
	MAX_DELAY,
	DUTY,
	DRIVE_WIDTH,
	PHASE_MIN_V,
	PHASE_MAX_V,
	PHASE_MIN,
	PHASE_MAX,
	V_FREE,
	V_TRIM_MIN,
	V_TRIM_MAX,
	V_PULL_IN,
	PIN12_CURRENT,
	AMPLITUDE_MIN_V,
	AMPLITUDE_MAX_V,
	RAMP_MIN,
	RAMP_MAX,
	V_DC_REFERENCE,
	LINEARITY_MIN_V,
	LINEARITY_MAX_V,
	S_CORRECTION_MAX,
	S_CUTOFF,
	FIGURE_COUNT,
};

struct figure_info {
	const char *key, *label, *unit;
	const char *limit; /* the application note's limit in words, or NULL */
	double min, max;
};

extern const struct figure_info figure_table[FIGURE_COUNT];

enum lock {
	LOCK_AS_BUILT, /* with the trimmers set so that they do not change the frequencies */
	LOCK_TRIMMED,
	LOCK_NEVER,
};

void tda9102_calculate(const struct circuit *circuit, double figures[FIGURE_COUNT]);
bool tda9102_breaks_limit(enum figure figure, double value);

enum lock tda9102_lock_horizontal(const double figures[FIGURE_COUNT], double hz);
enum lock tda9102_lock_vertical(const double figures[FIGURE_COUNT], double hz);

/*
 * Picks E24 values for the parts that were not given, so that both frequencies lie in the middle of
 * their pull-in ranges. Sets a bit in *@picked for each. STATUS_DIFFERENT if, with the given parts,
 * no circuit locks to both without trimming and keeps pin 8's current within its limits.
 */
enum status tda9102_design(struct circuit *circuit, double h_hz, double v_hz, uint32_t *picked,
			   struct error *err);
