#include "forms/readers.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

/* Two literals are joined only if fewer characters than this lie between them. */
#define WIDEST_JOINT 200

static const char *take_digits(const char *c, unsigned int radix, size_t max, uint8_t *byte)
{
	unsigned int value = 0;

	for (; max && (unsigned int)text_hex_digit(*c) < radix; max--)
		value = value * radix + (unsigned int)text_hex_digit(*c++);
	*byte = (uint8_t)value;
	return c;
}

/* Decodes the escape after a backslash. An escape of digits alone is read in @radix. */
static const char *take_escape(const char *c, unsigned int radix, uint8_t *byte)
{
	static const char letters[] = "abefnrtv", codes[] = "\a\b\033\f\n\r\t\v";
	const char *letter = strchr(letters, *c);

	if (*c == 'x' || *c == 'u')
		return take_digits(c + 1, 16, *c == 'x' ? 2 : 4, byte);
	if (isdigit((uint8_t)*c))
		return take_digits(c, radix, 3, byte);
	*byte = (uint8_t)(letter ? codes[letter - letters] : *c);
	return c + 1;
}

/* Where the next literal's text starts, if only an operator, a prefix or a comment comes first. */
static const char *join(const char *c, char *quote)
{
	const char *const limit = c + WIDEST_JOINT;

	while (*c && c < limit && *c != '"' && *c != '\'') {
		const size_t room = strnlen(c, WIDEST_JOINT);
		const bool block = c[0] == '/' && c[1] == '*';
		const char *end = NULL;

		if (block)
			end = memmem(c, room, "*/", 2);
		else if (*c == '#' || *c == '/')
			end = memchr(c, '\n', room);

		if (end)
			c = end + (block ? 2 : 1);
		else if (!strchr(" \n\\+.,b$", *c++))
			return NULL;
	}
	if (c >= limit || !*c)
		return NULL;
	*quote = *c;
	return c + 1;
}

/* Decodes up to @max bytes. Returns where the literal ends. */
static const char *decode(const char *c, char quote, unsigned int radix, uint8_t *bytes, size_t max,
			  size_t *size)
{
	for (*size = 0; *c && *c != '\n' && *size < max;) {
		if (*c == quote) {
			const char *next = join(c + 1, &quote);

			if (!next)
				break;
			c = next;
		} else if (*c != '\\' || !c[1]) {
			bytes[(*size)++] = (uint8_t)*c++;
		} else if (c[1] == '\n') {
			c += 2;
		} else {
			c = take_escape(c + 1, radix, &bytes[(*size)++]);
		}
	}
	return c;
}

void literal_read(const char *text, struct parse_candidates *candidates)
{
	uint8_t bytes[EDID_MAX_SIZE];
	uint32_t line = 1;
	char quote = ' '; /* outside quotes, a space ends the word */

	for (const char *c = text, *done = text; *c && !candidates_are_spent(candidates); c++) {
		line += *c == '\n';
		if (*c == '"' || *c == '\'' || *c == '\n')
			quote = (char)(*c == '\n' ? ' ' : *c);
		for (unsigned int radix = 8; *c == '\\' && c >= done && radix <= 10; radix += 2) {
			size_t size;

			decode(c, quote, radix, bytes, sizeof(edid_header), &size);
			if (size < sizeof(edid_header) || !edid_has_header(bytes))
				continue;
			done = decode(c, quote, radix, bytes, sizeof(bytes), &size);
			/* The literal may hold several EDIDs, or copies of one. */
			for (const uint8_t *at = bytes;
			     (at = memmem(at, size - (size_t)(at - bytes), edid_header,
					  sizeof(edid_header)));
			     at++)
				candidates_offer(candidates,
						 &(struct parse_candidate){
							 at, size - (size_t)(at - bytes), line,
							 (uint32_t)(c - text + (at - bytes)),
							 at == bytes });
		}
	}
}
