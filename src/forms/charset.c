#include "forms/charset.h"

#include "base/text.h"
#include "base/util.h"

#include <ctype.h>

struct encoding {
	size_t width;
	bool big_endian;
};

static uint32_t next_code(const uint8_t **at, const uint8_t *end, const struct encoding *encoding)
{
	const uint8_t *s = *at;
	uint32_t code = 0;

	if (encoding->width == 1) {
		const size_t length = text_utf8_decode(s, (size_t)(end - s), &code);

		/*
		 * A byte that is not UTF-8 is taken as it is. In most code pages, A0h is a no-break
		 * space too.
		 */
		*at += length ? length : 1;
		return length ? code : *s;
	}
	for (size_t i = 0; i < encoding->width; i++)
		code = code << 8 | s[encoding->big_endian ? i : encoding->width - 1 - i];
	*at += encoding->width;
	return code;
}

/* The ASCII for @code, or 0 if it has no width. */
static char reduce(uint32_t code)
{
	switch (code) {
	case '\n':
	case '\r':
	case '\f':
	case '\v':
	case 0x2028: /* line separator */
	case 0x2029: /* paragraph separator */
		return '\n';
	case '\t':
	case 0x00a0: /* no-break space */
	case 0x202f: /* narrow no-break space */
	case 0x205f: /* medium mathematical space */
	case 0x3000: /* ideographic space */
		return ' ';
	case 0x0000:
	case 0x001a: /* DOS's end of file */
	case 0x2060: /* word joiner */
	case 0xfeff: /* byte order mark */
		return 0;
	default:
		break;
	}
	if (code >= ' ' && code < 0x7f)
		return (char)code;
	if (code >= 0x2000 && code <= 0x200a) /* spaces of various widths */
		return ' ';
	if (code >= 0x200b && code <= 0x200f) /* zero-width characters and direction marks */
		return 0;
	if (code >= 0x202a && code <= 0x202e) /* direction embeddings and overrides */
		return 0;
	return CHARSET_OTHER;
}

static bool is_binary(uint32_t code)
{
	/* DOS ends a text with 1Ah, and a terminal's colours start with ESC. */
	if (code == 0x1a || code == 0x1b)
		return false;
	if (code < ' ')
		return code < '\t' || code > '\r';
	return code > 0x10ffff;
}

static bool decode(const uint8_t *data, size_t size, const struct encoding *encoding, char *text)
{
	const uint8_t *end = data + size - size % encoding->width;
	size_t binary = 0, plain = 0, all = 0;
	uint32_t before = 0;
	bool in_colour = false;

	for (; data < end; all++) {
		const uint32_t code = next_code(&data, end, encoding);
		const bool skip = in_colour || code == 0x1b || (code == '\n' && before == '\r');
		const char c = reduce(code);

		binary += is_binary(code);
		plain += code < 0x7f;
		in_colour = code == 0x1b || (in_colour && c != '\n' && !isalpha((uint8_t)c));
		before = code;
		if (c && !skip)
			*text++ = c;
	}
	*text = '\0';
	/*
	 * A binary EDID has dozens of bytes below 9, while a log may have a stray one. The second
	 * test rejects blank EEPROM contents, which have almost no ASCII.
	 */
	return binary <= all / 100 && plain - min_size(plain, binary) > all / 8;
}

bool charset_to_ascii(const uint8_t *data, size_t size, char *text)
{
	static const struct encoding encodings[] = {
		{ 1, false }, { 2, false }, { 2, true }, { 4, false }, { 4, true }
	};

	for (size_t i = 0; i < COUNT_OF(encodings); i++)
		if (decode(data, size, &encodings[i], text))
			return true;
	return false;
}
