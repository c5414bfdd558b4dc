/* The models against their datasheets, through bare transfers and pins. */
#include "unit/unit.h"

static int send(uint8_t address, const char *bytes, uint16_t size)
{
	uint8_t data[32];

	memcpy(data, bytes, size);
	return target.device.bus->transfer(target.device.bus,
					   &(struct i2c_message){ address, false, size, data }, 1);
}

static void drive(enum pin pin, enum drive level)
{
	target.device.pins->set(target.device.pins, pin, level);
}

/* Whether a write to @offset is stored. It is always acknowledged. */
static bool stores(uint8_t offset)
{
	const char bytes[] = { (char)offset, (char)(target.sim->cells[offset] + 1) };

	ck_assert_int_eq(send(0x50, bytes, 2), 0);
	clock_sleep(target.device.clock, 10 * MS);
	return target.sim->cells[offset] == (uint8_t)bytes[1];
}

START_TEST(a_page_rolls_over)
{
	const struct sim_board *board = open_sim("24c02", NULL, NULL);

	ck_assert_int_eq(send(0x50, "\6abcd", 5), 0);
	ck_assert_mem_eq(target.sim->cells, "cd\377\377\377\377ab\377", 9);
	ck_assert_uint_eq(board->eeprom.page_rollovers, 1);
	ck_assert_uint_eq(board->eeprom.write_cycles, 1);
}

START_TEST(a_chip_is_deaf_during_its_write_cycle)
{
	open_sim("24c02,write-us=5000", NULL, NULL);
	ck_assert_int_eq(send(0x50, "\0a", 2), 0);
	clock_sleep(target.device.clock, 4800 * US);
	ck_assert_int_eq(send(0x50, "\0", 1), -ENXIO);
	clock_sleep(target.device.clock, 200 * US);
	ck_assert_int_eq(send(0x50, "\0", 1), 0);
}

static const struct {
	const char *spec;
	bool stores;
} gates[] = {
	{ "st24lc21,vclk=1", true },
	{ "st24lc21,vclk=0", false },
	{ "st24lc21b,vclk=0", false },
	{ "st24fc21,vclk=0", false },
	{ "st24lw21,vclk=0,wp=1", true },
	{ "st24lw21,vclk=1,wp=open", false },
	{ "st24fw21,vclk=1,wp=0", false },
	{ "24lcs21,vclk=0,wp=1", false },
	{ "24lcs21,vclk=1,wp=0", true },
	{ "24lcs21,vclk=1,wp=0,fuse=1", false },
	{ "24lcs21,vclk=1,wp=open,fuse=1", true },
	{ "24c02,wp=1", false },
	{ "24c02,wp=open", true },
};

START_TEST(a_protected_write_is_acknowledged_and_ignored)
{
	open_sim(gates[_i].spec, NULL, NULL);
	ck_assert_int_eq(stores(3), gates[_i].stores);
}

START_TEST(any_write_to_7f_or_its_alias_sets_the_fuse)
{
	const struct sim_board *board = open_sim("24lcs21,vclk=1,wp=0", NULL, NULL);

	ck_assert(stores(0x7e) && !board->eeprom.fuse);
	ck_assert_int_eq(send(0x50, _i ? "\x7f\xff" : "\xff\xff", 2), 0);
	clock_sleep(target.device.clock, 10 * MS);
	ck_assert(board->eeprom.fuse && !stores(0x7e));
}

START_TEST(only_st_parts_ignore_the_low_address_bits)
{
	open_sim("st24lc21b", NULL, NULL);
	ck_assert_int_eq(send(0x57, "\0", 1), 0);
	ck_assert_int_eq(send(0x58, "\0", 1), -ENXIO);
	open_sim("24lcs21", NULL, NULL);
	ck_assert_int_eq(send(0x51, "\0", 1), -ENXIO);
}

START_TEST(a_stop_resets_the_segment)
{
	open_sim("cat24c208", NULL, NULL);
	ck_assert_int_eq(send(0x30, "\1", 1), 0);
	ck_assert(stores(0));
	ck_assert_uint_eq(target.sim->cells[256], 0xff);
}

START_TEST(a_hasty_host_is_counted)
{
	const struct sim_board *board = open_sim("24c02", NULL, NULL);

	drive(PIN_SCL, DRIVE_LOW);
	clock_sleep(target.device.clock, 4600);
	drive(PIN_SCL, DRIVE_RELEASE);
	ck_assert_uint_eq(board->timing.violations, 1);
	ck_assert_str_eq(board->timing.last_violation, "tLOW");
	drive(PIN_SDA, DRIVE_HIGH);
	ck_assert_uint_eq(board->contentions, 1);
}

START_TEST(the_two_chip_tables_agree)
{
	for (const struct chip *chip = chips; chip->name; chip++) {

		const struct sim_part *part = &open_sim(chip->name, NULL, NULL)->eeprom.part;

		ck_assert(part->size == chip->size && part->page == chip->page);
		ck_assert_int_eq(part->gate == SIM_GATE_FUSE, chip->fuse);
		ck_assert_int_eq(part->ddc1 == SIM_DDC1_RECOVERS, chip->ddc1 == CHIP_DDC1_RECOVERS);
	}
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_page_rolls_over);
	tcase_add_test(tests, a_chip_is_deaf_during_its_write_cycle);
	tcase_add_loop_test(tests, a_protected_write_is_acknowledged_and_ignored, 0,
			    COUNT_OF(gates));
	tcase_add_loop_test(tests, any_write_to_7f_or_its_alias_sets_the_fuse, 0, 2);
	tcase_add_test(tests, only_st_parts_ignore_the_low_address_bits);
	tcase_add_test(tests, a_stop_resets_the_segment);
	tcase_add_test(tests, a_hasty_host_is_counted);
	tcase_add_test(tests, the_two_chip_tables_agree);
}
