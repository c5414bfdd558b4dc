#include "commands/print/csv.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

void csv_begin(void)
{
	static char buffer[1 << 16];

	setvbuf(stdout, buffer, _IOFBF, sizeof(buffer));
}

/* Eight bytes at a time: a byte's top bit shows if it is below ' ', above '~', or a quote. */
static bool is_plain(const char *text, size_t length)
{
	const uint64_t ones = UINT64_MAX / 255;
	uint64_t special = 0;

	for (size_t at = 0; at < length; at += sizeof(ones)) {
		uint64_t word = ones * 'a';

		if (length - at >= sizeof(word))
			memcpy(&word, text + at, sizeof(word));
		else
			memcpy(&word, text + at, length - at);
		special |=
			(word - ones * ' ') | word | (word + ones) | ((word ^ ones * '"') - ones);
	}
	return !(special & ones * 0x80);
}

void csv_text(const char *text)
{
	const size_t length = strlen(text);

	putchar_unlocked('"');
	if (*text && strchr("=+-@'", text[strspn(text, " ")]))
		putchar_unlocked('\'');
	if (is_plain(text, length)) {
		fwrite_unlocked(text, 1, length, stdout);
		putchar_unlocked('"');
		return;
	}

	char *copy = strdup(text), *rest = copy;

	for (const char *part; (part = strsep(&rest, "\""));) {
		text_put_safe(stdout, part);
		fputs(rest ? "\"\"" : "\"", stdout);
	}
	free(copy);
}

void csv_number(const char *text)
{
	const size_t digits = strspn(text, "0123456789");
	const bool is_short_number = digits && digits < 19 && !text[digits];
	const bool has_leading_zero = *text == '0' && digits > 1;

	if (is_short_number && !has_leading_zero)
		fwrite_unlocked(text, 1, digits, stdout);
	else
		printf("%lld", strtoll(text, NULL, 10));
}
