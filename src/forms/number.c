#include "forms/number.h"

#include "base/text.h"
#include "forms/stream.h"

#include <ctype.h>
#include <string.h>

/* A point is part of a word, so that 3.14 or a dump's ASCII column is not split into numbers. */
static bool is_word_char(const char *c)
{
	return isalnum((uint8_t)*c) || *c == '_' || *c == '.' || *c == '\x7f';
}

static uint8_t radix_of(char letter)
{
	static const char letters[] = "xhdob";
	static const uint8_t radixes[] = { 16, 16, 10, 8, 2 };
	const char *found = letter ? strchr(letters, letter | 0x20) : NULL;

	return found ? radixes[found - letters] : 0;
}

/* As in 0xFF or 0o377. A word that starts with 0b is hex, unless only binary digits follow. */
static bool has_c_prefix(const char *word, size_t length)
{
	if (length <= 2 || word[0] != '0')
		return false;

	const int letter = word[1] | 0x20;

	if (letter == 'b')
		return strspn(word + 2, "01_") == length - 2;
	return letter == 'x' || letter == 'o';
}

/*
 * Whether @letter names a radix, as in 8'hFF, &HFF, \xFF or #xFF. @before is the character before
 * it, and @ahead the one before that.
 */
static bool is_radix_letter(char letter, char before, char ahead)
{
	if (!radix_of(letter))
		return false;
	if (before == '\'')
		return isdigit((uint8_t)ahead) || (letter | 0x20) == 'h';
	return strchr("&\\#", before) && !isxdigit((uint8_t)letter);
}

/*
 * Strips a radix prefix or suffix from the word between *@first and *@last. Returns that radix, or
 * 0 if the word has none.
 */
static uint8_t undress(const char *text, const char **first, const char **last)
{
	const char *c = *first;
	const char before = (char)(c > text ? c[-1] : ' ');
	const char ahead = (char)(c > text + 1 ? c[-2] : ' ');
	const size_t length = (size_t)(*last - c);

	if (has_c_prefix(c, length)) {
		*first += 2;
		/* 0xffu8, 0xFFU */
		for (c += 2; c < *last && (*c | 0x20) != 'u' && (*c | 0x20) != 'l' && *c != 'i';)
			c++;
		*last = c;
		return radix_of((*first)[-1]);
	}
	if (length > 1 && is_radix_letter(*c, before, ahead))
		return radix_of(*(*first)++);
	/* x"FF", 16#FF#, $FF */
	if ((before == '"' || before == '\'') && (ahead | 0x20) == 'x')
		return 16;
	if (before == '$' || (before == '#' && ahead == '6'))
		return 16;
	/* 0FFh */
	if (length > 1 && ((*last)[-1] | 0x20) == 'h') {
		--*last;
		return 16;
	}
	return 0;
}

/* The 8 of 8'hFF, the 16 of 16#FF# and the x of x"FF" belong to the number that follows. */
static bool is_mark(const char *first, const char *last)
{
	if (isdigit((uint8_t)*first))
		return (*last == '\'' && radix_of(last[1])) ||
		       (*last == '#' && isxdigit((uint8_t)last[1]));
	return last - first == 1 && (*first | 0x20) == 'x' && (*last == '"' || *last == '\'');
}

static bool is_label(const char *after)
{
	for (int i = 0; i < 24 && *after && strchr(" ])\"'#", *after); i++)
		after++;
	return *after == ':' || *after == '=' || (*after == '<' && after[1] == '=');
}

static bool starts_comment(const char *c)
{
	switch (c[0]) {
	case ';':
		return true;
	case '#':
		return c[1] == ' ';
	case '-':
		return c[1] == '-';
	case '/':
		return c[1] == '/' || c[1] == '*';
	case '(':
		return c[1] == '*';
	default:
		return false;
	}
}

bool numbers_find(const char *text, struct numbers *numbers)
{
	uint32_t line = 1;
	uint8_t flags = NUMBER_AFTER_TEXT;

	for (const char *c = text; *c;) {
		const char *first = c, *word = c;

		if (!is_word_char(c)) {
			line += *c == '\n';
			if (*c == '\n' || (*c == '*' && (c[1] == '/' || c[1] == ')')))
				flags &= (uint8_t)~NUMBER_IN_COMMENT;
			else if (*c == '*' && c > text && strchr(" \n", c[-1]) && c[1] == '\n')
				flags |= NUMBER_AFTER_STAR;
			else if (starts_comment(c))
				flags |= NUMBER_IN_COMMENT;
			c++;
			continue;
		}
		while (is_word_char(c))
			c++;
		if (is_mark(first, c))
			continue;

		const char *last = c;
		const uint8_t radix = undress(text, &first, &last);
		const size_t length = (size_t)(last - first);

		if (!length || length > UINT16_MAX || *first == '_' ||
		    strspn(first, "0123456789abcdefABCDEF_") < length) {
			flags |= flags & NUMBER_IN_COMMENT ? 0 : NUMBER_AFTER_TEXT;
			continue;
		}
		if (!stream_grow(&numbers->list, &numbers->room, numbers->count,
				 sizeof(*numbers->list)))
			return false;
		if (is_label(c))
			flags |= NUMBER_LABEL;
		if (word > text && word[-1] == '-' &&
		    (word == text + 1 || !isalnum((uint8_t)word[-2])))
			flags |= NUMBER_NEGATIVE;
		numbers->list[numbers->count++] = (struct number){ (uint32_t)(first - text), line,
								   (uint16_t)length, radix, flags };
		numbers->flags |= flags;
		flags &= NUMBER_IN_COMMENT;
	}
	return true;
}

bool number_value(const char *text, const struct number *number, unsigned int radix,
		  uint32_t *value)
{
	uint64_t sum = 0;

	radix = number->radix ? number->radix : radix;
	for (const char *c = text + number->start; c < text + number->start + number->length; c++) {
		if (*c == '_')
			continue;
		sum = sum * radix + (unsigned int)text_hex_digit(*c);
		if ((unsigned int)text_hex_digit(*c) >= radix || sum > UINT32_MAX)
			return false;
	}
	*value = (uint32_t)sum;
	return true;
}

static size_t max_digits_of_a_byte(unsigned int radix)
{
	if (radix == 2)
		return 8;
	return radix == 8 ? 4 : 3;
}

size_t number_bytes(const char *text, const struct number *number, unsigned int radix,
		    uint8_t *bytes)
{
	const char *digits = text + number->start;
	size_t length = 0, size = 0;
	uint32_t value = 0;

	radix = number->radix ? number->radix : radix;
	for (size_t i = 0; i < number->length; i++)
		length += digits[i] != '_';

	const size_t each = radix == 2 ? 8 : 2;

	if (length <= max_digits_of_a_byte(radix)) {
		if (!number_value(text, number, radix, &value) || value > UINT8_MAX)
			return 0;
		bytes[0] = (uint8_t)(number->flags & NUMBER_NEGATIVE &&
						     (radix == 10 || number->radix) ?
					     -value :
					     value);
		return 1;
	}
	if ((radix != 16 && radix != 2) || length % each || length / each > NUMBER_MAX_BYTES)
		return 0;
	for (size_t i = 0, held = 0; i < number->length; i++) {
		if (digits[i] == '_')
			continue;
		if ((unsigned int)text_hex_digit(digits[i]) >= radix)
			return 0;
		value = value * radix + (unsigned int)text_hex_digit(digits[i]);
		if (++held % each == 0)
			bytes[size++] = (uint8_t)value;
	}
	return size;
}
