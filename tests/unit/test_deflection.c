#include "deflection/quantity.h"
#include "deflection/tda9102.h"
#include "unit/unit.h"

static struct circuit circuit;
static double figures[FIGURE_COUNT];

static void calculate(char *setting)
{
	assert_status(circuit_parse(&circuit, &setting, setting != NULL, &err), STATUS_OK);
	tda9102_calculate(&circuit, figures);
}

/* The application note truncates its figures, and does not round them. */
START_TEST(the_notes_worked_figures)
{
	static const struct {
		enum figure figure;
		double value, last_digit;
	} worked[] = {
		{ H_FREE, 26808, 1 },
		{ H_PULL_IN, 2300, 100 },
		{ V_FREE, 53.4, 0.1 },
		{ PHASE_MIN_V, 0.447, 0.001 },
		{ PHASE_MAX_V, 4.575, 0.001 },
		{ AMPLITUDE_MIN_V, 0.447, 0.001 },
		{ AMPLITUDE_MAX_V, 4.575, 0.001 },
		{ LINEARITY_MIN_V, 1.466, 0.001 },
		{ LINEARITY_MAX_V, 4.6, 0.001 },
		{ S_CUTOFF, 1.06, 0.01 },
		{ PHASE_MIN, -45, 0.001 },
		{ RAMP_MAX, 4 * 1.2, 0.001 },
		{ C21_WANTED, 220e-12, 1e-12 },
		{ R27_WANTED, 100e3, 1 },
		/* These are calculated from the note's formulas. */
		{ H_TRIM_MIN, 16154, 1 },
		{ H_TRIM_MAX, 35094, 1 },
		{ V_TRIM_MIN, 34.09, 0.01 },
		{ V_TRIM_MAX, 68.52, 0.01 },
		{ V_PULL_IN, 26.69, 0.01 },
		{ MAX_DELAY, 11.49e-6, 0.01e-6 },
	};

	calculate(NULL);
	for (size_t i = 0; i < COUNT_OF(worked); i++)
		ck_assert_double_eq_tol(figures[worked[i].figure], worked[i].value,
					worked[i].last_digit);
	for (enum figure figure = 0; figure < FIGURE_COUNT; figure++)
		ck_assert(!tda9102_breaks_limit(figure, figures[figure]));
}

static const struct {
	char *setting;
	enum figure figure;
} breaches[] = {
	{ "r25=3k3", PIN1_CURRENT },	 { "c17=330p", H_FREE },
	{ "c17=4n7", H_FREE },		 { "r21=6k8", PIN12_CURRENT },
	{ "c16=470n", V_FREE },		 { "r27=220k", FLYBACK_CURRENT },
	{ "vfly=250", FLYBACK_CURRENT }, { "r8=10k", PHASE_MIN_V },
	{ "r5=20k", AMPLITUDE_MAX_V },	 { "r3=68k", LINEARITY_MAX_V },
	{ "tfly=30us", MAX_DELAY },	 { "r26=8k2", H_TRIM_MIN },
};

START_TEST(each_limit_is_flagged)
{
	calculate(breaches[_i].setting);
	ck_assert(tda9102_breaks_limit(breaches[_i].figure, figures[breaches[_i].figure]));
}

START_TEST(values_as_engineers_type_them)
{
	static const struct {
		const char *text, *unit;
		double value; /* 0: an error */
	} typed[] = {
		{ "4k7", "ohm", 4700 },
		{ "4.7K", "ohm", 4700 },
		{ "4R7", "ohm", 4.7 },
		{ "6.8 k\u03a9", "ohm", 6800 },
		{ "1M", "ohm", 1e6 },
		{ "1meg", "ohm", 1e6 },
		{ "220nF", "F", 220e-9 },
		{ "2.2\u00b5F", "F", 2.2e-6 },
		{ "2\u03bc2", "F", 2.2e-6 },
		{ "1n8", "F", 1.8e-9 },
		{ "1.8e-9", "F", 1.8e-9 },
		{ "31.5kHz", "Hz", 31500 },
		{ "220nF", "ohm", 0 },
		{ "4.7k7", "ohm", 0 },
		{ "4,7k", "ohm", 0 },
		{ "0", "ohm", 0 },
		{ "-1k", "ohm", 0 },
		{ "nan", "ohm", 0 },
		{ "1e999", "ohm", 0 },
		{ "0x10", "ohm", 0 },
		{ "", "ohm", 0 },
	};

	for (size_t i = 0; i < COUNT_OF(typed); i++) {
		double value;

		ck_assert_msg(quantity_parse(typed[i].text, typed[i].unit, &value) ==
				      (typed[i].value > 0),
			      "%s", typed[i].text);
		if (typed[i].value > 0)
			ck_assert_double_eq_tol(value / typed[i].value, 1, 1e-12);
	}
}

START_TEST(the_edges_of_locking)
{
	calculate(NULL);
	ck_assert_int_eq(tda9102_lock_horizontal(figures, 28800), LOCK_AS_BUILT);
	ck_assert_int_eq(tda9102_lock_horizontal(figures, 28830), LOCK_TRIMMED);
	ck_assert_int_eq(tda9102_lock_horizontal(figures, 37400), LOCK_TRIMMED);
	ck_assert_int_eq(tda9102_lock_horizontal(figures, 37500), LOCK_NEVER);
	ck_assert_int_eq(tda9102_lock_horizontal(figures, 14900), LOCK_NEVER);
	ck_assert_int_eq(tda9102_lock_vertical(figures, 53), LOCK_TRIMMED);
	ck_assert_int_eq(tda9102_lock_vertical(figures, 80), LOCK_AS_BUILT);
	ck_assert_int_eq(tda9102_lock_vertical(figures, 102), LOCK_TRIMMED);
	ck_assert_int_eq(tda9102_lock_vertical(figures, 103), LOCK_NEVER);
	ck_assert_int_eq(tda9102_lock_vertical(figures, 34), LOCK_NEVER);
}

START_TEST(every_design_locks_within_the_currents)
{
	for (int step = 0; step <= 850; step++) {
		const double h = 15e3 + 100 * step, v = 30 + step % 91;
		uint32_t picked;

		calculate(NULL);
		assert_status(tda9102_design(&circuit, h, v, &picked, &err), STATUS_OK);
		tda9102_calculate(&circuit, figures);
		ck_assert_int_eq(tda9102_lock_horizontal(figures, h), LOCK_AS_BUILT);
		ck_assert_int_eq(tda9102_lock_vertical(figures, v), LOCK_AS_BUILT);
		ck_assert(figures[PIN1_CURRENT] <= 1e-3 && figures[PIN12_CURRENT] <= 0.5e-3);
	}
}

START_TEST(a_design_with_fixed_parts_locks_or_fails)
{
	static const enum part parts[] = { R25, C17, R24, R26, R21, C16, R22 };
	uint64_t seed = 1;

	for (uint32_t round = 0; round < 64U << COUNT_OF(parts); round++) {
		const double h = 17e3 + (double)(random_next(&seed) % 70000);
		const double v = 40 + (double)(random_next(&seed) % 80);
		uint32_t picked;

		calculate(NULL);
		for (size_t i = 0; i < COUNT_OF(parts); i++) {
			if (!(round >> i & 1))
				continue;
			circuit.given |= 1U << parts[i];
			circuit.part[parts[i]] *= 0.6 + (double)(random_next(&seed) % 300) / 100;
		}

		const struct circuit before = circuit;

		if (tda9102_design(&circuit, h, v, &picked, &err)) {
			/* One resistor alone always has a capacitor to suit it. */
			ck_assert(circuit.given & (1U << C17 | 1U << R24 | 1U << C16));
			continue;
		}
		for (enum part part = 0; part < PART_COUNT; part++)
			ck_assert(picked >> part & 1 || circuit.part[part] == before.part[part]);
		ck_assert(!(picked & before.given));
		tda9102_calculate(&circuit, figures);
		ck_assert_double_eq_tol(figures[H_FREE], h, h * 0.1);
		ck_assert_int_eq(tda9102_lock_horizontal(figures, h), LOCK_AS_BUILT);
		ck_assert_int_eq(tda9102_lock_vertical(figures, v), LOCK_AS_BUILT);
	}
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, the_notes_worked_figures);
	tcase_add_loop_test(tests, each_limit_is_flagged, 0, COUNT_OF(breaches));
	tcase_add_test(tests, values_as_engineers_type_them);
	tcase_add_test(tests, the_edges_of_locking);
	tcase_add_test(tests, every_design_locks_within_the_currents);
	tcase_add_test(tests, a_design_with_fixed_parts_locks_or_fails);
}
