#include "unit/unit.h"

static struct edid old;
static unsigned int fuse_writes;

/* When 7Fh is written, all else must be in place. */
static void watch_fuse(void *context, uint32_t page, bool sets_fuse)
{
	(void)context;
	(void)page;
	fuse_writes += sets_fuse;
	if (sets_fuse)
		assert_holds(&job.image);
}

START_TEST(each_chip_is_written_within_its_timing)
{
	const struct sim_part *part = &sim_parts[_i / 2];
	const struct sim_board *board =
		open_sim(part->name, _i % 2 || part->layout ? part->name : NULL, NULL);

	sample_edid(&job.image, part->size / EDID_BLOCK, 5);
	job.fuse = FUSE_IF_CHANGED;
	assert_status(write_run(&job, &err), STATUS_OK);
	assert_holds(&job.image);
	ck_assert_uint_eq(board->eeprom.write_cycles, job.planned_writes);
	ck_assert_uint_eq(board->eeprom.page_rollovers, 0);
	ck_assert_uint_eq(board->timing.violations + board->contentions, 0);
	ck_assert_int_eq(board->eeprom.segment_accesses > 0, part->size > 256 && !part->layout);
}

START_TEST(only_what_differs_is_written)
{
	sample_edid(&old, 2, 1);

	const struct sim_board *board = open_sim("24c02", NULL, &old);

	job.image = old;
	assert_status(write_run(&job, &err), STATUS_OK);
	ck_assert_uint_eq(board->eeprom.write_cycles, 0);
	sample_edid(&job.image, 2, 0x01020304);
	assert_status(write_run(&job, &err), STATUS_OK);
	ck_assert_uint_eq(board->eeprom.write_cycles, 2);
}

START_TEST(small_pages_are_found)
{
	open_sim((const char *[]){ "24c02,page=4", "24c02,page=2", "24c01,page=1" }[_i], NULL,
		 NULL);
	sample_edid(&job.image, _i < 2 ? 2 : 1, 1);
	assert_status(write_run(&job, &err), STATUS_OK);
	assert_holds(&job.image);
}

START_TEST(protection_is_noticed_on_the_first_page)
{
	open_sim("24c02,wp=1", NULL, NULL);
	sample_edid(&job.image, 2, 1);
	assert_status(write_run(&job, &err), STATUS_PROTECTED);
	ck_assert_uint_le(job.writes, 5);
}

static const struct {
	const char *spec;
	size_t blocks;
} too_small[] = {
	{ "24lcs21,wp=0", 2 },
	{ "st24lc21", 2 },
	{ "st24lc21", 3 },
	{ "24c02", 3 },
	{ "cat24c208", 5 },
	{ "cat24c208,segment=ignored", 4 },
	{ "24c01,segment=ignored", 4 },
	{ "eddc,size=4096", 40 },
};

/* On a blank chip, on another EDID, and on one with the very same base block. */
START_TEST(what_does_not_fit_leaves_no_trace)
{
	const struct sim_board *board = open_sim(too_small[_i / 3].spec, NULL, NULL);

	sample_edid(&job.image, too_small[_i / 3].blocks, 1);
	sample_edid(&old, 1, 2);
	if (_i % 3)
		memcpy(target.sim->cells, _i % 3 == 1 ? old.bytes : job.image.bytes, EDID_BLOCK);
	edid_set(&old, target.sim->cells, board->eeprom.part.size);
	assert_status(write_run(&job, &err), STATUS_REFUSED);
	assert_holds(&old);
	ck_assert_uint_eq(board->eeprom.last_byte_writes, 0);
}

START_TEST(the_fuse_comes_last)
{
	struct sim_board *board = open_sim(_i ? "24lcs21,wp=0" : "24lcs21,wp=0,page=4", NULL, NULL);

	board->eeprom.stored = watch_fuse;
	sample_edid(&job.image, 1, 1);
	assert_status(write_run(&job, &err), STATUS_OK);
	ck_assert_uint_eq(fuse_writes, 1);
}

START_TEST(a_stuck_cell_brings_the_old_contents_back)
{
	sample_edid(&old, 1, 1);
	open_sim("24c02,stuck-cell=0x90", NULL, &old);
	edid_set(&old, target.sim->cells, 256);
	sample_edid(&job.image, 2, 2);
	assert_status(write_run(&job, &err), STATUS_RESTORED);
	assert_holds(&old);
}

START_TEST(a_doubled_backup_fits_the_chip_it_came_from)
{
	open_sim("st24lc21", _i ? "st24lc21" : NULL, NULL);
	sample_noise(&job.image, 256, 1);
	memcpy(job.image.bytes + 128, job.image.bytes, 128);
	job.raw = true;
	assert_status(write_run(&job, &err), STATUS_OK);
	ck_assert_mem_eq(target.sim->cells, job.image.bytes, 128);
}

static enum status swap_the_monitor(struct write_job *paused, struct error *unused)
{
	(void)unused;
	paused->paused = true;
	target.sim->cells[20] = 0;
	return STATUS_OK;
}

START_TEST(a_chip_swapped_during_the_question_is_not_written)
{
	const struct sim_board *board = open_sim("24c02", NULL, NULL);

	sample_edid(&job.image, 1, 1);
	job.confirm = swap_the_monitor;
	assert_status(write_run(&job, &err), STATUS_REFUSED);
	ck_assert_uint_eq(board->eeprom.write_cycles, 0);
}

void add_tests(TCase *tests)
{
	int parts = 0;

	while (sim_parts[parts].name)
		parts++;
	tcase_add_loop_test(tests, each_chip_is_written_within_its_timing, 0, 2 * parts);
	tcase_add_test(tests, only_what_differs_is_written);
	tcase_add_loop_test(tests, small_pages_are_found, 0, 3);
	tcase_add_test(tests, protection_is_noticed_on_the_first_page);
	tcase_add_loop_test(tests, what_does_not_fit_leaves_no_trace, 0, 3 * COUNT_OF(too_small));
	tcase_add_loop_test(tests, the_fuse_comes_last, 0, 2);
	tcase_add_test(tests, a_stuck_cell_brings_the_old_contents_back);
	tcase_add_loop_test(tests, a_doubled_backup_fits_the_chip_it_came_from, 0, 2);
	tcase_add_test(tests, a_chip_swapped_during_the_question_is_not_written);
}
