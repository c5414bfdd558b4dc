/* Real EDIDs through the simulator. DDCTOOL_EDIDS names the table: kind, size, source, hex. */
#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"
#include "edid/blocks/reseal.h"
#include "edit/identity.h"
#include "unit/unit.h"

#include <stdlib.h>

static struct edid real, got;

/* What reading must object to, worked out apart from the code under test; or NULL. */
static const char *flaw(const char *kind, size_t declared)
{
	for (size_t at = 128; at < declared && at < real.size; at += 128)
		if (!memcmp(real.bytes + at, real.bytes, 128))
			return "repeat";
	if (!strcmp(kind, "truncated"))
		return real.size == 128 ? "repeat" : "truncated";
	return strcmp(kind, "bad-checksum") ? NULL : "checksum";
}

static void edit_and_repair(void)
{
	edid_set(&got, job.image.bytes, job.image.size);
	if (reseal_edid(&got, 0, true, &err)) {
		assert_says("garbled");
		ck_assert(edid_validate(&job.image, &err));
		return;
	}
	assert_status(edit_identity_alone(
			      &got,
			      &(struct identity_edit){ .serial = &(uint32_t){ 7 }, .maker = "ABC" },
			      &err),
		      STATUS_OK);
	assert_status(edid_validate(&got, &err), STATUS_OK);
}

static bool round_trip(char *line)
{
	const char *kind = strsep(&line, "\t");
	const size_t declared = strtoul(strsep(&line, "\t"), NULL, 10);

	sample_from_hex(&real, strchr(line, '\t') + 1);

	const char *reason = flaw(kind, declared);
	const char *chip = real.size == 128 ? "st24lc21b" : real.size == 256 ? "24c02" : "eddc";

	ck_assert_int_eq(contents_classify(real.bytes, real.size), CONTENTS_EDID);
	edid_set(&job.image, real.bytes, min_size(declared, real.size));
	edit_and_repair();
	open_sim(chip, NULL, reason ? &real : NULL);
	assert_status(write_run(&job, &err), reason ? STATUS_INVALID : STATUS_OK);
	if (reason)
		assert_says(strcmp(kind, "truncated") ? reason : "truncated");
	assert_status(read_edid(&target.device, &got, &err), reason ? STATUS_INVALID : STATUS_OK);
	if (reason)
		assert_says(reason);
	else
		assert_same(&got, &job.image);
	return !reason;
}

START_TEST(each_edid_comes_back_or_is_explained)
{
	FILE *table = fopen(getenv("DDCTOOL_EDIDS"), "r");
	static char line[4096];
	unsigned int counts[2] = { 0 };

	ck_assert(table && fgets(line, sizeof(line), table));
	while (fgets(line, sizeof(line), table))
		counts[round_trip(line)]++;
	fclose(table);
	ck_assert_uint_gt(counts[true], 0);
	printf("# %u written and read back, %u explained\n", counts[true], counts[false]);
	fflush(stdout);
}

void add_tests(TCase *tests)
{
	if (!getenv("DDCTOOL_EDIDS")) {
		puts("ok 1 - corpus # SKIP DDCTOOL_EDIDS is not set\n1..1");
		exit(0);
	}
	tcase_add_test(tests, each_edid_comes_back_or_is_explained);
}
