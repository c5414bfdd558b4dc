/* What holds for every edit: on made-up EDIDs, and on the table that DDCTOOL_EDIDS names. */
#include "edid/blocks/inspect.h"
#include "edid/blocks/item.h"
#include "edit/lists.h"
#include "edit/modes.h"
#include "support/edits.h"
#include "unit/unit.h"

#include <stdlib.h>

static struct edid edid, once, twice;
static struct editor editor = { .grow = true, .err = &err };
static uint64_t seed = 1;

static void for_each_edid(void (*check)(void))
{
	FILE *table = getenv("DDCTOOL_EDIDS") ? fopen(getenv("DDCTOOL_EDIDS"), "r") : NULL;
	static char line[4096];

	for (uint32_t n = 0; n < 200; n++) {
		sample_edid(&edid, 1 + n % 3, n);
		for (uint32_t i = 0; i < n % 8; i++)
			edits_try(&edid, random_next(&seed), &err);
		check();
	}
	while (table && fgets(line, sizeof(line), table)) {
		sample_from_hex(&edid, strrchr(line, '\t') + 1);
		if (edid.size) {
			edid.size = min_size(edid.size, edid_declared_size(edid.bytes, edid.size));
			check();
		}
	}
	if (table)
		fclose(table);
}

/* Each data block is parsed, wiped and written again. */
static void writes_back(void)
{
	editor_open(&editor, &edid);
	for (struct item item = { 0 }; item_next(&editor.edid, &item);) {
		const size_t head = item_is_displayid(&item) ? 3 : 1, size = item.size - head;

		if (item_is_descriptor(&item))
			continue;
		memset(editor.edid.bytes + item.at + head, 0xaa, size);
		ck_assert(item_splice(&editor.edid, &item, head, size, edid.bytes + item.at + head,
				      size));
	}
	editor_close(&editor, &once);
	assert_same(&once, &edid);
}

START_TEST(parsing_and_writing_back_changes_nothing)
{
	for_each_edid(writes_back);
}

static void repeats(void)
{
	for (int i = 0; i < 4 && !edid_validate(&edid, &err); i++) {
		const uint32_t choice = random_next(&seed);

		edid_copy(&once, &edid);
		if (edits_try(&once, choice, &err)) {
			ck_assert_int_eq(err.status, STATUS_REFUSED);
			continue;
		}
		assert_status(edid_validate(&once, &err), STATUS_OK);
		edid_copy(&twice, &once);
		assert_status(edits_try(&twice, choice, &err), STATUS_OK);
		assert_same(&twice, &once);
	}
}

START_TEST(an_edit_twice_equals_once)
{
	for_each_edid(repeats);
}

static bool is_mode(const void *mode, const struct timing *timing)
{
	return mode_equals(mode, &timing->mode);
}

static void require_in(void *other, const struct timing *timing)
{
	ck_assert_msg(list_find(other, is_mode, &timing->mode, &(struct timing){ 0 }), "%ux%u",
		      timing->mode.width, timing->mode.height);
}

static void restores(void)
{
	const uint32_t n = random_next(&seed);
	struct request request;
	char text[32];

	snprintf(text, sizeof(text), "%ux%u@%u", 808 + n % 300 * 16, 601 + n % 700 * 2,
		 50 + n % 90);
	assert_status(request_parse(&request, text, false, &err), STATUS_OK);
	editor_open(&editor, &edid);
	if (!timing_preferred(&edid, &(struct timing){ 0 }) || edit_add_mode(&editor, &request))
		return;
	ck_assert(list_find(&editor.edid, is_mode, &request.mode, &(struct timing){ 0 }));
	assert_status(edit_remove_mode(&editor, &request), STATUS_OK);
	timing_each(&edid, require_in, &editor.edid);
	timing_each(&editor.edid, require_in, &edid);
}

START_TEST(add_then_remove_restores_the_modes)
{
	for_each_edid(restores);
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, parsing_and_writing_back_changes_nothing);
	tcase_add_test(tests, an_edit_twice_equals_once);
	tcase_add_test(tests, add_then_remove_restores_the_modes);
}
