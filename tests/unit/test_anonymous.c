/* What saving leaves of made-up EDIDs that have a serial in an unusual place. */
#include "diagnose/saved/anonymous.h"
#include "edid/blocks/displayid.h"
#include "edid/linux/flaws.h"
#include "edit/engine.h"
#include "unit.h"

#include <stdlib.h>

#define SERIAL "QZ7K41M9"
#define BYTES_OF(text) text, sizeof(text) - 1

static struct evidence *all;
static struct connector_evidence *e;

static void plug_monitor(const char *name)
{
	const char *const options[][2] = { { "port", "dvi" },
					   { "add-mode", "1920x1080@60" },
					   { "serial-text", SERIAL },
					   { "name", name } };
	struct operation operations[COUNT_OF(options)];

	free(all);
	all = evidence_new(1);
	ck_assert_ptr_nonnull(all);
	e = all->connectors;
	for (size_t n = 0; n < COUNT_OF(options); n++)
		assert_status(operation_parse(&operations[n], options[n][0], options[n][1], &err),
			      STATUS_OK);
	assert_status(edit_run(&(struct edit_job){ operations, COUNT_OF(options), .year = 2026 },
			       &e->copy, &err),
		      STATUS_OK);
}

static void add_extension(const char *bytes, size_t size)
{
	uint8_t *block = e->copy.bytes + EDID_BLOCK;

	e->copy.size = 2 * EDID_BLOCK;
	e->copy.bytes[EDID_EXTENSIONS] = 1;
	edid_block_seal(e->copy.bytes);
	memset(block, 0, EDID_BLOCK);
	memcpy(block, bytes, size);
	displayid_seal(block);
	edid_block_seal(block);
}

static void save(void)
{
	anonymous_make(all, (const char *const[]){ NULL });
}

static bool has(const struct edid *edid, const char *text)
{
	return memmem(edid->bytes, edid->size, text, strlen(text)) != NULL;
}

START_TEST(text_goes_from_all_four_edids_and_flaws_stay)
{
	static const struct {
		const char *bytes;
		size_t size;
	} extensions[] = {
		/* Apple's vendor block, in DisplayID and in CTA-861 */
		{ BYTES_OF("\x70\x13\x79\0\0\x7f\x81\x0b\0\x10\xfaOWN12345") },
		{ BYTES_OF("\x02\x03\x10\0\x6b\xfa\x10\0OWN12345") },
		/* Filler inside a DisplayID section, after it, and as a block that overruns */
		{ BYTES_OF("\x70\x13\x79\0\0\0\0\0OWN12345") },
		{ BYTES_OF("\x70\x13\x03\0\0\0\0\0\0OWN12345") },
		{ BYTES_OF("\x70\x13\x10\0\0OWN12345") },
		/* Text in the place of a timing */
		{ BYTES_OF("\x02\x03\x04\0AL1OWN12345A4BX1  ") },
		/* A CTA block that overruns, one of an old revision, and an unknown extension */
		{ BYTES_OF("\x02\x03\x10\0\x7f\xfa\x10\0OWN12345") },
		{ BYTES_OF("\x02\x01\x10\0\x6b\xfa\x10\0OWN12345") },
		{ BYTES_OF("\x55OWN12345") },
	};

	for (size_t n = 0; n < COUNT_OF(extensions); n++) {
		plug_monitor("Plain");
		add_extension(extensions[n].bytes, extensions[n].size);

		struct edid *const edids[] = { &e->copy, &e->chip.edid, &e->backup.edid,
					       &e->damage.repaired };
		const size_t flaws = flaws_count(&e->copy);

		for (size_t i = 1; i < COUNT_OF(edids); i++)
			edid_copy(edids[i], &e->copy);
		save();
		for (size_t i = 0; i < COUNT_OF(edids); i++) {
			ck_assert_msg(!has(edids[i], "1234"), "case %zu has the text", n);
			ck_assert(evidence_is_valid(edids[i]));
			ck_assert_uint_eq(flaws_count(edids[i]), flaws);
		}
		ck_assert(evidence_agrees(e));
	}
}
END_TEST

START_TEST(a_timing_that_looks_like_the_serial_stays)
{
	uint8_t timing[DESCRIPTOR_SIZE];

	plug_monitor("Plain");
	memcpy(timing, e->copy.bytes + EDID_DESCRIPTORS, sizeof(timing));
	memcpy(e->copy.bytes + EDID_SERIAL, timing, 4);
	edid_block_seal(e->copy.bytes);
	save();
	ck_assert_mem_eq(e->copy.bytes + EDID_DESCRIPTORS, timing, sizeof(timing));
}
END_TEST

START_TEST(the_name_loses_a_part_of_the_serial)
{
	plug_monitor("TV 7K41M9");
	save();
	ck_assert(has(&e->copy, "TV XXXXXX\n"));
}
END_TEST

START_TEST(a_copy_that_differs_in_hidden_bytes_stays_stale)
{
	plug_monitor("Plain");
	add_extension(BYTES_OF("Uone"));
	edid_copy(&e->chip.edid, &e->copy);
	add_extension(BYTES_OF("Utwo"));
	save();
	ck_assert(!evidence_agrees(e));
	ck_assert(evidence_is_valid(&e->chip.edid));
}
END_TEST

START_TEST(a_repeating_read_keeps_its_period)
{
	static const char pattern[] = SERIAL "\0\xffQQ5678";

	for (size_t period = 1; period <= 16; period++) {
		plug_monitor("Plain");

		struct edid *chip = &e->chip.edid;

		chip->size = 2 * EDID_BLOCK;
		for (size_t at = 0; at < chip->size; at++)
			chip->bytes[at] = (uint8_t)pattern[at % period];
		snprintf(e->damage.why, sizeof(e->damage.why), "its header is wrong");
		save();
		ck_assert_uint_eq(chip->size, EDID_BLOCK);
		ck_assert(!has(chip, "Q"));
		for (size_t n = 1; n <= period; n++)
			ck_assert_int_eq(edid_repeats_every(chip->bytes, EDID_BLOCK, n),
					 n == period);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, text_goes_from_all_four_edids_and_flaws_stay);
	tcase_add_test(tests, a_timing_that_looks_like_the_serial_stays);
	tcase_add_test(tests, the_name_loses_a_part_of_the_serial);
	tcase_add_test(tests, a_copy_that_differs_in_hidden_bytes_stays_stale);
	tcase_add_test(tests, a_repeating_read_keeps_its_period);
}
