#include "deflection/tda9102.h"

#include "deflection/quantity.h"

#include <stdio.h>

#define K0 3.0476
#define PIN_V 3.5 /* at pins 1 and 12 */
#define SUPPLY_V 8.0 /* at pin 19, and so across each trimmer */
#define PULL_IN_V 2.5
#define SYNC_THRESHOLD_V 6.0
#define RAMP_FREE_V (6.8 - 2.0)
#define RAMP_LOCKED_V 4.0
#define K14 0.333
#define DUTY_CYCLE 0.41
#define PIN1_MAX_A 1e-3
#define PIN12_MAX_A 0.5e-3
/* How far a design's free-running frequency may be off. A step of E24 leaves up to 7.4 %. */
#define H_TOLERANCE 0.1
#define TWO_PI 6.283185307179586
#define NO_LIMIT 1e30
/* The application note's own dividers overshoot the pins' ranges by up to 0.1 V. */
#define OVERSHOOT_V 0.11

/* A divider must reach the end of a pin's range, and not go much past it. */
#define FROM(volts) "the divider should start at " #volts " V", (volts)-OVERSHOOT_V, (volts)
#define UP_TO(volts) "the divider should end at " #volts " V", (volts), (volts) + OVERSHOOT_V

const struct figure_info figure_table[FIGURE_COUNT] = {
	[H_FREE] = { "h_free_hz", "Horizontal free-running frequency", "Hz",
		     "the chip works from 15 to 100 kHz", 15e3, 100e3 },
	[H_TRIM_MIN] = { "h_trim_min_hz", "  trimmed down by P4", "Hz",
			 "R26 lets the trimmer stop the oscillator", 1e-9, NO_LIMIT },
	[H_TRIM_MAX] = { "h_trim_max_hz", "  trimmed up by P4", "Hz", NULL, 0, 0 },
	[H_PULL_IN] = { "h_pull_in_hz", "  pull-in, either way, without P4", "Hz", NULL, 0, 0 },
	[H_PULL_IN_BUILT] = { "h_pull_in_with_trimmer_hz", "    with P4 at 3.5 V", "Hz", NULL, 0,
			      0 },
	[H_PULL_IN_DOWN] = { "h_pull_in_trimmed_down_hz", "    trimmed down", "Hz", NULL, 0, 0 },
	[H_PULL_IN_UP] = { "h_pull_in_trimmed_up_hz", "    trimmed up", "Hz", NULL, 0, 0 },
	[PIN1_CURRENT] = { "pin1_current_a", "  current from pin 1", "A", "1 mA at most", 0,
			   PIN1_MAX_A },
	[SYNC_WIDTH] = { "sync_width_s", "Internal sync pulse", "s", NULL, 0, 0 },
	[SYNC_WIDTH_WANTED] = { "sync_width_recommended_s", "  recommended", "s", NULL, 0, 0 },
	[C21_WANTED] = { "c21_recommended_f", "  C21 for that", "F", NULL, 0, 0 },
	[FLYBACK_CURRENT] = { "flyback_current_a", "Flyback current", "A", "0.7 to 2 mA", 0.7e-3,
			      2e-3 },
	[R27_WANTED] = { "r27_recommended_ohm", "  R27 for 1 mA", "ohm", NULL, 0, 0 },
	[MAX_DELAY] = { "max_delay_s", "Greatest deflection delay", "s",
			"the flyback outlasts the ramp", 0, NO_LIMIT },
	[DUTY] = { "h_duty_cycle_percent", "Duty cycle at pin 7", "%", NULL, 0, 0 },
	[DRIVE_WIDTH] = { "h_output_pulse_s", "  output pulse", "s", NULL, 0, 0 },
	[PHASE_MIN_V] = { "phase_min_v", "Phase control, pin 10, from", "V", FROM(0.5) },
	[PHASE_MAX_V] = { "phase_max_v", "  to", "V", UP_TO(4.5) },
	[PHASE_MIN] = { "phase_min_deg", "  phase from", "deg", NULL, 0, 0 },
	[PHASE_MAX] = { "phase_max_deg", "  to", "deg", NULL, 0, 0 },
	[V_FREE] = { "v_free_hz", "Vertical free-running frequency", "Hz",
		     "the chip works from 30 to 120 Hz", 30, 120 },
	[V_TRIM_MIN] = { "v_trim_min_hz", "  trimmed down by P5", "Hz",
			 "R22 lets the trimmer stop the oscillator", 1e-9, NO_LIMIT },
	[V_TRIM_MAX] = { "v_trim_max_hz", "  trimmed up by P5", "Hz", NULL, 0, 0 },
	[V_PULL_IN] = { "v_pull_in_hz", "  pull-in, upwards only", "Hz", NULL, 0, 0 },
	[PIN12_CURRENT] = { "pin12_current_a", "  current from pin 12", "A", "0.5 mA at most", 0,
			    PIN12_MAX_A },
	[AMPLITUDE_MIN_V] = { "amplitude_min_v", "Amplitude control, pin 16, from", "V",
			      FROM(0.5) },
	[AMPLITUDE_MAX_V] = { "amplitude_max_v", "  to", "V", UP_TO(4.5) },
	[RAMP_MIN] = { "ramp_min_vpp", "  ramp at pin 15 from", "Vpp", NULL, 0, 0 },
	[RAMP_MAX] = { "ramp_max_vpp", "  to", "Vpp", NULL, 0, 0 },
	[V_DC_REFERENCE] = { "v_dc_reference_v", "Vertical DC reference, pin 15", "V", NULL, 0, 0 },
	[LINEARITY_MIN_V] = { "linearity_min_v", "Linearity control, pin 17, from", "V",
			      FROM(1.5) },
	[LINEARITY_MAX_V] = { "linearity_max_v", "  to", "V", UP_TO(4.5) },
	[S_CORRECTION_MAX] = { "s_correction_max_vpp", "  S-correction at pin 18 up to", "Vpp",
			       NULL, 0, 0 },
	[S_CUTOFF] = { "s_cutoff_hz", "  S-correction cut-off", "Hz", NULL, 0, 0 },
};

static double clamp(double value, double min, double max)
{
	if (value < min)
		return min;
	return value > max ? max : value;
}

/*
 * The oscillator's frequency with the trimmer's wiper at @volts. The wiper feeds the pin through
 * the resistor @series, in addition to the timing @resistor. The frequency is proportional to the
 * pin's current, which cannot exceed @max_a.
 */
static double trimmed(double free_hz, double resistor, double series, double volts, double max_a)
{
	const double free_a = PIN_V / resistor;

	return free_hz * clamp(free_a - (volts - PIN_V) / series, 0, max_a) / free_a;
}

/* The lowest and the highest wiper voltage of a divider made of @top, a trimmer and @bottom. */
static void divide(double top, double trimmer, double bottom, double *ends)
{
	ends[0] = SUPPLY_V * bottom / (top + trimmer + bottom);
	ends[1] = SUPPLY_V * (trimmer + bottom) / (top + trimmer + bottom);
}

/*
 * Section 5.2: the trimmer puts R26 and Pb, the part of P4 below its wiper, in parallel with R25.
 * The oscillator runs freely at @hz with the wiper at @volts.
 */
static double pull_in(const double *p, double hz, double volts)
{
	const double branch = p[R26] + p[P4] * volts / SUPPLY_V;
	const double parallel = 1 / (1 / p[R25] + 1 / branch);

	return hz * PULL_IN_V / p[R24] / (PIN_V / parallel);
}

static void calculate_horizontal(const double *p, double *f)
{
	f[H_FREE] = 1 / (K0 * p[R25] * p[C17]);
	f[H_TRIM_MIN] = trimmed(f[H_FREE], p[R25], p[R26], SUPPLY_V, PIN1_MAX_A);
	f[H_TRIM_MAX] = trimmed(f[H_FREE], p[R25], p[R26], 0, PIN1_MAX_A);
	f[H_PULL_IN] = f[H_FREE] * PULL_IN_V / p[R24] / (PIN_V / p[R25]);
	f[H_PULL_IN_BUILT] = pull_in(p, f[H_FREE], PIN_V);
	f[H_PULL_IN_DOWN] = pull_in(p, f[H_TRIM_MIN], SUPPLY_V);
	f[H_PULL_IN_UP] = pull_in(p, f[H_TRIM_MAX], 0);
	f[PIN1_CURRENT] = PIN_V / p[R25];
	f[SYNC_WIDTH] = p[C21] * SYNC_THRESHOLD_V / p[SYNC_A];
	f[SYNC_WIDTH_WANTED] = 1 / (12 * f[H_FREE]);
	f[C21_WANTED] = f[SYNC_WIDTH_WANTED] * p[SYNC_A] / SYNC_THRESHOLD_V;
	f[FLYBACK_CURRENT] = (p[FLYBACK_V] - 0.6) / p[R27];
	f[R27_WANTED] = (p[FLYBACK_V] - 0.6) / 1e-3;
	f[MAX_DELAY] = (0.75 / f[H_FREE] - p[FLYBACK_S]) / 2;
	f[DUTY] = 100 * DUTY_CYCLE;
	f[DRIVE_WIDTH] = DUTY_CYCLE / f[H_FREE];
	divide(p[R7], p[P3], p[R8], f + PHASE_MIN_V);
	for (int end = 0; end < 2; end++)
		f[PHASE_MIN + end] = 22.5 * (clamp(f[PHASE_MIN_V + end], 0.5, 4.5) - 2.5);
}

static void calculate_vertical(const double *p, double *f)
{
	f[V_FREE] = PIN_V / (RAMP_FREE_V * p[C16] * p[R21]);
	f[V_TRIM_MIN] = trimmed(f[V_FREE], p[R21], p[R22], SUPPLY_V, PIN12_MAX_A);
	f[V_TRIM_MAX] = trimmed(f[V_FREE], p[R21], p[R22], 0, PIN12_MAX_A);
	f[V_PULL_IN] = f[V_FREE] / (1 - K14) - f[V_FREE];
	f[PIN12_CURRENT] = PIN_V / p[R21];
	divide(p[R5], p[P2], p[R6], f + AMPLITUDE_MIN_V);
	for (int end = 0; end < 2; end++)
		f[RAMP_MIN + end] = (0.1 * (clamp(f[AMPLITUDE_MIN_V + end], 0.5, 4.5) - 2.5) + 1) *
				    RAMP_LOCKED_V;
	f[V_DC_REFERENCE] = SUPPLY_V / 2;
	divide(p[R3], p[P1], p[R4], f + LINEARITY_MIN_V);
	f[S_CORRECTION_MAX] = clamp(f[LINEARITY_MAX_V], 1.5, 4.5) - 1.5;
	f[S_CUTOFF] = 1 / (TWO_PI * p[R20] * p[C15]);
}

void tda9102_calculate(const struct circuit *circuit, double figures[FIGURE_COUNT])
{
	calculate_horizontal(circuit->part, figures);
	calculate_vertical(circuit->part, figures);
}

bool tda9102_breaks_limit(enum figure figure, double value)
{
	const struct figure_info *info = &figure_table[figure];

	return info->limit && (value < info->min || value > info->max);
}

/*
 * Whether the oscillator locks to @hz as built, only after trimming, or never. To lock, its
 * free-running frequency must lie between @min and @max.
 */
static enum lock lock(const double *f, enum figure free_running, double hz, double min, double max)
{
	const double *trim = f + free_running + 1;
	const double built = f[free_running];
	const bool is_out_of_range = trim[0] > max || trim[1] < min;
	/*
	 * If the trimming range has shrunk to one point below the built frequency, the pin's
	 * current is over its limit wherever the trimmer stands.
	 */
	const bool overloads_pin = trim[0] >= trim[1] && built > trim[1];

	if (tda9102_breaks_limit(free_running, hz) || is_out_of_range || overloads_pin)
		return LOCK_NEVER;
	return built >= min && built <= max && built <= trim[1] * (1 + 1e-9) ? LOCK_AS_BUILT :
									       LOCK_TRIMMED;
}

enum lock tda9102_lock_horizontal(const double figures[FIGURE_COUNT], double hz)
{
	const double built = figures[H_PULL_IN_BUILT];

	if (lock(figures, H_FREE, hz, hz - built, hz + built) == LOCK_AS_BUILT)
		return LOCK_AS_BUILT;
	if (lock(figures, H_FREE, hz, hz - figures[H_PULL_IN_UP], hz + figures[H_PULL_IN_DOWN]) ==
	    LOCK_NEVER)
		return LOCK_NEVER;
	return LOCK_TRIMMED;
}

/* A sync pulse can only cut the ramp short, by up to a third. */
enum lock tda9102_lock_vertical(const double figures[FIGURE_COUNT], double hz)
{
	return lock(figures, V_FREE, hz, hz * (1 - K14), hz);
}

static bool is_given(const struct circuit *circuit, enum part part)
{
	return circuit->given >> part & 1;
}

static void pick(struct circuit *circuit, enum part part, double ideal, uint32_t *picked)
{
	if (is_given(circuit, part))
		return;
	circuit->part[part] = quantity_nearest_e24(ideal);
	*picked |= 1U << part;
}

/*
 * Picks the E24 value of a timing resistor or capacitor for @hz, where the frequency is @product
 * divided by that value. If the nearest value would put @figure outside the chip's range, picks its
 * neighbour.
 */
static void pick_timing(struct circuit *circuit, enum part part, double product, double hz,
			enum figure figure, uint32_t *picked)
{
	const struct figure_info *range = &figure_table[figure];
	/* A ramp that runs faster than the sync cannot lock. */
	const double max = figure == V_FREE ? hz * RAMP_FREE_V / RAMP_LOCKED_V : range->max;
	double ideal = product / hz;

	while (product / quantity_nearest_e24(ideal) < range->min)
		ideal /= 1.01;
	while (product / quantity_nearest_e24(ideal) > max)
		ideal *= 1.01;
	pick(circuit, part, ideal, picked);
}

/*
 * Picks @part in the same ratio to @timing as in the reference circuit, which keeps the pull-in and
 * trimming ranges the same in percent.
 */
static void pick_like(struct circuit *circuit, enum part part, enum part timing, uint32_t *picked)
{
	pick(circuit, part,
	     part_table[part].reference * circuit->part[timing] / part_table[timing].reference,
	     picked);
}

static void pick_horizontal(struct circuit *circuit, double hz, uint32_t *picked)
{
	const double *p = circuit->part;

	if (is_given(circuit, R25))
		pick_timing(circuit, C17, 1 / (K0 * p[R25]), hz, H_FREE, picked);
	else
		pick_timing(circuit, R25, 1 / (K0 * p[C17]), hz, H_FREE, picked);
	pick_like(circuit, R24, R25, picked);
	pick_like(circuit, R26, R25, picked);
	pick(circuit, C21, p[SYNC_A] / (12 * hz * SYNC_THRESHOLD_V), picked);
}

static void pick_vertical(struct circuit *circuit, double hz, uint32_t *picked)
{
	const double *p = circuit->part;
	/* The rest of the chip is made for a ramp of 4 V when locked. */
	const double free_hz = hz * RAMP_LOCKED_V / RAMP_FREE_V;

	if (is_given(circuit, R21))
		pick_timing(circuit, C16, PIN_V / (RAMP_FREE_V * p[R21]), free_hz, V_FREE, picked);
	else
		pick_timing(circuit, R21, PIN_V / (RAMP_FREE_V * p[C16]), free_hz, V_FREE, picked);
	pick_like(circuit, R22, R21, picked);
}

/* A small R24 pulls in from any distance, but the frequency must be near without sync too. */
static bool suits_horizontal(const struct circuit *circuit, double hz)
{
	double f[FIGURE_COUNT];

	tda9102_calculate(circuit, f);
	return tda9102_lock_horizontal(f, hz) == LOCK_AS_BUILT &&
	       f[H_FREE] >= hz * (1 - H_TOLERANCE) && f[H_FREE] <= hz * (1 + H_TOLERANCE);
}

/*
 * If R24 is given, the pull-in range may be narrower than one E24 step of R25. Tries other values
 * of C17, which shift the frequencies that those steps give.
 */
static void try_other_c17(struct circuit *circuit, double hz, uint32_t *picked)
{
	double ideal = circuit->part[C17];

	for (int step = 0; step < 48 && !suits_horizontal(circuit, hz); step++) {
		struct circuit other = *circuit;
		uint32_t also = 0;

		ideal /= 1.05;
		pick(&other, C17, ideal, &also);
		pick_horizontal(&other, hz, &also);
		if (suits_horizontal(&other, hz)) {
			*circuit = other;
			*picked |= also;
		}
	}
}

/* A small R26 also narrows the pull-in range. Tries smaller values of R24, which widen it again. */
static void try_smaller_r24(struct circuit *circuit, double hz, uint32_t *picked)
{
	for (int step = 0; step < 12 && !suits_horizontal(circuit, hz); step++)
		pick(circuit, R24, circuit->part[R24] / 1.1, picked);
}

struct oscillator {
	const char *name, *parts;
	enum part resistor, capacitor;
	enum figure free_running, current;
};

static const struct oscillator horizontal = {
	"horizontal", "r25, c17 and r24", R25, C17, H_FREE, PIN1_CURRENT,
};
static const struct oscillator vertical = {
	"vertical", "r21 and c16", R21, C16, V_FREE, PIN12_CURRENT,
};

static enum status judge(const struct circuit *circuit, const struct oscillator *o, double hz,
			 bool suits, struct error *err)
{
	const struct part_info *capacitor = &part_table[o->capacitor];
	char r[QUANTITY_TEXT_SIZE], c[QUANTITY_TEXT_SIZE], why[96];
	double f[FIGURE_COUNT];

	tda9102_calculate(circuit, f);
	if (tda9102_breaks_limit(o->current, f[o->current]))
		snprintf(why, sizeof(why), "draw %.3g mA, and the pin gives %s",
			 f[o->current] * 1e3, figure_table[o->current].limit);
	else if (!suits)
		snprintf(why, sizeof(why), "run freely at %.5g Hz", f[o->free_running]);
	else if (circuit->part[o->capacitor] < capacitor->reference / PART_MAX_RATIO)
		snprintf(why, sizeof(why), "cannot be built: no capacitor is that small");
	else
		return STATUS_OK;
	error_set(err, STATUS_DIFFERENT, "no design for %g Hz %s: %s=%s and %s=%s %s", hz, o->name,
		  part_table[o->resistor].name, quantity_format(circuit->part[o->resistor], r),
		  capacitor->name, quantity_format(circuit->part[o->capacitor], c), why);
	return error_hint(err,
			  "give fewer of %s, or other values; 'ddctool tda9102 calc' shows "
			  "the trimmers' ranges",
			  o->parts);
}

/* Section 5.5: R27 should pass 1 mA. The reference value suits the default flyback voltage. */
static enum status design_flyback(struct circuit *circuit, uint32_t *picked, struct error *err)
{
	char r27[QUANTITY_TEXT_SIZE];
	double f[FIGURE_COUNT];

	tda9102_calculate(circuit, f);
	if (is_given(circuit, FLYBACK_V) && f[R27_WANTED] > 0)
		pick(circuit, R27, f[R27_WANTED], picked);
	tda9102_calculate(circuit, f);
	if (!tda9102_breaks_limit(FLYBACK_CURRENT, f[FLYBACK_CURRENT]))
		return STATUS_OK;
	error_set(err, STATUS_DIFFERENT,
		  "no design: vfly=%g and r27=%s drive %.3g mA into pin 8, which takes %s",
		  circuit->part[FLYBACK_V], quantity_format(circuit->part[R27], r27),
		  f[FLYBACK_CURRENT] * 1e3, figure_table[FLYBACK_CURRENT].limit);
	return error_hint(err, "give the flyback's voltage as vfly, and leave r27 out");
}

static enum status check_frequencies(double h_hz, double v_hz, struct error *err)
{
	if (!tda9102_breaks_limit(H_FREE, v_hz) && !tda9102_breaks_limit(V_FREE, h_hz))
		return error_set(err, STATUS_USAGE,
				 "the operands are swapped: the horizontal frequency comes first");
	if (tda9102_breaks_limit(H_FREE, h_hz))
		return error_set(err, STATUS_USAGE, "%g Hz: %s", h_hz, figure_table[H_FREE].limit);
	if (tda9102_breaks_limit(V_FREE, v_hz))
		return error_set(err, STATUS_USAGE, "%g Hz: %s", v_hz, figure_table[V_FREE].limit);
	return STATUS_OK;
}

enum status tda9102_design(struct circuit *circuit, double h_hz, double v_hz, uint32_t *picked,
			   struct error *err)
{
	double f[FIGURE_COUNT];

	*picked = 0;
	if (check_frequencies(h_hz, v_hz, err) || design_flyback(circuit, picked, err))
		return err->status;
	/* Below 3.5k, R25 draws more than 1 mA. */
	if (1 / (K0 * circuit->part[C17] * h_hz) < 3.6e3)
		pick(circuit, C17, 1 / (K0 * part_table[R25].reference * h_hz), picked);
	pick_horizontal(circuit, h_hz, picked);
	try_other_c17(circuit, h_hz, picked);
	try_smaller_r24(circuit, h_hz, picked);
	pick_vertical(circuit, v_hz, picked);
	tda9102_calculate(circuit, f);
	if (judge(circuit, &horizontal, h_hz, suits_horizontal(circuit, h_hz), err))
		return err->status;
	return judge(circuit, &vertical, v_hz, tda9102_lock_vertical(f, v_hz) == LOCK_AS_BUILT,
		     err);
}
