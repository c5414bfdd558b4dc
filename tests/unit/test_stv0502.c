#include "stv0502/bus.h"
#include "unit/unit.h"

static void stray_edges(unsigned int count, enum drive data)
{
	struct pins *pins = target.device.pins;

	pins->set(pins, PIN_SDATA, data);
	while (count--) {
		pins->set(pins, PIN_SCLK, DRIVE_HIGH);
		pins->set(pins, PIN_SCLK, DRIVE_LOW);
	}
	pins->set(pins, PIN_SDATA, DRIVE_RELEASE);
}

static const struct {
	const char *spec;
	enum drive stray;
	unsigned int max; /* five zeros are the start of a write, which any clock completes */
} buses[] = {
	{ "stv0502", DRIVE_RELEASE, 40 },
	{ "stv0502", DRIVE_LOW, 4 },
	{ "stv0502,sdata=open", DRIVE_HIGH, 40 },
	{ "stv0502,sdata=open", DRIVE_LOW, 4 },
	{ "stv0502,read-bit=0", DRIVE_RELEASE, 40 },
};

START_TEST(a_read_changes_no_register_in_step_or_out)
{
	uint64_t seed = 1;

	for (unsigned int n = 0; n < 20 * (buses[_i].max + 1); n++) {
		const uint8_t held[] = { (uint8_t)random_next(&seed),
					 (uint8_t)(random_next(&seed) % 48 + 16), n & 1 };
		struct sim_board *board = open_sim(buses[_i].spec, NULL, NULL);
		uint8_t values[STV0502_REGISTERS];

		memcpy(board->stv0502.registers, held, sizeof(held));
		stray_edges(n / 20, buses[_i].stray);
		for (int run = 0; run < 2; run++) {
			struct stv0502 chip = { .pins = target.device.pins,
						.clock = target.device.clock,
						.invert_rw = !board->stv0502.read_bit };
			const enum status status = stv0502_read(&chip, false, values, &err);

			ck_assert_msg(!memcmp(board->stv0502.registers, held, sizeof(held)),
				      "changed after %u edges", n / 20);
			if (n / 20 % 13 == 0)
				assert_status(status, STATUS_OK);
			ck_assert_msg(status || !memcmp(values, held, sizeof(held)),
				      "wrong values after %u edges", n / 20);
		}
	}
}

/* Leaves the chip as if it had taken the last @clocks of @bits, after a row of ones. */
static void begin_pattern(unsigned int clocks, uint32_t bits)
{
	stray_edges(26, DRIVE_HIGH);
	while (clocks--)
		stray_edges(1, bits >> clocks & 1 ? DRIVE_HIGH : DRIVE_LOW);
}

static const char *const wirings[] = { "stv0502", "stv0502,sdata=open", "stv0502,read-bit=0",
				       "stv0502,read-bit=0,sdata=open" };

/* Every address and R/W at every clock of a pattern, with either polarity, for get and for set. */
START_TEST(a_read_is_right_and_harmless_or_says_so)
{
	struct sim_board *board = open_sim(wirings[_i], NULL, NULL);
	const struct sim_stv0502 fresh = board->stv0502;
	uint8_t *const registers = board->stv0502.registers;
	uint64_t seed = 1;
	unsigned int changed = 0;

	for (unsigned int n = 0; n < 13 * 32 * 4 * 4; n++) {
		const unsigned int clocks = n % 13, start = n / 13 % 32;
		const uint32_t pattern = start << 8 | (uint8_t)random_next(&seed);
		const bool may_write = n / (13 * 32) & 1;
		struct stv0502 chip = { .pins = target.device.pins,
					.clock = target.device.clock,
					.invert_rw = n / (13 * 32) & 2 };
		uint8_t held[STV0502_REGISTERS], values[STV0502_REGISTERS];

		board->stv0502 = fresh;
		for (size_t i = 0; i < STV0502_REGISTERS; i++) {
			const uint8_t choices[] = { 0x00, 0xff, registers[i],
						    (uint8_t)random_next(&seed) };

			registers[i] = choices[random_next(&seed) % COUNT_OF(choices)];
		}
		begin_pattern(clocks, pattern >> (13 - clocks));
		memcpy(held, registers, sizeof(held));
		if (stv0502_read(&chip, may_write, values, &err)) {
			assert_says("may have changed");
			changed += memcmp(registers, held, sizeof(held)) != 0;
			continue;
		}
		ck_assert_mem_eq(registers, held, sizeof(held));
		ck_assert_mem_eq(values, held, sizeof(held));
	}
	ck_assert_uint_gt(changed, 0);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_read_changes_no_register_in_step_or_out, 0, COUNT_OF(buses));
	tcase_add_loop_test(tests, a_read_is_right_and_harmless_or_says_so, 0, COUNT_OF(wirings));
}
