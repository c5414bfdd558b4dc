/*
 * This parser knows no language's syntax. It converts all the numbers in the text to bytes, once
 * for each radix and byte order. Wherever those bytes contain an EDID header, it tries several
 * patterns of taking and skipping the bytes that follow, and offers each result as a candidate.
 */
#include "forms/readers.h"

#include "forms/number.h"

#include <stdlib.h>
#include <string.h>

#define WIDEST_STRIDE 8
#define MAX_SKIPPED 4
/* The bytes of one block must lie within this many items. */
#define REACH (16 * EDID_BLOCK)

enum order {
	HIGH_FIRST,
	LOW_FIRST,
	LOW_ONLY, /* a signed byte that was widened as it was printed */
};

/* Radix 0 takes only numbers that state their own radix, such as 0xff. */
static const struct valuing {
	unsigned int radix;
	enum order order;
} valuings[] = { { 0, HIGH_FIRST }, { 10, HIGH_FIRST }, { 16, HIGH_FIRST }, { 8, HIGH_FIRST },
		 { 2, HIGH_FIRST }, { 0, LOW_FIRST },	{ 16, LOW_FIRST },  { 16, LOW_ONLY } };

struct item {
	uint32_t number; /* the index of the number that this byte came from */
	uint8_t byte;
	bool breaks; /* something else stands between it and the item before */
	bool leads; /* it @breaks, or is the first on its line */
	uint8_t stars; /* how many "*" lines come before it; the count may wrap around */
};

/*
 * Which items are data: the first @take of every @take + @skip. With @rows, the first @take of each
 * row that has that many.
 */
struct picking {
	size_t take, skip;
	bool rows;
	uint32_t stride; /* if not 0, take one item from every @stride numbers */
};

struct list {
	const char *text;
	struct numbers numbers;
	struct item *items;
	size_t count, room;
	struct parse_candidates *candidates;
	uint8_t bytes[EDID_MAX_SIZE];
};

static void value_numbers(struct list *l, const struct valuing *how, uint8_t dropped)
{
	uint8_t bytes[NUMBER_MAX_BYTES];
	uint32_t line = 0;
	size_t width = 1;
	bool breaks = true;
	uint8_t stars = 0;

	l->count = 0;
	for (uint32_t n = 0; n < l->numbers.count; n++) {
		const struct number *number = &l->numbers.list[n];
		size_t size = number->flags & dropped || (!how->radix && !number->radix) ?
				      0 :
				      number_bytes(l->text, number, how->radix, bytes);

		if (number->flags & NUMBER_AFTER_STAR)
			stars++;
		/*
		 * Skip single bytes. They may be the halves of a word that a line break split,
		 * which would end up in the wrong order, and a checksum does not detect that.
		 */
		if (how->order == LOW_FIRST && size == 1)
			size = 0;
		if (how->order == LOW_ONLY && size > 1) {
			bytes[0] = bytes[size - 1];
			size = 1;
		}
		breaks |=
			!(number->flags & dropped & NUMBER_IN_COMMENT) &&
			(size != width || number->flags & (NUMBER_AFTER_TEXT | NUMBER_AFTER_STAR));
		for (size_t i = 0; i < size; i++, breaks = false, line = number->line) {
			if (!stream_grow(&l->items, &l->room, l->count, sizeof(*l->items))) {
				l->candidates->no_memory = true;
				return;
			}
			l->items[l->count++] =
				(struct item){ n, bytes[how->order == LOW_FIRST ? size - 1 - i : i],
					       breaks, breaks || line != number->line, stars };
		}
		width = size ? size : width;
	}
}

static bool has_header(const struct list *l, size_t at, size_t stride)
{
	for (size_t i = 0; i < sizeof(edid_header); i++)
		if (at + i * stride >= l->count || l->items[at + i * stride].byte != edid_header[i])
			return false;
	return true;
}

/* The number of items in the row that starts at @at, up to @max. */
static size_t row_size(const struct list *l, size_t at, size_t max)
{
	size_t size = 1;

	while (size < max && at + size < l->count && !l->items[at + size].leads)
		size++;
	return size;
}

/*
 * Picks bytes into @l->bytes from item @at on, and returns their number. Stops after the last
 * declared block, or one that fails candidate_proves(). With @all, it picks on to the end.
 */
static size_t pick(struct list *l, size_t at, const struct picking *how, bool all)
{
	const uint8_t stars = l->items[at].stars;
	size_t size = 0, limit = all ? l->count : at + REACH;

	while (at < min_size(limit, l->count) && l->items[at].stars == stars) {
		const size_t row = how->rows ? row_size(l, at, REACH) : how->take;

		for (size_t i = 0; i < how->take && row >= how->take && at + i < l->count; i++) {
			l->bytes[size++] = l->items[at + i].byte;
			if (all && size > CANDIDATE_MAX_DAMAGED)
				return 0;
			if (size % EDID_BLOCK || all)
				continue;
			if (!candidate_proves(l->bytes, size - EDID_BLOCK) ||
			    size >= edid_declared_size(l->bytes, size))
				return size;
			limit = at + REACH;
		}

		const uint32_t next = l->items[at].number + how->stride;

		at += row + how->skip;
		while (at < l->count && l->items[at].number < next)
			at++;
	}
	return size;
}

static void offer(struct list *l, size_t at, size_t size, bool plain)
{
	const struct number *first = &l->numbers.list[l->items[at].number];

	candidates_offer(l->candidates, &(struct parse_candidate){ l->bytes, size, first->line,
								   first->start, plain });
}

static void offer_damaged(struct list *l, size_t at, size_t size)
{
	const struct number *first = &l->numbers.list[l->items[at].number];

	candidates_offer_damaged(
		l->candidates,
		&(struct parse_candidate){ l->bytes, size, first->line, first->start, false });
}

static void offer_picking(struct list *l, size_t at, const struct picking *how)
{
	offer(l, at, pick(l, at, how, false), false);
	if (l->count - at <= REACH * WIDEST_STRIDE)
		offer_damaged(l, at, pick(l, at, how, true));
}

static void offer_pickings(struct list *l, size_t at)
{
	static const size_t widths[] = { 8, 10, 16, 20, 32 };

	offer_picking(l, at, &(struct picking){ .take = 1 });
	for (size_t i = 0; i < COUNT_OF(widths); i++)
		for (size_t skip = 0; skip <= MAX_SKIPPED; skip++)
			offer_picking(l, at, &(struct picking){ widths[i], skip, !skip, 0 });
}

/* Offers the unbroken list of numbers that starts with the header at @at, if there is one. */
static void offer_plain(struct list *l, size_t at)
{
	size_t size = 0;

	if (!l->items[at].breaks)
		return;
	do
		l->bytes[size] = l->items[at + size].byte;
	while (++size < EDID_MAX_SIZE && at + size < l->count && !l->items[at + size].breaks);
	if (size % EDID_BLOCK == 0)
		offer(l, at, size, true);
	else
		candidates_offer_short(l->candidates, l->bytes, size);
}

static void find_headers(struct list *l, bool whole_numbers)
{
	for (size_t at = 0; at < l->count && !candidates_are_spent(l->candidates); at++) {
		if (l->items[at].byte)
			continue;
		if (has_header(l, at, 1)) {
			offer_pickings(l, at);
			if (whole_numbers)
				offer_plain(l, at);
		}
		for (size_t stride = 2; stride <= WIDEST_STRIDE && !has_header(l, at, 1); stride++)
			if (has_header(l, at, stride))
				offer_picking(
					l, at,
					&(struct picking){ .take = 1,
							   .stride = l->items[at + stride].number -
								     l->items[at].number });
	}
}

/*
 * Reads a ROM that is written as pairs of address and value. The addresses may come in any order,
 * and zeros may be left to a default.
 */
static void offer_addressed(struct list *l, unsigned int radix)
{
	size_t size = 0, first = 0;
	uint32_t address;

	memset(l->bytes, 0, sizeof(l->bytes));
	for (size_t at = 0; at < l->count; at++) {
		const struct number *number = &l->numbers.list[l->items[at].number],
				    *label = number;

		/* The label may be followed by a name that reads as a number, as in "5: d = 1". */
		while (label > l->numbers.list && number - label < 2 &&
		       label[-1].line == number->line && label[-1].flags & NUMBER_LABEL)
			label--;
		if (label == number || !number_value(l->text, label, radix, &address) ||
		    address >= EDID_MAX_SIZE)
			continue;
		/*
		 * Two values for one address mean a second ROM. Leave the text to find_headers(),
		 * which reads the numbers in order.
		 */
		if (l->bytes[address] && l->bytes[address] != l->items[at].byte)
			return;
		l->bytes[address] = l->items[at].byte;
		first = size ? first : at;
		size = max_size(size, (address / EDID_BLOCK + 1) * EDID_BLOCK);
	}
	if (!edid_has_header(l->bytes))
		return;
	offer(l, first, size, false);
	offer_damaged(l, first, size);
}

void list_read(const char *text, struct parse_candidates *candidates)
{
	static const uint8_t drops[] = { NUMBER_LABEL | NUMBER_IN_COMMENT, NUMBER_LABEL, 0 };
	struct list l = { .text = text, .candidates = candidates };

	candidates->no_memory |= !numbers_find(text, &l.numbers);
	for (size_t d = 0; d < COUNT_OF(drops); d++) {
		if (d && !((drops[d] ^ drops[d - 1]) & l.numbers.flags))
			continue;
		for (const struct valuing *how = valuings; how < valuings + COUNT_OF(valuings);
		     how++) {
			value_numbers(&l, how, drops[d]);
			find_headers(&l, !d && how->order == HIGH_FIRST);
			if (drops[d] & l.numbers.flags & NUMBER_LABEL && how->order == HIGH_FIRST) {
				offer_addressed(&l, 10);
				offer_addressed(&l, 16);
			}
		}
	}
	free(l.numbers.list);
	free(l.items);
}
