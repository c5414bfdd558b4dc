#include "forms/readers.h"

#include "base/text.h"
#include "forms/format.h"

#include <string.h>

#define SHORTEST_START 16
#define HEADER "AP//" /* how an EDID begins */

struct word {
	const char *start;
	size_t length;
	bool padded, all_hex;
};

static int digit_value(char c)
{
	const char *digit = c ? strchr(format_base64_digits, c) : NULL;

	if (c == '-' || c == '_') /* the alphabet for URLs */
		return c == '-' ? 62 : 63;
	return digit ? (int)(digit - format_base64_digits) : -1;
}

/* The longest run of base64 digits, or with @first_only, the run that starts at @at. */
static struct word find_word(const char *at, const char *end, bool first_only)
{
	struct word best = { at, 0, false, false };

	while (at < end) {
		struct word word = { .start = at, .all_hex = true };

		for (; at < end && digit_value(*at) >= 0; at++)
			word.all_hex &= text_hex_digit(*at) >= 0;
		word.length = (size_t)(at - word.start);
		word.padded = *at == '=';
		if (word.length > best.length)
			best = word;
		if (first_only)
			break;
		at++;
	}
	return best;
}

/* Where a short last line's data starts: at the @column of the line before, or else at @indent. */
static const char *start_of_data(const char *column, const char *indent, const char *end)
{
	if (column <= indent || column >= end)
		return indent;
	return column[-1] == ' ' && digit_value(*column) >= 0 ? column : indent;
}

void base64_read(const char *text, struct stream *stream)
{
	/* Of the previous line's data; @width is 0 if that ended a run. */
	size_t width = 0, column = 0;
	uint32_t bits = 0, held = 0, number = 0;

	for (const char *line = text, *end, *next; line; line = next) {
		next = stream_next_line(line, &end);
		number++;

		const char *indent = line + strspn(line, " >\"");
		struct word word = find_word(line, end, false);

		if (indent == end)
			continue;
		/*
		 * On a short last line, the data may be shorter than a prefix or a closing tag, so
		 * the longest word is not always the data.
		 */
		if (width && word.length < width)
			word = find_word(start_of_data(line + column, indent, end), end, true);

		const bool goes_on = width && word.length && !text_starts_with(word.start, HEADER);

		if (!goes_on && (word.length < SHORTEST_START || word.all_hex)) {
			width = 0;
			continue;
		}
		held = goes_on ? held : 0;
		stream_add_row(stream, number, !goes_on, NULL);
		for (size_t i = 0; i < word.length; i++) {
			bits = bits << 6 | (uint32_t)digit_value(word.start[i]);
			held += 6;
			if (held >= 8)
				stream_add_byte(stream, (uint8_t)(bits >> (held -= 8)));
		}
		column = (size_t)(word.start - line);
		width = word.padded || word.length < SHORTEST_START ? 0 : word.length;
	}
}
