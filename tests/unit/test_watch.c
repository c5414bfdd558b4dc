/* The events that two polls of a link give, and the reads that a poll makes. */
#include "diagnose/changes.h"
#include "unit.h"

static struct connector_evidence before, now;
static struct watched watched;

static void start(void)
{
	now.connector = (struct connector){ .connected = true, .port = PORT_DP };
	now.is_on = true;
	now.chip.state = CHIP_READ;
	sample_edid(&now.chip.edid, 2, 1);
	now.link = (struct link){ .has_dpcd = true, .in_use = { 2, 2700 }, .locked = YES };
	now.errors.valid = 3;
	before = now;
}

/* Returns the names of the new events. */
static const char *poll_once(void)
{
	static char names[256];
	static uint32_t at_ms;
	const size_t known = watched.count;

	changes_note(&watched, &before, &now, at_ms += 5000);
	changes_remember(&before, &now);
	names[0] = '\0';
	for (size_t n = known; n < watched.count; n++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 n > known ? " " : "", event_names[watched.events[n].kind]);
	return names;
}

#define assert_poll(names)                            \
	do {                                          \
		const char *const seen = poll_once(); \
		ck_assert_str_eq(seen, names);        \
	} while (0)

START_TEST(each_change_is_told_once)
{
	start();
	assert_poll("");
	now.link.locked = NO;
	assert_poll("lock-lost");
	assert_poll("");
	now.link.locked = YES;
	now.link.in_use.mbit_s = 1620;
	now.errors.first[0] = 9;
	assert_poll("lock-back retrained");
	now.errors.first[0] = 0;
	now.chip.state = CHIP_SILENT;
	assert_poll("edid-lost");
	now.chip.state = CHIP_UNSEEN;
	assert_poll("");
	now.chip.state = CHIP_READ;
	now.chip.edid.bytes[200]++;
	assert_poll("edid-back edid-changed");
	now.connector.connected = false;
	assert_poll("unplugged");
	now.connector.connected = true;
	assert_poll("plugged");
	now.link.descrambles = NO;
	now.link.told_to_descramble = YES;
	assert_poll("scrambling-lost");
}
END_TEST

START_TEST(sleep_is_no_fault)
{
	start();
	now.link.asleep = YES;
	now.link.locked = NO;
	now.chip.state = CHIP_SILENT;
	assert_poll("output-off");
	assert_poll("");
	now.link.asleep = NO;
	now.link.locked = YES;
	now.chip.state = CHIP_READ;
	assert_poll("output-on");
	assert_poll("");
}
END_TEST

START_TEST(a_link_that_comes_back_broken_is_seen)
{
	start();
	now.is_on = false;
	now.link.locked = NO;
	assert_poll("output-off");
	now.connector.connected = false;
	assert_poll("unplugged");
	now.connector.connected = now.is_on = true;
	assert_poll("plugged output-on");
	assert_poll("lock-lost");
}
END_TEST

START_TEST(errors_count_whether_or_not_a_read_clears_them)
{
	const bool clears = _i;

	start();
	before.errors.second[1] = now.errors.second[1] = clears ? 0 : 500;
	now.errors.first[1] = clears ? 0 : 500;
	assert_poll("");
	now.errors.first[1] = clears ? 7 : 507;
	assert_poll("errors");
	ck_assert_uint_eq(watched.events[0].count, 7);
	ck_assert_uint_eq(watched.events[0].lanes, 2);
	now.errors.valid = 1;
	assert_poll("");
}
END_TEST

START_TEST(scdc_counts_need_their_checksum)
{
	static const uint8_t bytes[] = { 0x05, 0x80, 0x00, 0x00, 0x01, 0x81, 0xf9 };
	const struct link link = { .has_scdc = true, .in_use.count = 3 };
	struct link_registers r = { .known[SCDC_ERRORS] = true };
	uint32_t counts[LINK_MAX_LANES];

	memcpy(r.bytes[SCDC_ERRORS], bytes, sizeof(bytes));
	ck_assert_uint_eq(link_errors(&r, &link, counts), 5);
	ck_assert_uint_eq(counts[0], 5);
	ck_assert_uint_eq(counts[2], 257);
	r.bytes[SCDC_ERRORS][0]++;
	ck_assert_uint_eq(link_errors(&r, &link, counts), 0);
}
END_TEST

/* An adapter that ignores the offset, on a bus that reads 16 bytes at a time. */
static int answer_in_pieces(struct i2c_bus *bus, const struct i2c_message *messages, size_t count)
{
	(void)bus;
	ck_assert(count == 2 && messages[0].length == 1 && messages[1].read &&
		  messages[0].address == 0x40);
	for (size_t n = 0; n < messages[1].length; n++)
		messages[1].data[n] = (uint8_t) "DP-HDMI ADAPTOR\x04"[n % 16];
	return 0;
}

START_TEST(an_adapter_whose_type_cannot_be_reached_is_unknown)
{
	struct i2c_bus bus = { .transfer = answer_in_pieces };
	struct link_registers r = { .is_passive = true };

	registers_read_dual_mode(&r, &(struct register_source){ -1, &bus }, 16);
	ck_assert(!r.known[DUAL_MODE]);
	registers_read_dual_mode(&r, &(struct register_source){ -1, &bus }, 128);
	ck_assert(r.known[DUAL_MODE]);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, each_change_is_told_once);
	tcase_add_test(tests, sleep_is_no_fault);
	tcase_add_test(tests, a_link_that_comes_back_broken_is_seen);
	tcase_add_loop_test(tests, errors_count_whether_or_not_a_read_clears_them, 0, 2);
	tcase_add_test(tests, scdc_counts_need_their_checksum);
	tcase_add_test(tests, an_adapter_whose_type_cannot_be_reached_is_unknown);
}
