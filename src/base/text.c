#include "base/text.h"

#include "base/util.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

int text_hex_digit(char c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	if (c >= 'a' && c <= 'f')
		return c - 'a' + 10;
	if (c >= 'A' && c <= 'F')
		return c - 'A' + 10;
	return -1;
}

bool text_to_u32(const char *text, uint32_t max, uint32_t *value)
{
	const bool hex = text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
	const int radix = hex ? 16 : 10;
	uint64_t number = 0;

	text += hex ? 2 : 0;
	do {
		const int digit = text_hex_digit(*text);

		if (digit < 0 || digit >= radix)
			return false;
		number = number * (uint64_t)radix + (uint64_t)digit;
		if (number > max)
			return false;
	} while (*++text);
	*value = (uint32_t)number;
	return true;
}

char *text_hex(const uint8_t *bytes, size_t size)
{
	static const char digits[] = "0123456789abcdef";
	char *hex = calloc(2 * size + 1, 1);

	for (size_t i = 0; hex && i < size; i++) {
		hex[2 * i] = digits[bytes[i] >> 4];
		hex[2 * i + 1] = digits[bytes[i] & 15];
	}
	return hex;
}

size_t text_from_hex(const char *hex, uint8_t *bytes, size_t room)
{
	size_t size = 0;

	for (; hex && size < room && text_hex_digit(hex[0]) >= 0 && text_hex_digit(hex[1]) >= 0;
	     hex += 2)
		bytes[size++] = (uint8_t)(16 * text_hex_digit(hex[0]) + text_hex_digit(hex[1]));
	return size;
}

void text_append(char *text, size_t size, const char *format, ...)
{
	const size_t used = strlen(text);
	va_list args;

	va_start(args, format);
	vsnprintf(text + used, size - used, format, args);
	va_end(args);
}

bool text_starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends_with(const char *text, const char *suffix)
{
	const size_t length = strlen(text), tail = strlen(suffix);

	return length >= tail && strcmp(text + length - tail, suffix) == 0;
}

char *text_next_pair(char **list, const char **value)
{
	char *rest = strsep(list, ",");
	char *key = strsep(&rest, "=");

	*value = text_or(rest, "");
	return key;
}

size_t text_utf8_decode(const uint8_t *s, size_t room, uint32_t *code)
{
	static const uint32_t min[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = 0;

	*code = s[0];
	if (s[0] < 0x80)
		return 1;
	while (length < 5 && (s[0] << length & 0x80))
		length++;
	if (length < 2 || length > 4 || length > room)
		return 0;
	*code &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (s[i] & 0x3fU);
	}
	if (*code < min[length] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return length;
}

/* The marks that change the direction of writing count too, since they reorder a line. */
static bool is_control(uint32_t code)
{
	const bool is_c0_or_c1 = code < 0x20 || (code >= 0x7f && code < 0xa0);
	const bool is_bidi_embedding = code >= 0x202a && code <= 0x202e;
	const bool is_bidi_isolate = code >= 0x2066 && code <= 0x2069;

	return is_c0_or_c1 || is_bidi_embedding || is_bidi_isolate;
}

static void put_escaped(FILE *out, const char *text, bool controls_too)
{
	for (const uint8_t *s = (const uint8_t *)text; *s;) {
		uint32_t code;
		const size_t length = text_utf8_decode(s, SIZE_MAX, &code);

		if (!length || (controls_too && is_control(code))) {
			fprintf(out, "\\x%02x", *s++);
		} else {
			fwrite(s, 1, length, out);
			s += length;
		}
	}
}

void text_put_safe(FILE *out, const char *text)
{
	put_escaped(out, text, true);
}

char *text_to_utf8(const char *text)
{
	char *copy = NULL;
	size_t size;
	FILE *out = open_memstream(&copy, &size);

	if (!out)
		return NULL;
	put_escaped(out, text, false);
	fclose(out);
	return copy;
}

void text_put_shell_word(FILE *out, const char *text)
{
	static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
				    "0123456789_-+=:,./@";

	if (*text && !text[strspn(text, plain)]) {
		fputs(text, out);
		return;
	}
	fputc('\'', out);
	for (const uint8_t *s = (const uint8_t *)text; *s;) {
		uint32_t code;
		size_t length = text_utf8_decode(s, SIZE_MAX, &code);

		if (!length || is_control(code)) {
			fprintf(out, "'$'\\x%02x''", *s);
			length = 1;
		} else if (*s == '\'') {
			fputs("'\\''", out);
		} else {
			fwrite(s, 1, length, out);
		}
		s += length;
	}
	fputc('\'', out);
}

size_t text_distance(const char *a, const char *b)
{
	const size_t rows = strnlen(a, TEXT_COMPARED), columns = strnlen(b, TEXT_COMPARED);
	size_t d[TEXT_COMPARED + 1][TEXT_COMPARED + 1] = { 0 };

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			d[i][j] = i + j;
			if (!i || !j)
				continue;
			d[i][j] = min_size(min_size(d[i - 1][j], d[i][j - 1]) + 1,
					   d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				d[i][j] = min_size(d[i][j], d[i - 2][j - 2] + 1);
		}
	}
	return d[rows][columns];
}

/* The ASCII character that @code stands for in a value, or 0. */
static char plain_character(uint32_t code)
{
	if (code == 0xd7)
		return 'x';
	if ((code >= 0x2010 && code <= 0x2015) || code == 0x2212)
		return '-';
	if (code == '\t' || code == 0xa0 || code == 0x2009 || code == 0x202f)
		return ' ';
	if (code >= 'A' && code <= 'Z')
		return (char)(code - 'A' + 'a');
	return '\0';
}

bool text_fold(const char *text, char *plain, size_t size)
{
	size_t length = 0;

	while (*text && length + 1 < size) {
		uint32_t code = 0;
		const size_t used = text_utf8_decode((const uint8_t *)text, strlen(text), &code);

		plain[length] = *text;
		if (used && plain_character(code))
			plain[length] = plain_character(code);
		text += used && plain_character(code) ? used : 1;
		length += length || plain[0] != ' ';
	}
	while (length && plain[length - 1] == ' ')
		length--;
	plain[length] = '\0';
	return !*text;
}

const char *text_nearer(const char *typed, const char *nearest, const char *other)
{
	if (!other || !*other)
		return nearest;
	return !nearest || !*nearest ||
			       text_distance(typed, other) < text_distance(typed, nearest) ?
		       other :
		       nearest;
}

void text_hide_password(char *text)
{
	char *url = strstr(text, "://"), *key = strstr(text, "password=");
	char *at = url ? strrchr(url, '@') : NULL;
	char *colon = at ? strchr(url + 3, ':') : NULL;

	if (colon && colon < at)
		memset(colon + 1, '*', (size_t)(at - colon - 1));
	if (key)
		memset(key + 9, '*', strcspn(key + 9, "& "));
}
