#include "edid/blocks/contents.h"
#include "unit/unit.h"

static struct edid held, got;

static void expect_read(enum status status, size_t size)
{
	assert_status(read_edid(&target.device, &got, &err), status);
	ck_assert_uint_eq(got.size, size);
	assert_holds(&got);
}

START_TEST(every_size_is_read_and_0x30_only_when_needed)
{
	const size_t blocks = (size_t[]){ 1, 2, 3, 4, 5, 256 }[_i];

	sample_edid(&held, blocks, 1);

	const struct sim_board *board = open_sim("eddc", NULL, &held);

	expect_read(STATUS_OK, held.size);
	ck_assert_uint_eq(board->eeprom.segment_accesses, blocks > 2 ? blocks - 2 : 0);
	ck_assert_uint_eq(board->timing.violations, 0);
}

START_TEST(the_override_block_counts)
{
	sample_overridden(&held, 4);
	open_sim("cat24c208", NULL, &held);
	expect_read(STATUS_OK, 512);
}

START_TEST(a_bad_read_is_repeated)
{
	sample_edid(&held, 2, 1);
	open_sim(_i ? "24c02,fault=flip-in,at=1" : "24c02,fault=flip-in,at=2", NULL, &held);
	expect_read(STATUS_OK, 256);
}

START_TEST(damage_is_delivered)
{
	sample_edid(&held, 2, 1);
	held.bytes[200] ^= 1;
	open_sim("24c02", NULL, &held);
	expect_read(STATUS_INVALID, 256);
	assert_says("block 1 has a bad checksum");
	open_sim("24c02", NULL, NULL);
	expect_read(STATUS_INVALID, 128);
	assert_says("blank");
}

START_TEST(repeats_are_named_and_dropped)
{
	sample_edid(&held, 4, 1);
	open_sim("st24lc21", NULL, &held);
	expect_read(STATUS_INVALID, 128);
	assert_says("block 1 is a repeat");
	open_sim("cat24c208,segment=ignored", NULL, &held);
	expect_read(STATUS_INVALID, 256);
	assert_says("block 2 is a repeat");
	open_sim("24c02", NULL, &held);
	expect_read(STATUS_INVALID, 256);
	assert_says("truncated after 2 of 4");
}

START_TEST(a_memory_module_never_sees_0x30)
{
	sample_spd(&held, (unsigned int)_i);
	ck_assert_int_eq(contents_classify(held.bytes, held.size), CONTENTS_SPD);

	const struct sim_board *board = open_sim("24c02", NULL, &held);

	expect_read(STATUS_INVALID, 256);
	assert_status(read_raw(&target.device, 512, &got, &err), STATUS_REFUSED);
	sample_edid(&job.image, 4, 1);
	assert_status(read_like(&target.device, &job.image, &got, &err), STATUS_OK);
	job.force = true;
	assert_status(write_run(&job, &err), STATUS_REFUSED);
	ck_assert_uint_eq(board->eeprom.segment_accesses, 0);
}

START_TEST(noise_is_foreign_and_damage_is_not)
{
	uint64_t seed = 1;

	for (uint32_t n = 0; n < 20000; n++) {
		sample_noise(&held, 256, n);
		if (n % 2)
			memset(held.bytes, 0xff, 8);
		ck_assert_int_ne(contents_classify(held.bytes, 256), CONTENTS_EDID);
		sample_edid(&held, 1, n);
		sample_noise(&got, 8, n);
		memcpy(held.bytes, got.bytes, 8);
		held.bytes[8 + random_next(&seed) % 120] ^= 0x55;
		ck_assert_int_ne(contents_classify(held.bytes, 128), CONTENTS_FOREIGN);
	}
}

START_TEST(an_extension_alone_shows_a_monitor)
{
	sample_edid(&held, 2, 1);
	memset(held.bytes, 0, EDID_BLOCK);
	ck_assert_int_eq(contents_classify(held.bytes, 256), CONTENTS_EDID);
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, an_extension_alone_shows_a_monitor);
	tcase_add_loop_test(tests, every_size_is_read_and_0x30_only_when_needed, 0, 6);
	tcase_add_test(tests, the_override_block_counts);
	tcase_add_loop_test(tests, a_bad_read_is_repeated, 0, 2);
	tcase_add_test(tests, damage_is_delivered);
	tcase_add_test(tests, repeats_are_named_and_dropped);
	tcase_add_loop_test(tests, a_memory_module_never_sees_0x30, 2, 6);
	tcase_add_test(tests, noise_is_foreign_and_damage_is_not);
}
