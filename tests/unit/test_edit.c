#include "edid/blocks/displayid.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "edid/blocks/reseal.h"
#include "edit/identity.h"
#include "unit/unit.h"

static struct edid edid, before;

/* Serial texts in the base and CTA blocks, and a DisplayID block with product, serial and tile. */
static uint8_t *make_everywhere(uint8_t section_size)
{
	static const uint8_t blocks[] = "\x00\x00\x0f"
					"DDC\x26\x20\1\0\0\0\x0a\x1a\3"
					"Old"
					"\x0a\x00\x02"
					"S1"
					"\x12\x00\x16"
					"0123456789abc"
					"DDC\x26\x20\1\0\0\0";
	uint8_t *id = edid.bytes + 256;

	sample_edid(&edid, 3, 1);
	memcpy(edid.bytes + 128 + 35, edid.bytes + 0x48, 18);
	memset(id, 0, 128);
	memcpy(id, (uint8_t[]){ EDID_TAG_DISPLAYID, 0x12, section_size }, 3);
	memcpy(id + 5, blocks, sizeof(blocks) - 1);
	assert_status(reseal_edid(&edid, 0, true, &err), STATUS_OK);
	before = edid;
	return id;
}

START_TEST(identity_changes_wherever_it_stands)
{
	static const uint8_t expected[] = "\x00\x00\x11"
					  "ABC\x34\x12\4\3\2\1\x07\x1e\5"
					  "Newer"
					  "\x0a\x00\x04"
					  "X-42"
					  "\x12\x00\x16"
					  "0123456789abc"
					  "ABC\x34\x12\4\3\2\1";
	const uint8_t *id = make_everywhere(_i ? 121 : 48);
	const struct identity_edit edit = { &(uint32_t){ 0x01020304 },
					    &(uint32_t){ 0x1234 },
					    &(uint32_t){ 7 },
					    &(uint32_t){ 2030 },
					    "abc",
					    "Newer",
					    "X-42" };
	struct identity identity;

	assert_status(edit_identity_alone(&edid, &edit, &err), STATUS_OK);
	assert_status(edid_validate(&edid, &err), STATUS_OK);
	identity_read(&edid, &identity);
	ck_assert_str_eq(identity.maker, "ABC");
	ck_assert_str_eq(identity.name, "Newer");
	ck_assert(identity.serial == 0x01020304 && identity.year == 2030 && identity.week == 7);
	ck_assert_mem_eq(edid.bytes + 0x4d, "X-42\n        ", 13);
	ck_assert_mem_eq(edid.bytes + 128 + 40, "X-42\n        ", 13);
	ck_assert_mem_eq(id + 5, expected, sizeof(expected) - 1);
	ck_assert(displayid_sums(id));
}

START_TEST(an_edit_and_its_inverse_leave_no_trace)
{
	make_everywhere(121);
	assert_status(edit_identity_alone(
			      &edid, &(struct identity_edit){ .serial = &(uint32_t){ 99 } }, &err),
		      STATUS_OK);
	ck_assert_mem_eq(edid.bytes + 128, before.bytes + 128, 128);
	assert_status(edit_identity_alone(
			      &edid, &(struct identity_edit){ .serial = &(uint32_t){ 1 } }, &err),
		      STATUS_OK);
	assert_same(&edid, &before);
}

START_TEST(what_does_not_fit_is_refused_whole)
{
	uint8_t *id = make_everywhere(121);

	assert_status(edit_identity_alone(
			      &edid, &(struct identity_edit){ .name = "14 characters!" }, &err),
		      STATUS_USAGE);
	assert_status(edit_identity_alone(&edid, &(struct identity_edit){ .name = "a\nb" }, &err),
		      STATUS_USAGE);
	assert_status(edit_identity_alone(
			      &edid, &(struct identity_edit){ .year = &(uint32_t){ 1999 } }, &err),
		      STATUS_REFUSED);
	assert_same(&edid, &before);
	memcpy(id + 53, (uint8_t[]){ 0x7f, 0, 70 }, 3);
	before = edid;
	assert_status(
		edit_identity_alone(&edid, &(struct identity_edit){ .serial_text = "abc" }, &err),
		STATUS_REFUSED);
	assert_same(&edid, &before);
}

START_TEST(a_text_needs_a_free_descriptor)
{
	const struct identity_edit edit = { .serial_text = "1234567890123" };

	sample_edid(&edid, 1, 1);
	edid.bytes[0x4b] = 0xfe;
	assert_status(edit_identity_alone(&edid, &edit, &err), STATUS_REFUSED);
	edid.bytes[0x4b] = DESCRIPTOR_DUMMY;
	assert_status(edit_identity_alone(&edid, &edit, &err), STATUS_OK);
	ck_assert_mem_eq(edid.bytes + 0x48,
			 "\0\0\0\xff\0"
			 "1234567890123",
			 18);
}

START_TEST(an_edit_does_not_hide_damage)
{
	sample_edid(&edid, 1, 1);
	edid.bytes[40] ^= 4;
	assert_status(edit_identity_alone(
			      &edid, &(struct identity_edit){ .week = &(uint32_t){ 2 } }, &err),
		      STATUS_OK);
	assert_status(edid_validate(&edid, &err), STATUS_INVALID);
	edid.bytes[40] ^= 4;
	assert_status(edid_validate(&edid, &err), STATUS_OK);
}

START_TEST(repair_mends_header_count_and_checksums)
{
	if (_i % 2)
		sample_overridden(&before, 3);
	else
		sample_edid(&before, 3, 1);
	edid = before;
	memset(edid.bytes + 384, 0xff, 128);
	edid.bytes[2] = edid.bytes[127] = 0x11;
	edid.bytes[edid_count_offset(edid.bytes, 384)] = _i / 2 ? 9 : 1;
	edid.size = min_size(512, edid_declared_size(edid.bytes, 512));
	assert_status(reseal_edid(&edid, 512 - edid.size, true, &err), STATUS_OK);
	assert_same(&edid, &before);
}

START_TEST(repair_makes_no_edid_of_other_bytes)
{
	sample_spd(&edid, 4);
	assert_status(reseal_edid(&edid, 0, true, &err), STATUS_INVALID);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, identity_changes_wherever_it_stands, 0, 2);
	tcase_add_test(tests, an_edit_and_its_inverse_leave_no_trace);
	tcase_add_test(tests, what_does_not_fit_is_refused_whole);
	tcase_add_test(tests, a_text_needs_a_free_descriptor);
	tcase_add_test(tests, an_edit_does_not_hide_damage);
	tcase_add_loop_test(tests, repair_mends_header_count_and_checksums, 0, 4);
	tcase_add_test(tests, repair_makes_no_edid_of_other_bytes);
}
