#include "forms/hexline.h"

#include "base/text.h"
#include "forms/charset.h"
#include "forms/stream.h"

#include <ctype.h>
#include <string.h>

#define WIDEST_ASCII ((size_t)64)

static bool is_separator(char c)
{
	return !isalnum((uint8_t)c) && (c == CHARSET_OTHER || strchr(" ,;:|=<>{}()[]\"'`-\\", c));
}

static enum shape shape_of(uint32_t length, bool marked)
{
	if (length <= 2 && marked)
		return SHAPE_MARKED;
	if (length == 2)
		return SHAPE_BYTE;
	if (length == 4 || length == 8)
		return length == 4 ? SHAPE_WORD16 : SHAPE_WORD32;
	return length == 6 || length > 8 ? SHAPE_LONG : SHAPE_ODD;
}

bool hexline_next_word(const char **at, const char *end, struct hexword *word)
{
	const char *c = *at;

	while (c < end && is_separator(*c))
		c++;
	if (c == end)
		return false;

	const bool escaped = c > *at && c[-1] == '\\' && *c == 'x';
	const char *first = word->start = c;

	while (c < end && !is_separator(*c))
		c++;

	const char *last = *at = word->end = c;

	if (last - first > 2 && first[0] == '0' && (first[1] | 0x20) == 'x')
		first += 2;
	else if (escaped || *first == '$')
		first++;
	else if (last - first > 2 && (last[-1] | 0x20) == 'h')
		first += --last - first == 3 && *first == '0';
	word->length = (uint32_t)(last - first);
	word->shape = shape_of(word->length, first != word->start || last != word->end);
	for (c = first; c < last && text_hex_digit(*c) >= 0;)
		c++;
	/* i2cdump writes XX for a byte that it could not read. */
	word->digits = (c == last && c > first) || (word->length == 2 && !strncmp(first, "XX", 2)) ?
			       first :
			       NULL;
	return true;
}

enum joint {
	JOINT_NONE,
	JOINT_LOOSE,
	JOINT_COLON, /* as in 00:ff:ff, but also in 12:30:59 */
};

/*
 * Classifies the separator between two words. A bar or a spaced dash joins them only after four
 * @words: there it divides a row, but earlier it marks off the offset.
 */
static enum joint joint_of(const char *from, const char *to, uint32_t words)
{
	if (to - from == 1 && (*from == ':' || *from == '-'))
		return *from == ':' ? JOINT_COLON : JOINT_LOOSE;
	for (; from < to; from++)
		if (!strchr(words < 4 ? " ,\\\"'" : " ,\\\"'|-\x7f", *from))
			return JOINT_NONE;
	return JOINT_LOOSE;
}

static void append(struct hexline *run, const struct hexword *word)
{
	run->end = word->end;
	run->words++;
	run->digits += word->shape == SHAPE_MARKED ? 2 : word->length;
	if (*word->digits == 'X')
		run->fault = row_fault_unread;
}

static struct hexline begin(const struct hexword *word, const struct hexword *before,
			    uint32_t index)
{
	struct hexline run = { .start = word->start - (word->start[0] == 'x'),
			       .first = *word,
			       .label = *before,
			       .words_before = index };

	append(&run, word);
	return run;
}

static void consider(struct hexline *best, const struct hexline *run)
{
	const bool best_is_offset = best->words == 1 && !best->words_before && best->digits <= 8 &&
				    run->words_before == 1;
	const bool is_alike = best->digits == run->digits && best->digits >= 8 && best->words > 1 &&
			      best->first.shape == run->first.shape;

	if (run->digits >= best->digits || best_is_offset)
		*best = *run;
	if (is_alike)
		best->fault = "the row has two parts, and the text between them is not understood";
}

/* Whether @c may be the delimiter before an ASCII column, whose first byte is @first. */
static bool may_open_column(char c, uint8_t first)
{
	if (c == CHARSET_OTHER)
		return first >= ' ' && first < 0x7f;
	return c == '|' || c == '>' || c == '\'';
}

/* Whether the text from @at on is @bytes as a dump's ASCII column shows them. */
static bool is_ascii_column(const uint8_t *bytes, size_t size, const char *at, const char *end)
{
	at += *at == ',';
	at += strspn(at, " ");
	if (!size || at == end || (size_t)(end - at) > 4 * WIDEST_ASCII)
		return false;
	if (may_open_column(*at, bytes[0]))
		at += *at != (char)bytes[0] || at[1] == *at;
	for (size_t i = 0; i < size; i++) {
		/*
		 * Spaces come and go in a paste, but only where a byte or a gap in the row gives
		 * one.
		 */
		if (i % 8 == 0 || bytes[i - 1] == ' ' || bytes[i - 1] >= 0x7f)
			at += strspn(at, " ");

		const bool stand_in = at < end && !isalnum((uint8_t)*at);

		if (bytes[i] > ' ' && bytes[i] < 0x7f) {
			if (at == end || *at++ != (char)bytes[i])
				return false;
		} else if (bytes[i] != ' ' && stand_in && *at != ' ') {
			at++;
		} else if (bytes[i] < ' ') {
			return false;
		}
	}
	while (at < end && !isalnum((uint8_t)*at))
		at++;
	return at == end;
}

static bool is_usual_width(size_t size)
{
	return size && size <= WIDEST_ASCII && (size % 4 == 0 || size % 10 == 0);
}

/* If the ASCII column starts with what looks like hex, it was taken into the run. Cuts it off. */
static void trim_ascii_column(struct hexline *run, const char *end)
{
	uint8_t bytes[WIDEST_ASCII + 8];
	struct hexline kept = *run;
	struct hexword word;
	size_t size = 0;

	kept.words = kept.digits = 0;
	kept.fault = NULL;
	for (const char *at = run->start; hexline_next_word(&at, run->end, &word);) {
		if (size + word.length / 2 >= WIDEST_ASCII + 8)
			return;
		/* Digits are paired from the right, since a byte may have only one, as in 0xA. */
		for (size_t left = word.length; left; left -= 2 - left % 2) {
			const char *pair = word.digits + word.length - left;

			bytes[size++] = (uint8_t)(left % 2 ? text_hex_digit(pair[0]) :
							     text_hex_digit(pair[0]) * 16 +
								     text_hex_digit(pair[1]));
		}
		append(&kept, &word);

		/* The run may begin with an offset that is written like the data. */
		const size_t lead = run->first.length / 2;
		const bool may_end_here = at == run->end || is_usual_width(size);

		if ((may_end_here && is_ascii_column(bytes, size, at, end)) ||
		    (is_usual_width(size - lead) &&
		     is_ascii_column(bytes + lead, size - lead, at, end))) {
			*run = kept;
			run->text_after = false;
			return;
		}
	}
}

/* Skips the first four fields of a Windows INF line: the root key, subkey, name and flags. */
static const char *skip_inf_fields(const char *line, const char *end)
{
	const char *at = memmem(line, (size_t)(end - line), "HKR", 3);

	if (!at)
		at = memmem(line, (size_t)(end - line), "hkr", 3);
	/* "HKR" may also occur in a dump's ASCII column, but then no data follows it. */
	if (!at || !memchr(at, ',', (size_t)(end - at)) || end - at < 24 ||
	    strspn(at + 3, " ,") == 0)
		return line;
	for (int commas = 0; at < end && commas < 4; at++)
		commas += *at == ',';
	return at;
}

/* Whether @word may follow @before in one run of data. */
static bool are_alike(const struct hexword *before, const struct hexword *word)
{
	if (!before->digits || !word->digits)
		return false;
	if (word->shape != before->shape || word->shape == SHAPE_ODD)
		return false;
	return word->shape != SHAPE_LONG || word->length <= before->length;
}

bool hexline_parse(const char *line, const char *end, struct hexline *best)
{
	struct hexword word, before = { 0 }, second_last = { 0 };
	struct hexline run = { 0 };
	enum joint style = JOINT_NONE;
	uint32_t index = 0;

	*best = run;
	for (const char *at = skip_inf_fields(line, end); hexline_next_word(&at, end, &word);
	     index++) {
		const bool alike = are_alike(&before, &word);
		const enum joint joint =
			alike ? joint_of(before.end, word.start, run.words) : JOINT_NONE;

		/* In "10:ff ff", the first word was an offset: restart the run at the second. */
		if (joint == JOINT_LOOSE && style == JOINT_COLON && run.words == 2)
			run = begin(&before, &second_last, index - 1);
		if (joint && (run.words == 1 || joint == style)) {
			append(&run, &word);
			style = joint;
		} else {
			if (run.words)
				consider(best, &run);
			run = word.digits ? begin(&word, &before, index) : (struct hexline){ 0 };
			style = JOINT_NONE;
		}
		second_last = before;
		before = word;
	}
	if (run.words)
		consider(best, &run);
	if (!best->words)
		return false;
	best->text_after = best->words_before + best->words < index;
	trim_ascii_column(best, end);
	return true;
}

bool hexline_is_ruler(const struct hexline *line)
{
	bool hex = true, decimal = true;
	struct hexword word;
	int n = 0;

	if (line->first.shape > SHAPE_MARKED || line->words < 4)
		return false;
	for (const char *at = line->start; hexline_next_word(&at, line->end, &word) && word.digits;
	     n++) {
		const int high = word.length > 1 ? text_hex_digit(word.digits[0]) : 0;
		const int low = text_hex_digit(word.digits[word.length - 1]);

		hex &= high * 16 + low == n;
		decimal &= high * 10 + low == n;
	}
	return hex || decimal;
}
