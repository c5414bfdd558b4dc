#include "station/moment.h"
#include "station/open.h"
#include "station/order.h"
#include "station/stamp.h"
#include "unit/unit.h"

#include <stdlib.h>
#include <unistd.h>

/* 2026-12-01T23:30:00Z */
#define NOW 1796167800

static enum status claim(const struct ledger *ledger, void *context, struct error *error)
{
	return serials_claim(ledger, context, error);
}

static enum status claim_and_fail(const struct ledger *ledger, void *context, struct error *error)
{
	assert_status(claim(ledger, context, error), STATUS_OK);
	return error_set(error, STATUS_REFUSED, "refused");
}

static uint32_t next_serial(const struct ledger *ledger, uint32_t first, uint32_t last)
{
	uint32_t number = 0;

	return serials_next(ledger, &(struct numbering){ 0 },
			    &(struct serial_walk){ .first = first, .last = last }, &number, &err) ?
		       0 :
		       number;
}

START_TEST(a_failed_transaction_leaves_nothing)
{
	char folder[] = "/tmp/ddctool-ledger-XXXXXX";
	struct ledger ledger = { .place = { .where = "ledger", .writes = true, .creates = true } };
	struct serial serial = { .numbered = true, .number = 7 };

	ck_assert(mkdtemp(folder) && !chdir(folder));
	assert_status(ledger_open(&ledger, &err), STATUS_OK);
	assert_status(ledger_transact(&ledger, claim_and_fail, &serial, &err), STATUS_REFUSED);
	ck_assert_uint_eq(next_serial(&ledger, 5, 9), 5);
	assert_status(ledger_transact(&ledger, claim, &serial, &err), STATUS_OK);
	ck_assert_uint_eq(next_serial(&ledger, 5, 9), 8);
	ck_assert_uint_eq(next_serial(&ledger, 5, 8), 8);
	ck_assert_uint_eq(next_serial(&ledger, 5, 7), 5);
	ck_assert_uint_eq(next_serial(&ledger, 7, 7), 0);
	ledger_close(&ledger);
	ck_assert(!unlink("ledger") && !rmdir(folder));
}

static enum status lose_connection(const struct ledger *ledger, void *context, struct error *error)
{
	uint32_t *losses = context;

	ck_assert_ptr_nonnull(ledger->sql);
	if (!*losses)
		return STATUS_OK;
	--*losses;
	return error_set(error, STATUS_RETRY, "gone");
}

START_TEST(a_lost_ledger_is_tried_twice_at_least_and_then_until_the_time_is_up)
{
	char folder[] = "/tmp/ddctool-ledger-XXXXXX";
	struct ledger ledger = { .place = { .where = "ledger", .writes = true, .creates = true } };
	uint32_t losses = 2;

	ck_assert(mkdtemp(folder) && !chdir(folder));
	assert_status(ledger_open(&ledger, &err), STATUS_OK);
	assert_status(ledger_persist(&ledger, lose_connection, &losses, &err), STATUS_OK);
	ck_assert_uint_eq(losses, 0);
	ledger.patience_s = 0;
	losses = 5;
	assert_status(ledger_persist(&ledger, lose_connection, &losses, &err), STATUS_NO_DEVICE);
	ck_assert_uint_eq(losses, 3);
	ck_assert(!unlink("ledger") && !rmdir(folder));
}

/* The first and the last second of each; NULL for what is refused. */
static const struct {
	const char *text, *first, *last;
} moments[] = {
	{ "2026-02-28", "2026-02-28T00:00:00", "2026-02-28T23:59:59" },
	{ "2026-02-28T06:07", "2026-02-28T06:07:00", "2026-02-28T06:07:59" },
	{ "2026-02-28 06:07:08.123Z", "2026-02-28T06:07:08", "2026-02-28T06:07:08" },
	{ "2026-02-28_06:07 UTC+02:00", "2026-02-28T04:07:00", "2026-02-28T04:07:59" },
	{ "2026-07-01 06:00 local", "2026-07-01T04:00:00", "2026-07-01T04:00:59" },
	{ "6 pm", "2026-12-01T18:00:00", "2026-12-01T18:00:59" },
	{ "6:07 pm GMT", "2026-12-01T18:07:00", "2026-12-01T18:07:59" },
	{ "6:07:08 pm", "2026-12-01T18:07:08", "2026-12-01T18:07:08" },
	{ "06:00 +0100", "2026-12-02T05:00:00", "2026-12-02T05:00:59" },
	{ "06:00 local", "2026-12-02T05:00:00", "2026-12-02T05:00:59" },
	{ "9999-12-31", "9999-12-31T00:00:00", "9999-12-31T23:59:59" },
	{ .text = "9999-12-31 23:00 -0200" },
	{ .text = "2026-02-29" },
	{ .text = "2026-2-28" },
	{ .text = "2026- 2-28" },
	{ .text = "2026-02-28x06:07" },
	{ .text = "06:07.5" },
	{ .text = "06:07:08." },
	{ .text = "06:07 +2400" },
	{ .text = "06:07 -2400" },
	{ .text = "06:07 +0100 x" },
};

START_TEST(moments_as_people_type_them)
{
	char utc[MOMENT_SIZE];

	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	tzset();
	for (int last = 0; last < 2; last++) {
		const char *wanted = last ? moments[_i].last : moments[_i].first;

		ck_assert_pstr_eq(moment_read(moments[_i].text, NOW, last, utc) ? utc : NULL,
				  wanted);
	}
}

START_TEST(a_clock_that_is_clearly_wrong_is_refused)
{
	const time_t new_year = 1704067200;

	assert_status(order_check_clock(new_year - 1, &err), STATUS_REFUSED);
	assert_status(order_check_clock(new_year, &err), STATUS_OK);
	if (sizeof(time_t) < 8)
		return;

	const time_t year_2246 = timegm(&(struct tm){ .tm_year = 2246 - 1900, .tm_mday = 1 });

	assert_status(order_check_clock(year_2246 - 1, &err), STATUS_OK);
	assert_status(order_check_clock(year_2246, &err), STATUS_REFUSED);
}

START_TEST(serials_are_the_same_only_in_each_part)
{
	static const struct serial serials[] = {
		{ .numbered = true, .number = 1 },
		{ .numbered = true, .number = 2 },
		{ .numbered = true, .number = 1, .scope = "DDC0001" },
		{ .numbered = true, .number = 1, .text = "A" },
		{ .text = "A" },
		{ .text = "B" },
	};

	for (size_t a = 0; a < COUNT_OF(serials); a++)
		for (size_t b = 0; b < COUNT_OF(serials); b++)
			ck_assert(serial_is_same(&serials[a], &serials[b]) == (a == b));
	/* A text is unique among all products, and a number that is not in use does not count. */
	ck_assert(serial_is_same(&serials[4],
				 &(struct serial){ .number = 3, .text = "A", .scope = "X" }));
}

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_failed_transaction_leaves_nothing);
	tcase_add_test(tests, a_lost_ledger_is_tried_twice_at_least_and_then_until_the_time_is_up);
	tcase_add_test(tests, a_clock_that_is_clearly_wrong_is_refused);
	tcase_add_loop_test(tests, moments_as_people_type_them, 0, COUNT_OF(moments));
	tcase_add_test(tests, serials_are_the_same_only_in_each_part);
}
