/* drm.edid_firmware at each of its limits. */
#include "override/parameter.h"
#include "unit/unit.h"

static struct parameter parameter;
static char text[2 * PARAMETER_SIZE];

/* Parses @count entries, whose names and files have these lengths. */
static bool parses(size_t count, int name, int file)
{
	text[0] = '\0';
	for (size_t n = 0; n < count; n++)
		snprintf(strchr(text, '\0'), sizeof(text) - strlen(text), "%0*zu:%0*d,", name, n,
			 file, 0);
	return parameter_parse(&parameter, text);
}

START_TEST(what_fits_is_kept_whole)
{
	const int name = CONNECTOR_NAME_SIZE - 1,
		  file = (int)(sizeof(parameter.entries[0].file) - sizeof("././"));

	ck_assert(!parses(PARAMETER_MAX + 1, 2, 1));
	ck_assert(!parses(1, name + 1, 1));
	ck_assert(!parses(1, 1, file + 1));
	ck_assert(parses(PARAMETER_MAX, 2, 1));
	ck_assert_uint_eq(parameter.count, PARAMETER_MAX);
	ck_assert(parses(1, name, file));
	ck_assert_int_eq((int)strlen(parameter.entries[0].name), name);
	ck_assert_int_eq((int)strlen(parameter.entries[0].file), file);
}

/* The kernel's page also holds a newline and a NUL. */
START_TEST(the_text_ends_before_the_page_does)
{
	char value[PARAMETER_SIZE];

	ck_assert(parses(32, 2, 124));
	ck_assert(!parameter_format(&parameter, value));
	parameter.entries[0].file[123] = '\0';
	ck_assert(parameter_format(&parameter, value));
	ck_assert_uint_eq(strlen(value), PARAMETER_SIZE - 2);
}

START_TEST(an_entry_and_its_shield_each_need_room)
{
	static const struct connector all[] = { { .name = "DP-1" }, { .name = "DP-10" } };

	for (size_t room = 0; room < 3; room++)
		for (size_t count = 1; count <= COUNT_OF(all); count++) {
			ck_assert(parses(PARAMETER_MAX - room, 2, 1));
			ck_assert(parameter_set(&parameter, "DP-1", PARAMETER_OURS "DP-1.bin", all,
						count) == (room >= count));
		}
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, what_fits_is_kept_whole);
	tcase_add_test(tests, the_text_ends_before_the_page_does);
	tcase_add_test(tests, an_entry_and_its_shield_each_need_room);
}
