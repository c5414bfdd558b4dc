#include "edid/fields/value.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static double scale_of(const struct field *f)
{
	return f->scale > 0 ? f->scale : 1;
}

static bool has_curve(const struct field *f)
{
	return f->codec && f->codec->value;
}

/* Whether the field's bits stand for a quantity, so that a word takes the place of one value. */
static bool is_measure(const struct field *f)
{
	return has_curve(f) || f->scale > 0;
}

double value_of(const struct field *f, uint32_t bits)
{
	return has_curve(f) ? f->codec->value(bits) : bits * scale_of(f) + f->bias;
}

uint32_t value_nearest(const struct field *f, double value)
{
	double min = HUGE_VAL;
	uint32_t best = 0;

	if (!has_curve(f))
		return (uint32_t)fmin(fmax(round((value - f->bias) / scale_of(f)), 0),
				      field_max(f));
	for (uint32_t bits = 0, max = field_max(f); bits <= max && min > 0; bits++) {
		const double off = fabs(value_of(f, bits) - value);

		best = off < min ? bits : best;
		min = fmin(off, min);
	}
	return best;
}

/*
 * Moves *@at to the next word in a field's list of words, and sets *@bits to its code. Returns its
 * length, or 0 after the last.
 */
static size_t next_word(const char **at, size_t length, uint32_t *bits)
{
	char *end;

	*bits += length != 0;
	*at += length + strspn(*at + length, " ");

	const unsigned long number = strtoul(*at, &end, 10);

	if (*end == '=') {
		*bits = (uint32_t)number;
		*at = end + 1;
	}
	return strcspn(*at, " ");
}

static const char *words_of(const struct field *f)
{
	if (f->type == FIELD_BOOL)
		return "false true";
	return text_or(f->words, "");
}

bool value_word(const struct field *f, uint32_t bits, char text[VALUE_SIZE])
{
	const char *at = words_of(f);
	uint32_t n = 0;

	text[0] = '\0';
	if (f->codec && f->codec->format)
		f->codec->format(bits, text, VALUE_SIZE);
	else if (f->type == FIELD_FLAGS && !f->words)
		snprintf(text, VALUE_SIZE, "%.0f", value_of(f, bits));
	for (size_t length = 0; (length = next_word(&at, length, &n));)
		if (n == bits && *at != '-')
			snprintf(text, VALUE_SIZE, "%.*s", (int)length, at);
	return text[0];
}

void value_format(const struct field *f, uint32_t bits, char text[VALUE_SIZE])
{
	const double value = value_of(f, bits);

	if (value_word(f, bits, text))
		return;
	if (f->flags & FIELD_IN_HEX || f->type == FIELD_CHECKSUM) {
		snprintf(text, VALUE_SIZE, "0x%0*X", (f->bits->count + 3) / 4, bits);
		return;
	}
	/*
	 * A measured value gets about as many digits as data sheets give; any other is shown
	 * exactly.
	 */
	for (int digits = 0; digits < 10; digits++) {
		snprintf(text, VALUE_SIZE, "%.*f", digits, value);

		const double shown = strtod(text, NULL), step = fabs(value_of(f, bits ^ 1) - value);

		if (fabs(shown - value) <=
		    (f->flags & FIELD_ROUNDS ? fmin(step / 16, value / 1e3) : 1e-7))
			break;
	}
}

/* Finds @text among the words for the first @count values. */
static bool find_word(const struct field *f, const char *text, size_t count, uint32_t *bits)
{
	const char *at = words_of(f);
	char word[VALUE_SIZE];

	*bits = 0;
	for (size_t length = 0; (length = next_word(&at, length, bits));)
		if (*at != '-' && !strncasecmp(at, text, length) && !text[length])
			return true;
	for (*bits = 0; !f->words && *bits < count; ++*bits)
		if (value_word(f, *bits, word) && !strcasecmp(word, text))
			return true;
	return false;
}

static void find_nearest_word(const struct field *f, const char *text, size_t count,
			      char nearest[VALUE_SIZE])
{
	size_t min = SIZE_MAX;
	char word[VALUE_SIZE];

	nearest[0] = '\0';
	for (uint32_t n = 0; n < count; n++)
		if (value_word(f, n, word) && text_distance(text, word) < min) {
			min = text_distance(text, word);
			memcpy(nearest, word, VALUE_SIZE);
		}
}

enum status value_parse_flag(const struct field *f, const char *text, size_t count, uint32_t *bit,
			     struct error *err)
{
	char nearest[VALUE_SIZE];

	if (find_word(f, text, count, bit))
		return STATUS_OK;
	find_nearest_word(f, text, count, nearest);
	return error_set(err, STATUS_USAGE, "%s has no '%.40s'; the nearest is '%s'", f->key, text,
			 nearest);
}

enum status value_parse(const struct field *f, const char *text, uint32_t *bits, struct error *err)
{
	char nearest[VALUE_SIZE] = "", *end;
	const double value = strtod(text, &end);
	const bool by_codec = f->codec && f->codec->format;
	const bool parses = f->codec && f->codec->parse;
	const size_t words =
		!parses && (f->words || by_codec) ? min_size(field_max(f), UINT16_MAX) + 1 : 0;

	if (parses ? f->codec->parse(text, bits) : find_word(f, text, words, bits))
		return STATUS_OK;
	if (f->type == FIELD_BOOL &&
	    find_word(&(const struct field){ .words = "no yes 0=off on" }, text, 0, bits))
		return STATUS_OK;
	if (f->type == FIELD_BOOL)
		return error_set(err, STATUS_USAGE, "%s is true or false, not '%.40s'", f->key,
				 text);
	if (by_codec || end == text || *end || !isfinite(value)) {
		find_nearest_word(f, text, words, nearest);
		if (nearest[0])
			return error_set(err, STATUS_USAGE,
					 "%s cannot be '%.40s'; the nearest is '%s'", f->key, text,
					 nearest);
		if (!by_codec && f->flags & FIELD_IN_HEX)
			return error_set(
				err, STATUS_USAGE,
				"%s takes a decimal number, or hex with 0x in front, not '%.40s'",
				f->key, text);
		return error_set(err, STATUS_USAGE, "%s takes %s, not '%.40s'", f->key,
				 by_codec ? f->codec->example : "a number", text);
	}
	*bits = value_nearest(f, value);

	const double found = value_of(f, *bits), step = fabs(value_of(f, *bits ^ 1) - found);

	if (fabs(found - value) <= (f->flags & FIELD_ROUNDS ? step : 1e-6))
		return STATUS_OK;
	if (is_measure(f) && value_word(f, *bits, nearest))
		*bits ^= 1;
	value_format(f, *bits, nearest);
	return error_set(err, STATUS_USAGE, "%s cannot hold %.40s; the nearest is %s", f->key, text,
			 nearest);
}

bool value_misleads(const struct field *f, const char *text, uint32_t bits, uint8_t revision,
		    struct error *why)
{
	char word[VALUE_SIZE], *end;
	const double value = strtod(text, &end);
	const bool has_word = value_word(f, bits, word);

	if (*end || (f->codec && f->codec->format))
		return false;
	if (has_word && !strcasecmp(word, text))
		return false;
	if (!is_measure(f) && strpbrk(text, strpbrk(text, "xX") ? "pP" : "eE"))
		error_format(why,
			     "%s %.40s reads as %.0f; a whole number is decimal, or hex with 0x in "
			     "front",
			     f->key, text, value);
	else if (has_word && value != 0 && (is_measure(f) || isdigit((uint8_t)*word)))
		error_format(why, "%s cannot hold %.40s: that code stands for '%s'", f->key, text,
			     word);
	else if (f->flags & FIELD_WIDER_IN_1_4 && bits > UINT8_MAX && revision < 4)
		error_format(why,
			     "%s %.40s reads as %u in EDID 1.%u; above 255 it takes revision 4",
			     f->key, text, bits & UINT8_MAX, revision);
	else
		return false;
	return true;
}
