#include "unit/unit.h"

#include "base/text.h"

#include <stdlib.h>

struct target target;
struct error err;
struct write_job job;

struct sim_board *open_sim(const char *spec, const char *chip, const struct edid *contents)
{
	const struct target_options options = { .use = TARGET_ANY,
						.chip = chip ? chip_find(chip) : NULL };
	char name[256];

	if (target.sim)
		target_close(&target, &err);
	snprintf(name, sizeof(name), "sim:%s", spec);
	assert_status(target_open(&target, name, &options, &err), STATUS_OK);
	if (contents)
		memcpy(target.sim->cells, contents->bytes, contents->size);
	job.device = &target.device;
	return &target.sim->board;
}

uint32_t sample_stride(void)
{
	const char *text = getenv("SAMPLE");
	uint32_t stride;

	return text && text_to_u32(text, UINT16_MAX, &stride) && stride ? stride : 1;
}

int main(void)
{
	Suite *suite = suite_create("ddctool");
	TCase *tests = tcase_create("unit");

	tcase_set_timeout(tests, 600);
	add_tests(tests);
	suite_add_tcase(suite, tests);

	SRunner *runner = srunner_create(suite);

	srunner_set_tap(runner, "-");
	srunner_run_all(runner, CK_SILENT);

	const int ran = srunner_ntests_run(runner);
	const int failed = srunner_ntests_failed(runner);

	srunner_free(runner);
	return ran == 0 || failed != 0;
}
