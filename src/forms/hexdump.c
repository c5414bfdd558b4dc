#include "forms/readers.h"

#include "base/text.h"
#include "forms/hexrows.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A run of this many digits or words is data, whatever else is on its line. */
#define SURE_DIGITS 16
#define SURE_WORDS 4

struct reader {
	struct hexrows shapes[SHAPE_COUNT];
	struct hexrow *rows; /* the run of rows that is still open */
	size_t count, room;
	enum shape shape;
	struct hexline last;
	uint32_t star; /* the line of a "*" that no row has followed yet, or 0 */
	bool had_ruler, in_comment;
};

/* Whether a C comment opens at @c, or the open one closes. @first is the line's first non-blank. */
static bool is_comment_mark(const struct reader *r, const char *c, const char *first)
{
	if (r->in_comment)
		return text_starts_with(c, "*/");
	if (!text_starts_with(c, "/*"))
		return false;
	return c == first || c[-1] == ' ' || c[-1] == ',';
}

/*
 * Overwrites C comments with spaces. A dump's ASCII column may contain comment marks by chance, so
 * they count only at the start of a line, or after a 0x number.
 */
static void blank_comments(struct reader *r, char *line, const char *end)
{
	const char *first = line + strspn(line, " ");
	bool is_c = r->in_comment;

	for (char *c = line; c < end; c++) {
		is_c |= (*c == '/' && c == first) || (c[0] == '0' && (c[1] | 0x20) == 'x');
		if (!r->in_comment && is_c && c[0] == '/' && c[1] == '/') {
			memset(c, ' ', (size_t)(end - c));
			return;
		}
		if (is_c && is_comment_mark(r, c, first)) {
			r->in_comment = !r->in_comment;
			*c++ = ' ';
			*c = ' ';
		} else if (r->in_comment) {
			*c = ' ';
		}
	}
}

static void close_rows(struct reader *r)
{
	if (r->count)
		hexrows_add(&r->shapes[r->shape], r->rows, r->count);
	if (r->count && r->star)
		stream_add_row(&r->shapes[r->shape].stream, r->star, false,
			       "the dump is cut off after the '*'");
	r->count = r->star = 0;
}

static void keep_row(struct reader *r, const char *line, uint32_t number, bool is_end)
{
	if (stream_grow(&r->rows, &r->room, r->count, sizeof(*r->rows)))
		r->rows[r->count++] = (struct hexrow){ line, number, r->star != 0, is_end };
	else
		r->shapes[0].stream.no_memory = true;
	r->star = 0;
}

/* Whether @line is the bare offset with which hexdump and od end their output. */
static bool is_end_offset(const struct reader *r, const struct hexline *line)
{
	const struct hexline *last = &r->last;

	if (!r->count || line->words != 1 || line->text_after)
		return false;
	if (last->label.digits && last->label.length > 2)
		return line->words_before + 1 == last->words_before &&
		       (r->star || line->first.length == last->label.length);
	return r->star && line->words_before == last->words_before;
}

/*
 * Whether @line continues the open run of rows. A last row may be too short for is_row(), but still
 * counts if it is laid out exactly like the row before.
 */
static bool continues(const struct reader *r, const char *text, const struct hexline *line)
{
	const struct hexline *last = &r->last;

	if (!r->count || line->words_before != last->words_before || line->text_after ||
	    !line->label.digits != !last->label.digits)
		return false;
	if (r->shape != SHAPE_LONG)
		return line->first.shape == r->shape;
	return line->words == 1 && line->start - text == last->start - r->rows[r->count - 1].line;
}

/*
 * Whether the line has a "*" in place of the offset, which stands for repeated rows. Any prefix
 * that the rows have may come before it.
 */
static bool is_star(const struct reader *r, const char *text, const char *end)
{
	struct hexword word = { 0 };
	uint32_t words = 0;

	if (!r->count || !memchr(text, '*', (size_t)(end - text)))
		return false;
	while (hexline_next_word(&text, end, &word))
		words++;
	return word.end - word.start == 1 && *word.start == '*' &&
	       (words == 1 || words == r->last.words_before);
}

static bool is_row(const struct hexline *line)
{
	const bool labelled = line->words_before == 1 && line->label.digits;

	if (line->first.shape == SHAPE_ODD)
		return false;
	if (line->digits >= SURE_DIGITS || line->words >= SURE_WORDS)
		return true;
	if (line->first.shape == SHAPE_MARKED && *line->end == ',')
		return true;
	return (labelled || !line->words_before) && !line->text_after;
}

/* Skips a ruler of column numbers. One may come before a dump, and again between its blocks. */
static bool take_ruler(struct reader *r, const struct hexline *line)
{
	const bool leads = !r->count || r->shape != line->first.shape;
	const bool lacks_offset = r->last.label.digits && !line->label.digits;
	const bool may_repeat = r->had_ruler && !line->label.digits;

	if (!(leads || lacks_offset || may_repeat) || !hexline_is_ruler(line))
		return false;
	r->had_ruler = true;
	return true;
}

static void take_line(struct reader *r, const char *text, const char *end, uint32_t number)
{
	struct hexline line;
	bool has_words = false;

	if (is_star(r, text, end)) {
		r->star = number;
		return;
	}
	for (const char *c = text; c < end && !has_words; c++)
		has_words = isalnum((uint8_t)*c);
	if (!has_words)
		return;
	if (!hexline_parse(text, end, &line)) {
		close_rows(r);
		return;
	}
	if (take_ruler(r, &line))
		return;
	if (is_end_offset(r, &line)) {
		keep_row(r, text, number, true);
		close_rows(r);
		return;
	}
	if (!continues(r, text, &line)) {
		if (!is_row(&line) || line.first.shape != r->shape)
			close_rows(r);
		if (!is_row(&line))
			return;
		r->shape = line.first.shape;
	}
	keep_row(r, text, number, false);
	r->last = line;
}

void hexdump_read(char *text, struct stream streams[SHAPE_COUNT])
{
	struct reader r = { 0 };
	uint32_t number = 0;

	for (const char *line = text, *end, *next; line; line = next) {
		next = stream_next_line(line, &end);
		blank_comments(&r, text + (line - text), end);
		take_line(&r, line, end, ++number);
	}
	close_rows(&r);
	free(r.rows);
	for (size_t i = 0; i < SHAPE_COUNT; i++)
		streams[i] = r.shapes[i].stream;
}
