/* A misspelt key or word ends a test, where a user's run would read it as 0. */
#include "base/self_check.h"
#include "edid/fields/named.h"
#include "unit/unit.h"

#include <signal.h>
#include <unistd.h>

static struct edid edid;
static struct item base;

static void begin(void)
{
	sample_edid(&edid, 2, 1);
	base = named_block(&edid, 0);
	ck_assert(self_check_is_on);
	close(STDERR_FILENO);
}

START_TEST(a_mistake_aborts)
{
	begin();
	switch (_i) {
	case 0:
		named_bits(&edid, &base, "digtal");
		break;
	case 1:
		named_value(&edid, &base, "max_tmds_mhz");
		break;
	case 2:
		named_find(&edid, &base, "max_tmds_mz");
		break;
	case 3:
		named_field(&edid, &(struct item){ 0 }, "max_tmds_mz");
		break;
	case 4:
		named_is(&edid, &base, "established_timings", "640x480@61");
		break;
	case 5:
		named_set_words(&edid, &base, "established_timings", "640x480@60 800x601@60");
		break;
	default:
		named_clear(&edid, &base, "established_timings", "vga");
	}
}

START_TEST(a_search_passes_over_other_kinds)
{
	begin();
	ck_assert(!named_find(&edid, &base, "max_tmds_mhz"));
	ck_assert(named_find(&edid, &base, "digital"));
}

START_TEST(a_users_run_goes_on)
{
	begin();
	self_check_is_on = false;
	ck_assert_uint_eq(named_bits(&edid, &base, "digtal"), 0);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test_raise_signal(tests, a_mistake_aborts, SIGABRT, 0, 7);
	tcase_add_test(tests, a_search_passes_over_other_kinds);
	tcase_add_test(tests, a_users_run_goes_on);
}
