/* What holds for every edit: on made-up EDIDs, and on the table that DDCTOOL_EDIDS names. */
#include "edid/blocks/inspect.h"
#include "edid/blocks/item.h"
#include "edit/lists.h"
#include "support/edits.h"
#include "unit/unit.h"

#include <pthread.h>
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
	edid_copy(&once, &edid);
	/* An analog input gets full blanking. */
	if (!(edid.bytes[EDID_INPUT] & 0x80))
		request.mode = request.full;
	if (!timing_preferred(&edid, &(struct timing){ 0 }) ||
	    edits_do(&once, "add-mode", text, &err))
		return;
	ck_assert(list_find(&once, is_mode, &request.mode, &(struct timing){ 0 }));
	assert_status(edits_do(&once, "remove-mode", text, &err), STATUS_OK);
	ck_assert_msg(!list_find(&once, is_mode, &request.mode, &(struct timing){ 0 }), "%s", text);
	timing_each(&edid, require_in, &once);
}

static void commutes(void)
{
	struct operation pair[2];

	for (size_t n = 0; n < 2; n++)
		assert_status(edits_choose(&pair[n], random_next(&seed), &err), STATUS_OK);
	if (pair[0].type == pair[1].type ||
	    operation_intent(&pair[0]).subjects & operation_intent(&pair[1]).subjects)
		return;
	edid_copy(&once, &edid);
	edid_copy(&twice, &edid);
	if (edit_run(&(struct edit_job){ pair, 2, .grow = true }, &once, &err) ||
	    edit_run(
		    &(struct edit_job){ (struct operation[]){ pair[1], pair[0] }, 2, .grow = true },
		    &twice, &err))
		return;
	assert_same(&once, &twice);
}

START_TEST(independent_operations_give_the_same_in_either_order)
{
	for_each_edid(commutes);
}

struct series {
	struct edid results[60];
};

static void *edit_series(void *context)
{
	struct series *series = context;
	struct operation pair[2];
	uint64_t state = 7;
	struct error why;

	for (size_t n = 0; n < COUNT_OF(series->results); n++) {
		sample_edid(&series->results[n], 1 + n % 3, (uint32_t)n);
		edits_choose(&pair[0], random_next(&state), &why);
		edits_choose(&pair[1], random_next(&state), &why);
		edit_run(&(struct edit_job){ pair, 2, .fit = 2 * EDID_BLOCK }, &series->results[n],
			 &why);
	}
	return NULL;
}

START_TEST(threads_edit_side_by_side)
{
	static struct series alone, first, second;
	pthread_t thread;

	edit_series(&alone);
	ck_assert(!pthread_create(&thread, NULL, edit_series, &first));
	edit_series(&second);
	pthread_join(thread, NULL);
	for (size_t n = 0; n < COUNT_OF(alone.results); n++) {
		assert_same(&first.results[n], &alone.results[n]);
		assert_same(&second.results[n], &alone.results[n]);
	}
}

START_TEST(add_then_remove_restores_the_modes)
{
	for_each_edid(restores);
}

/* edits_option() aborts for an option that the table lacks. */
START_TEST(the_tests_try_every_operation)
{
	for (const struct operation_type *type = operation_types; type->name; type++)
		ck_assert_str_eq(edits_option(0, NULL, type->name).name, type->name);
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, the_tests_try_every_operation);
	tcase_add_test(tests, parsing_and_writing_back_changes_nothing);
	tcase_add_test(tests, an_edit_twice_equals_once);
	tcase_add_test(tests, independent_operations_give_the_same_in_either_order);
	tcase_add_test(tests, threads_edit_side_by_side);
	tcase_add_test(tests, add_then_remove_restores_the_modes);
}
