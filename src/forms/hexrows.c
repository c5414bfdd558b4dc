#include "forms/hexrows.h"

#include "base/text.h"
#include "edid/blocks/contents.h"

#include <string.h>

/*
 * Limits what "*" lines expand to, so that a tiny file cannot cost much time. The largest EDID is a
 * sixteenth of this.
 */
#define MAX_EXPANDED ((size_t)512 << 10)
#define NO_OFFSET UINT64_MAX
#define SAMPLE_ROWS 64

/* One way to find the offsets of rows. */
struct labelling {
	unsigned int radix; /* 0 if the rows have no offsets */
	bool in_run; /* the offset looks like the data, and was parsed as its first word */
};

static void parse_row(const struct hexrow *row, const struct labelling *how, struct hexline *line)
{
	hexline_parse(row->line, strchrnul(row->line, '\n'), line);

	const bool has_label = line->label.digits && line->label.length > line->first.length;

	if (row->is_end || (how->in_run && !has_label && line->words > 1)) {
		line->label = line->first;
		line->start = line->first.end;
		line->digits -= line->first.shape == SHAPE_MARKED ? 2 : line->first.length;
	}
}

static uint64_t offset_of(const struct hexline *line, unsigned int radix)
{
	uint64_t offset = 0;

	if (!radix || !line->label.digits || line->label.length > 16)
		return NO_OFFSET;
	for (size_t i = 0; i < line->label.length; i++) {
		const unsigned int digit = (unsigned int)text_hex_digit(line->label.digits[i]);

		if (digit >= radix)
			return NO_OFFSET;
		offset = offset * radix + digit;
	}
	return offset;
}

/* Counts the rows whose offset follows from the previous row's offset and width. */
static size_t agreement(const struct hexrow *rows, size_t count, const struct labelling *how)
{
	uint64_t expected = NO_OFFSET;
	size_t agreeing = 0, width = 1;

	for (size_t n = 0; n < count; n++) {
		struct hexline line;

		parse_row(&rows[n], how, &line);

		const uint64_t offset = offset_of(&line, how->radix);

		if (offset != NO_OFFSET && expected != NO_OFFSET)
			agreeing += rows[n].after_star ?
					    offset > expected && !((offset - expected) % width) :
					    offset == expected;
		width = max_size(line.digits / 2, 1);
		expected = offset == NO_OFFSET ? NO_OFFSET : offset + width;
	}
	return agreeing;
}

/*
 * Chooses the labelling under which the most offsets follow on from each other. Unless more than
 * half do, the rows are taken to have no offsets.
 */
static struct labelling find_labelling(const struct hexrow *rows, size_t count)
{
	static const struct labelling labellings[] = { { 16, false }, { 8, false }, { 10, false },
						       { 16, true },  { 8, true },  { 10, true } };
	struct labelling best = { 0 };

	count = min_size(count, SAMPLE_ROWS);

	size_t max = (count - 1) / 2;

	for (size_t i = 0; i < COUNT_OF(labellings) && max < count - 1; i++) {
		/* With fewer than four rows, data passes for offsets by chance too often. */
		const size_t agreeing = labellings[i].in_run && count < 4 ?
						0 :
						agreement(rows, count, &labellings[i]);

		if (agreeing > max) {
			max = agreeing;
			best = labellings[i];
		}
	}
	return best;
}

static void add_digits(struct hexrows *to, const struct hexline *line)
{
	struct hexword word;

	/* An odd digit left over from other text must not shift a new EDID. */
	to->half &= strncasecmp(line->start, "00ffffffffffff00", 16) != 0;
	for (const char *at = line->start; hexline_next_word(&at, line->end, &word);) {
		if (word.shape == SHAPE_MARKED && word.length == 1) {
			to->high = 0;
			to->half = true;
		}
		for (size_t i = 0; i < word.length; i++) {
			const uint8_t digit = (uint8_t)text_hex_digit(word.digits[i]) & 15;

			if (to->half)
				stream_add_byte(&to->stream, (uint8_t)(to->high << 4 | digit));
			to->high = digit;
			to->half = !to->half;
		}
	}
}

/* Repeats the last @width bytes up to @offset. Returns what is wrong, or NULL. */
static const char *expand_star(struct hexrows *to, uint32_t number, uint64_t offset, size_t width)
{
	struct stream *stream = &to->stream;
	const uint64_t missing = offset - to->next_offset;

	if (offset == NO_OFFSET)
		return "no offset says how many rows the '*' stands for";
	if (offset <= to->next_offset || !width || width > stream->size || missing % width)
		return "the offset after the '*' does not fit the rows before it";
	if (missing > MAX_EXPANDED - to->expanded)
		return "the '*' lines stand for more than 512 KiB";
	to->expanded += (size_t)missing;
	for (size_t i = 0; i < missing; i++) {
		if (i % max_size(width, 16) == 0)
			stream_add_row(stream, number, false, NULL);
		stream_add_byte(stream, stream->bytes[stream->size - width]);
	}
	return NULL;
}

static void swap_words(uint8_t *bytes, size_t size, size_t width)
{
	for (size_t at = 0; at + width <= size; at += width) {
		for (size_t low = at, high = at + width - 1; low < high; low++, high--) {
			const uint8_t byte = bytes[low];

			bytes[low] = bytes[high];
			bytes[high] = byte;
		}
	}
}

/*
 * Corrects the byte order of multi-byte words. hexdump and od print them low byte first, and xxd
 * high byte first. The order that looks more like an EDID wins. If neither does and no earlier rows
 * have settled it, a space after the offset means hexdump or od, since xxd has a colon.
 */
static void settle_order(struct hexrows *to, size_t from, const struct hexline *first)
{
	const size_t width = first->first.length / 2, size = to->stream.size - from;
	uint8_t block[EDID_BLOCK] = { 0 };

	if ((width != 2 && width != 4 && width != 8) || !size)
		return;
	memcpy(block, to->stream.bytes + from, min_size(size, EDID_BLOCK));

	const unsigned int straight = contents_likeness(block);

	swap_words(block, EDID_BLOCK, width);

	const unsigned int swapped = contents_likeness(block);

	if (straight >= CONTENTS_LIKE_EDID || swapped >= CONTENTS_LIKE_EDID) {
		to->swapped = swapped > straight;
		to->order_known = true;
	} else if (!to->order_known) {
		to->swapped = first->label.digits && *first->label.end == ' ';
	}
	if (to->swapped)
		swap_words(to->stream.bytes + from, size, width);
}

void hexrows_add(struct hexrows *to, const struct hexrow *rows, size_t count)
{
	const struct labelling how = find_labelling(rows, count);
	const size_t from = to->stream.size;
	struct hexline line;
	size_t width = 0;

	to->half = false;
	for (size_t n = 0; n < count; n++) {
		parse_row(&rows[n], &how, &line);

		const uint64_t offset = offset_of(&line, how.radix);
		const char *fault = NULL;

		if (rows[n].after_star)
			fault = expand_star(to, rows[n].number, offset, width);
		else if (how.radix && offset == NO_OFFSET)
			fault = "the row has no offset, or a word that is not hexadecimal";
		else if (how.radix && offset && offset != to->next_offset)
			fault = "the offset is out of step: a row before it is missing, short or "
				"repeated";
		if (fault || !rows[n].is_end)
			stream_add_row(&to->stream, rows[n].number, !n,
				       line.fault ? line.fault : fault);
		add_digits(to, &line);
		width = line.digits / 2;
		to->next_offset = (offset == NO_OFFSET ? to->next_offset : offset) + width;
	}
	parse_row(rows, &how, &line);
	settle_order(to, from, &line);
}
