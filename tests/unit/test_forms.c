/* Seeded properties of the readers: any layout reads back, and no slip reads as something else. */
#include "edid/blocks/inspect.h"
#include "forms/format.h"
#include "forms/load.h"
#include "unit/unit.h"

#include <stdlib.h>

#define CASES 3000

static struct edid edid;
static struct load load;
static uint64_t seed;
static char *text;
static size_t size;

static uint32_t pick(size_t choices)
{
	return (uint32_t)(random_next(&seed) % choices);
}

#define PICK(...)               \
	((const char *const[]){ \
		__VA_ARGS__ })[pick(COUNT_OF(((const char *const[]){ __VA_ARGS__ })))]

/* With runs of equal rows, and text that looks like hex in an ASCII column. */
static void make_edid(uint64_t n)
{
	static const char lookalike[] = "ab cd 12 0x10 ef|00 ff 1234 5678 abcdef0123456789";

	seed = n;

	const size_t blocks = 1 + pick(4);

	sample_edid(&edid, blocks, random_next(&seed));
	if (edid.size > 256) {
		memset(edid.bytes + 288, (int)pick(256), 64);
		memcpy(edid.bytes + 352, lookalike + pick(30), 16);
		edid_block_seal(edid.bytes + 256);
	}
}

static enum status read_text(void)
{
	load = (struct load){ 0 };
	return load_edid(&load, (const uint8_t *)text, size, &err);
}

static void expect_edid(void)
{
	ck_assert_msg(!read_text(), "%s in:\n%.3000s", err.cause, text);
	ck_assert_msg(load.edid.size == edid.size &&
			      !memcmp(load.edid.bytes, edid.bytes, edid.size) && !load.dropped,
		      "misread:\n%.3000s", text);
}

START_TEST(each_format_reads_back)
{
	for (uint64_t n = 0; n < 300; n += sample_stride()) {
		FILE *out = open_memstream(&text, &size);

		make_edid(n);
		if (!n)
			sample_edid(&edid, 256, 1);
		if (n % 3 == 1)
			edid.bytes[n % EDID_EXTENSIONS] ^= (uint8_t)(1 + pick(255));
		formats[_i].write(out,
				  &(struct document){ edid.bytes, edid.size,
						      "HKEY_X\\DISPLAY\\DDC2026\\1&00ff&0", NULL });
		fclose(out);
		expect_edid();
		free(text);
	}
}

struct layout {
	const char *prefix, *offset, *digits, *between, *ascii, *line_end;
	size_t width, group;
	bool ruler, stars, swapped;
};

static struct layout make_layout(void)
{
	struct layout l = {
		.prefix = PICK("", "", "> ", "\t", "[ 12.345678] (II) intel(0): ",
			       "Dec 20 06:25:01 pc kernel: [00] BAD  "),
		.offset = PICK("", "", "%08zx  ", "%04zX: ", "%02zx | ", "%07zo ",
			       "0x%03zx: ", "%04zu  ", "%02zx "),
		.digits = PICK("%02x", "%02X"),
		.between = PICK(" ", " ", "  ", ", ", "\t", "\xc2\xa0"),
		.line_end = PICK("\n", "\r\n", " \n", "\n\n"),
		.width = (size_t[]){ 8, 16, 16, 32, 20 }[pick(5)],
		.group = (size_t[]){ 1, 1, 2, 4 }[pick(4)],
	};

	if (l.group == 1 && !pick(4))
		l.digits = PICK("0x%02x", "0x%X", "%02Xh", "$%02x");
	else if (!*l.offset && !pick(3))
		l.between = "";
	/* With nothing between them, an offset and a word that is written like it are ambiguous. */
	if (*l.offset && l.offset[strlen(l.offset) - 2] != ':' && strchr(l.prefix, '['))
		l.offset = "%04zx: ";
	l.ascii = *l.offset ? PICK(NULL, "  ", "  |") : NULL;
	l.ruler = l.group == 1 && *l.between && !pick(3);
	const bool is_like_hexdump =
		strlen(l.offset) > 6 && !strchr(l.prefix, '[') && l.width != 20;

	l.stars = is_like_hexdump && pick(2);
	l.swapped = l.group > 1 && *l.between && !l.ascii && pick(2);
	return l;
}

static void put_row(FILE *out, const struct layout *l, size_t at)
{
	const size_t count = min_size(l->width, edid.size - at);

	fputs(l->prefix, out);
	fprintf(out, l->offset, at);
	for (size_t i = 0; i < count; i++) {
		fprintf(out, l->digits, edid.bytes[at + (l->swapped ? i ^ (l->group - 1) : i)]);
		fputs((i + 1) % l->group ? "" : l->between, out);
	}
	if (l->ascii) {
		fputs(l->ascii, out);
		for (const uint8_t *b = edid.bytes + at; b < edid.bytes + at + count; b++)
			fputc(*b >= ' ' && *b < 0x7f ? *b : '.', out);
		fputs(strchr(l->ascii, '|') ? "|" : "", out);
	}
	fputs(l->line_end, out);
}

/* Leaves out row @lost, counted from 1, unless that is 0. */
static void put_dump(const struct layout *l, size_t lost)
{
	FILE *out = open_memstream(&text, &size);
	bool starred = false;

	fputs(PICK("", "\xef\xbb\xbf", "My 2019 monitor is dead, and 00 ff is all I know.\n```\n"),
	      out);
	for (size_t i = 0; l->ruler && i < l->width; i++)
		fprintf(out, "%s%02zX%s", i ? " " : "Offset ", i,
			i + 1 == l->width ? "\n-----\n" : "");
	for (size_t at = 0; at < edid.size; at += l->width) {
		const bool again = l->stars && at && at + l->width < edid.size &&
				   !memcmp(edid.bytes + at, edid.bytes + at - l->width, l->width);

		if (again && !starred)
			fprintf(out, "%s*\n", l->prefix);
		if (!again && at / l->width + 1 != lost)
			put_row(out, l, at);
		starred = again;
	}
	fputs(PICK("", "```\nAny idea? I paid 50 for it.\n"), out);
	fclose(out);
}

START_TEST(any_layout_reads_back)
{
	for (uint64_t n = 0; n < CASES; n += sample_stride()) {
		make_edid(n);

		const struct layout layout = make_layout();

		put_dump(&layout, 0);
		expect_edid();
		free(text);
	}
}

START_TEST(a_lost_row_is_an_error_with_a_line)
{
	for (uint64_t n = 0; n < CASES; n += sample_stride()) {
		make_edid(n);

		struct layout layout = make_layout();

		layout.stars = false;
		put_dump(&layout, 1 + pick(edid.size / layout.width));
		err.cause[0] = '\0';
		ck_assert_msg(read_text() == STATUS_INVALID && strstr(err.cause, "line "),
			      "%s in:\n%.3000s", err.cause, text);
		free(text);
	}
}

/*
 * A changed digit is damage, and opens. What must never happen is other bytes that pass as valid.
 */
START_TEST(no_slip_gives_another_valid_edid)
{
	for (uint64_t n = 0; n < CASES; n += sample_stride()) {
		make_edid(n);

		const struct layout layout = make_layout();

		put_dump(&layout, 0);

		const bool cuts = !pick(2);
		const size_t at = pick(size);

		if (cuts)
			size = 1 + at;
		else
			text[at] = "gX \n0"[pick(5)];
		if (!read_text() && !edid_validate(&load.edid, &err) && !load.dropped)
			expect_edid();
		free(text);
	}
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, each_format_reads_back, 0, 8);
	tcase_add_test(tests, any_layout_reads_back);
	tcase_add_test(tests, a_lost_row_is_an_error_with_a_line);
	tcase_add_test(tests, no_slip_gives_another_valid_edid);
}
