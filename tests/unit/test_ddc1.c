#include "core/ddc1.h"
#include "unit/unit.h"

static struct edid held, got;

static void expect_dump(const char *spec, enum status status)
{
	const struct sim_board *board = open_sim(spec, NULL, &held);

	assert_status(ddc1_read(&target.device, DDC1_EXACT, &got, &err), status);
	assert_same(&got, &held);
	ck_assert_uint_eq(board->scl_pulses + board->timing.violations, 0);
}

START_TEST(from_every_bit_whatever_the_ninth)
{
	static const char *const ninth[] = { "0", "1", "hold", "random" };
	char spec[64];

	for (uint32_t bit = 0; bit < SIM_DDC1_BITS; bit += sample_stride()) {
		sample_edid(&held, 1, bit * 0x01010101U);
		snprintf(spec, sizeof(spec), "%s,start-bit=%u,ninth=%s", sim_parts[bit % 6].name,
			 bit, ninth[_i]);
		expect_dump(spec, STATUS_OK);
	}
}

START_TEST(a_second_header_in_the_data_does_not_mislead)
{
	sample_edid(&held, 1, 1);
	memcpy(held.bytes + 0x19, edid_header, sizeof(edid_header));
	edid_block_seal(held.bytes);
	expect_dump("24lcs21,start-bit=50", STATUS_OK);
}

START_TEST(with_vcc_anything_dumps_at_its_true_offsets)
{
	sample_noise(&held, 128, 1);
	expect_dump("st24lc21,mode=i2c,vcc=gpio", STATUS_INVALID);
	open_sim("st24lc21,start-bit=5", NULL, &held);
	assert_status(ddc1_read(&target.device, DDC1_EXACT, &got, &err), STATUS_INVALID);
	ck_assert_uint_eq(got.size, 0);
}

START_TEST(a_second_supply_neither_shifts_nor_ends_the_stream)
{
	char spec[96];

	sample_edid(&held, 1, 1);
	held.bytes[0x30] ^= (uint8_t)_i;
	for (uint32_t bit = 0; bit < SIM_DDC1_BITS; bit += 3 * sample_stride()) {
		snprintf(spec, sizeof(spec), "st24lc21,start-bit=%u,vcc=gpio,second-supply=1", bit);
		expect_dump(spec, _i ? STATUS_INVALID : STATUS_OK);
		ck_assert_int_eq(target.sim->board.eeprom.mode, SIM_MODE_DDC1);
		ck_assert(!_i || strstr(err.hint, "second supply"));
	}
}

START_TEST(offsets_that_no_restart_proves_are_not_given)
{
	sample_noise(&held, 128, 1);
	open_sim(_i ? "st24fc21,start-bit=18,vcc=gpio,second-supply=1" :
		      "st24lc21,start-bit=18,vcc=gpio,second-supply=1",
		 NULL, &held);
	assert_status(ddc1_read(&target.device, DDC1_EXACT, &got, &err), STATUS_INVALID);
	ck_assert_uint_eq(got.size, 0);
	ck_assert(strstr(err.hint, "second supply"));
}

START_TEST(a_damaged_header_is_still_found)
{
	sample_edid(&held, 1, 1);
	held.bytes[0] = 0x42;
	expect_dump("st24lc21,start-bit=700", STATUS_INVALID);
}

START_TEST(vesa_2_parts_recover)
{
	sample_edid(&held, 1, 1);
	expect_dump(_i ? "st24fc21,mode=transition" : "st24fw21,mode=transition", STATUS_OK);
}

static const struct {
	const char *spec, *cause;
	bool blank;
	enum status status;
} silent[] = {
	{ "st24lc21,mode=transition", "locked in I2C mode", false, STATUS_NO_DEVICE },
	{ "st24fc21,mode=i2c", "locked in I2C mode", false, STATUS_NO_DEVICE },
	{ "24lcs21,absent=1", "absent", false, STATUS_NO_DEVICE },
	{ "24lcs21", "blank", true, STATUS_NO_DEVICE },
	{ "24lcs21,ninth=0", "is blank", true, STATUS_INVALID },
	{ "st24lc21,ninth=random,start-bit=3", "is blank", true, STATUS_INVALID },
	{ "24lcs21,sda=0", "SDA is stuck", false, STATUS_NO_DEVICE },
	{ "24lcs21,scl=0", "SCL is stuck", false, STATUS_NO_DEVICE },
};

START_TEST(silence_is_explained_and_gives_no_bytes)
{
	sample_edid(&held, 1, 1);
	open_sim(silent[_i].spec, NULL, silent[_i].blank ? NULL : &held);
	assert_status(ddc1_read(&target.device, DDC1_EXACT, &got, &err), silent[_i].status);
	assert_says(silent[_i].cause);
	ck_assert_uint_eq(got.size, 0);
}

static int (*real_get)(struct pins *pins, enum pin pin);
static unsigned int samples, flip_every;

static int noisy_get(struct pins *pins, enum pin pin)
{
	return real_get(pins, pin) ^ (pin == PIN_SDA && ++samples % flip_every == 0);
}

START_TEST(only_what_two_passes_agree_on_is_delivered)
{
	sample_edid(&held, 1, 1);
	open_sim("24lcs21", NULL, &held);
	real_get = target.sim->pins.get;
	target.sim->pins.get = noisy_get;
	samples = _i ? 0 : 9000;
	flip_every = _i ? 101 : 10000;
	assert_status(ddc1_read(&target.device, DDC1_EXACT, &got, &err),
		      _i ? STATUS_FAILED : STATUS_OK);
	ck_assert_uint_eq(got.size, _i ? 0 : 128);
	assert_holds(&got);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, from_every_bit_whatever_the_ninth, 0, 4);
	tcase_add_test(tests, a_second_header_in_the_data_does_not_mislead);
	tcase_add_test(tests, with_vcc_anything_dumps_at_its_true_offsets);
	tcase_add_loop_test(tests, a_second_supply_neither_shifts_nor_ends_the_stream, 0, 2);
	tcase_add_loop_test(tests, offsets_that_no_restart_proves_are_not_given, 0, 2);
	tcase_add_test(tests, a_damaged_header_is_still_found);
	tcase_add_loop_test(tests, vesa_2_parts_recover, 0, 2);
	tcase_add_loop_test(tests, silence_is_explained_and_gives_no_bytes, 0, COUNT_OF(silent));
	tcase_add_loop_test(tests, only_what_two_passes_agree_on_is_delivered, 0, 2);
}
