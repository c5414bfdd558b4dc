#include "forms/readers.h"

#include "base/text.h"
#include "base/util.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_ROW ((size_t)200)
#define SAMPLE_ROWS 6
#define MAX_TRIES 4096

/* How the offsets are written, and how they rise. */
struct ruling {
	int width;
	char terminator;
	unsigned int radix;
	unsigned long step;
};

/*
 * Finds the start of the row after @row, within LONGEST_ROW characters, by its offset label, and
 * updates *@offset. NULL if there is none.
 */
static const char *next_row(const char *row, const char *end, const struct ruling *r,
			    unsigned long *offset)
{
	const size_t room = min_size(LONGEST_ROW, (size_t)(end - row) - (size_t)r->width);
	const char *from = row + r->width;
	char label[24];

	if (r->radix == 16)
		snprintf(label, sizeof(label), "%0*lx", r->width, *offset + r->step);
	else
		snprintf(label, sizeof(label), r->radix == 8 ? "%0*lo" : "%0*lu", r->width,
			 *offset + r->step);
	for (const char *c = from; c + r->width <= from + room; c++) {
		const char *digits = c + (*c == '*' ? 1 + (c[1] == ' ') : 0);

		if (digits + r->width > end ||
		    (digits[r->width] != r->terminator &&
		     digits + r->width + (digits[r->width] == ' ') != end))
			continue;
		if (*c != '*' && !strncasecmp(c, label, (size_t)r->width)) {
			*offset += r->step;
			return c;
		}

		char *after;
		const unsigned long value = *c == '*' ? strtoul(digits, &after, (int)r->radix) : 0;

		if (value > *offset + r->step && value % r->step == 0 &&
		    after == digits + r->width) {
			*offset = value;
			return c;
		}
	}
	return NULL;
}

/* Whether a dump starts at @row: its offset of 0 is followed by offsets that rise in even steps. */
static bool find_ruling(const char *row, const char *end, struct ruling *best)
{
	static const unsigned int radixes[] = { 16, 8, 10 };
	struct ruling r = { best->width, row[best->width], 0, 0 };
	size_t max = 1;

	for (size_t i = 0; i < COUNT_OF(radixes); i++) {
		for (r.radix = radixes[i], r.step = 8; r.step <= 32; r.step *= 2) {
			unsigned long offset = 0;
			size_t rows = 0;

			for (const char *at = row; rows < SAMPLE_ROWS &&
						   (at = next_row(at, end, &r, &offset)) &&
						   *at != '*';)
				rows++;
			if (rows > max) {
				max = rows;
				*best = r;
			}
		}
	}
	return max > 1;
}

/* Writes the dump at @row with one row on each line. Returns its last row, which is not written. */
static const char *put_rows(FILE *out, const char *row, const char *end, const struct ruling *r)
{
	unsigned long offset = 0;

	fputc('\n', out);
	for (const char *next; (next = next_row(row, end, r, &offset)); row = next) {
		fprintf(out, "%.*s\n%s", (int)(next - row), row, *next == '*' ? "*\n" : "");
		next += strspn(next, "* ");
	}
	return row;
}

char *unwrap_dump(const char *text)
{
	const char *copied = text;
	char *copy = NULL;
	size_t size, tries = 0;
	FILE *out = NULL;

	for (const char *c = text, *end = text; *c && tries < MAX_TRIES; c++) {
		struct ruling r = { 0 };

		end = c < end ? end : strchrnul(c, '\n');
		if (*c != '0' || (size_t)(end - c) < LONGEST_ROW ||
		    (c > text && text_hex_digit(c[-1]) >= 0))
			continue;
		r.width = (int)strspn(c, "0");
		if (r.width > 16 ||
		    (c[r.width] == ':' ? r.width < 2 : c[r.width] != ' ' || r.width < 6))
			continue;
		tries++;
		if (!find_ruling(c, end, &r) || (!out && !(out = open_memstream(&copy, &size))))
			continue;
		fwrite(copied, 1, (size_t)(c - copied), out);
		c = copied = put_rows(out, c, end, &r);
	}
	if (out && (fputs(copied, out) < 0) + (fclose(out) != 0)) {
		free(copy);
		return NULL;
	}
	return copy;
}
