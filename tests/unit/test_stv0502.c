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
	unsigned int most; /* five zeros are the start of a write, which any clock completes */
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

	for (unsigned int n = 0; n < 20 * (buses[_i].most + 1); n++) {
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

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_read_changes_no_register_in_step_or_out, 0, COUNT_OF(buses));
}
