#include "forms/split.h"

#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"

#include <stdio.h>
#include <string.h>

/* A header with fewer bytes than this is only a mention in the text, and no dump. */
#define MENTION 24

static bool has_header_at(const struct stream *s, size_t at)
{
	return at + sizeof(edid_header) <= s->size && edid_has_header(s->bytes + at);
}

static bool is_start(const struct stream *s, const struct row *row)
{
	const bool has_header = has_header_at(s, row->start);

	if (row->start + EDID_BLOCK > s->size)
		return has_header;
	/* In the midst of other bytes, a header may be firmware's own constant. */
	if (!row->after_gap)
		return has_header &&
		       contents_likeness(s->bytes + row->start) >= CONTENTS_SURELY_EDID;
	return contents_likeness(s->bytes + row->start) >= CONTENTS_LIKE_EDID;
}

/*
 * The start of the first row in [@from, @limit) that has an EDID header (if @header) or follows
 * other text (if @gap). @limit if there is none.
 */
static size_t find_row(const struct stream *s, size_t from, size_t limit, bool header, bool gap)
{
	for (size_t n = stream_row_from(s, from); n < s->count && s->rows[n].start < limit; n++)
		if ((header && has_header_at(s, s->rows[n].start)) || (gap && s->rows[n].after_gap))
			return s->rows[n].start;
	return limit;
}

static uint32_t line_at(const struct stream *s, size_t offset)
{
	return s->rows[stream_row_from(s, offset + 1) - 1].line;
}

/*
 * Takes the declared blocks from @start on, and sets *@sound if all have valid checksums. Returns
 * the size of an incomplete last block, or 0.
 */
static size_t take_blocks(const struct stream *s, size_t start, struct piece *piece, bool *sound)
{
	const uint8_t *bytes = s->bytes + start;

	*piece = (struct piece){ .bytes = bytes, .line = line_at(s, start), .offset = start };
	*sound = true;
	while (!piece->size || piece->size < edid_declared_size(bytes, piece->size)) {
		const size_t at = start + piece->size;
		size_t end = min_size(at + EDID_BLOCK, s->size);

		/*
		 * A header starts another EDID, unless it is block 0 repeated within the same dump.
		 */
		if (piece->size && has_header_at(s, at) &&
		    (find_row(s, at, at + 1, false, true) == at ||
		     memcmp(bytes, s->bytes + at, end - at) != 0))
			return 0;

		const bool sums = end - at == EDID_BLOCK && edid_block_sums(s->bytes + at);

		/*
		 * A few bytes among the text that follows, as in a decoded report, are no
		 * extension.
		 */
		if (!sums && piece->size && find_row(s, at, at + 1, false, true) == at &&
		    find_row(s, at + 1, end, false, true) - at < MENTION)
			return 0;
		if (!sums)
			end = find_row(s, min_size(at + 1, end), end, true, false);
		if (end - at < EDID_BLOCK)
			return end - at;
		*sound &= sums;
		piece->size += EDID_BLOCK;
	}
	return 0;
}

static size_t find_tail(const struct stream *s, size_t from)
{
	const size_t end = find_row(s, from, s->size, true, true);

	for (size_t at = from; at < end; at += EDID_BLOCK)
		if (has_header_at(s, at))
			return at - from;
	return end - from;
}

static enum status check_rows(const struct stream *s, size_t start, size_t end, struct error *err)
{
	for (size_t n = stream_row_from(s, start); n < s->count && s->rows[n].start <= end; n++) {
		const struct row *row = &s->rows[n];
		const bool empty = row->start == (n + 1 < s->count ? row[1].start : s->size);

		if (!row->fault)
			continue;
		/*
		 * An EDID may start at any offset of a larger dump, so a wrong offset on its first
		 * row is no fault.
		 */
		if (row->start == start && has_header_at(s, start) &&
		    row->fault != row_fault_unread)
			continue;
		if (row->start == end && !empty)
			continue;
		return error_set(err, STATUS_INVALID, "line %u: %s", row->line, row->fault);
	}
	return STATUS_OK;
}

/*
 * Reports a dump that is not whole blocks. Blames the first row whose width differs from both its
 * neighbours', or else the last row.
 */
static enum status explain_ragged(const struct stream *s, size_t start, size_t end,
				  struct error *err)
{
	if (!s->rows[0].line)
		return error_set(err, STATUS_INVALID,
				 "the file is cut off: %zu bytes are not whole blocks of 128",
				 end - start);
	for (size_t n = stream_row_from(s, start) + 1;
	     n + 2 < s->count && s->rows[n + 2].start <= end; n++) {
		const struct row *row = &s->rows[n];
		const uint32_t width = row[1].start - row->start,
			       usual = row->start - row[-1].start;

		if (width != usual && row[2].start - row[1].start == usual)
			return error_set(err, STATUS_INVALID,
					 "line %u: the row has %u bytes, not %u", row->line, width,
					 usual);
	}
	return error_set(
		err, STATUS_INVALID,
		"line %u: the dump ends after %zu bytes, which are not whole blocks of 128: it "
		"is cut off, or a row is missing or garbled",
		line_at(s, end - 1), end - start);
}

uint64_t split_hash(const uint8_t *bytes)
{
	uint64_t hash = 0;

	for (size_t i = 0; i < EDID_BLOCK; i++)
		hash = (hash ^ bytes[i]) * 0x100000001b3ULL;
	return hash;
}

/* Whether the piece's first @size bytes, a block or more, only repeat an earlier piece. */
static bool is_known(const struct pieces *pieces, const struct piece *piece, size_t size)
{
	for (size_t i = pieces->count; i--;) {
		const struct piece *known = &pieces->list[i];

		if (known->hash == piece->hash && known->size >= size &&
		    !memcmp(known->bytes, piece->bytes, size))
			return true;
	}
	return false;
}

static enum status keep(struct pieces *pieces, const struct piece *piece, struct error *err)
{
	if (pieces->count == SPLIT_MAX)
		return error_set(err, STATUS_INVALID, "the file holds more than %d different EDIDs",
				 SPLIT_MAX);
	if (!stream_grow(&pieces->list, &pieces->room, pieces->count, sizeof(*piece)))
		return error_no_memory(err);
	pieces->list[pieces->count++] = *piece;
	return STATUS_OK;
}

enum status split_add(struct pieces *pieces, const struct piece *piece, struct error *err)
{
	return is_known(pieces, piece, piece->size) ? STATUS_OK : keep(pieces, piece, err);
}

/* A report may show part of its EDID again, cut off or beside a column that is not understood. */
static bool is_quotation(const struct pieces *pieces, const struct stream *s, size_t start,
			 size_t end)
{
	const struct piece *last = pieces->count ? &pieces->list[pieces->count - 1] : NULL;

	return last && last->line && end - start < last->size &&
	       !memcmp(last->bytes, s->bytes + start, end - start);
}

/* Takes the EDID at *@at, and moves *@at past it and its tail. */
static enum status take_piece(const struct stream *s, size_t *at, struct pieces *pieces,
			      struct error *err)
{
	const size_t start = *at;
	struct piece piece;
	bool sound;
	const size_t partial = take_blocks(s, start, &piece, &sound);

	if (!piece.size && find_row(s, start + 1, start + partial, false, true) - start < MENTION) {
		*at = start + 1;
		return STATUS_OK;
	}
	piece.tail = partial ? partial : find_tail(s, start + piece.size);
	*at = start + piece.size + piece.tail;
	if (is_quotation(pieces, s, start, find_row(s, start + 1, *at, false, true)) &&
	    (!sound || partial))
		return STATUS_OK;
	if (check_rows(s, start, *at, err))
		return err->status;
	piece.hash = piece.size ? split_hash(piece.bytes) : 0;
	if (piece.size && is_known(pieces, &piece, piece.size + partial))
		return STATUS_OK;
	/*
	 * A bad checksum together with too many or too few bytes is a mistake in copying the dump,
	 * and not damage in the chip.
	 */
	if (partial || (!sound && piece.tail % EDID_BLOCK && piece.line))
		return explain_ragged(s, start, *at, err);
	piece.last_line = line_at(s, start + piece.size - 1);
	piece.rest = find_row(s, start + piece.size, min_size(s->size, start + EDID_MAX_SIZE + 1),
			      false, true) -
		     start - piece.size;
	return keep(pieces, &piece, err);
}

static void note_flaw(void *flawed, const struct finding *finding)
{
	*(bool *)flawed |= finding->offset > EDID_WEEK;
}

/*
 * Whether a candidate has no findings after its date. If a dump has a copying mistake, one of the
 * many ways to parse it often has a valid checksum by chance, but seldom without a finding.
 */
static bool is_flawless(const struct piece *reading)
{
	struct edid edid;
	bool flawed = false;

	edid_set(&edid, reading->bytes, reading->size);
	edid_inspect(&edid, &(struct inspector){ note_flaw, &flawed });
	return !flawed;
}

/*
 * Whether a proven, flawless candidate explains the dump at @start, which failed to parse as hex.
 * The dump's error stands if its offsets show a fault, or if the candidate has the same base block.
 */
static bool is_read(const struct stream *s, size_t start, const struct pieces *candidates)
{
	bool read = false;

	for (const struct piece *r = candidates->list;
	     r && r < candidates->list + candidates->count; r++) {
		if (!r->proven || r->line != line_at(s, start))
			continue;
		if (start + EDID_BLOCK <= s->size &&
		    !memcmp(r->bytes, s->bytes + start, EDID_BLOCK))
			return false;
		read |= is_flawless(r);
	}
	return read && !check_rows(s, start, start + EDID_BLOCK, &(struct error){ 0 });
}

enum status split_stream(const struct stream *s, const struct pieces *candidates,
			 struct pieces *pieces, struct error *err)
{
	size_t at = 0;

	if (s->no_memory)
		return error_no_memory(err);
	for (size_t n = 0; n < s->count; n++) {
		if (s->rows[n].start < at || !is_start(s, &s->rows[n]))
			continue;
		at = s->rows[n].start;
		do {
			const size_t start = at;

			/*
			 * Ignore the error if a candidate explains that line, and go on with the
			 * rest of the file.
			 */
			if (take_piece(s, &at, pieces, err) && !is_read(s, start, candidates))
				return err->status;
		} while (has_header_at(s, at));
	}
	return STATUS_OK;
}

/* Firmware often computes checksums at run time, so a CTA or DisplayID tag is enough here. */
static bool looks_like_extension(const uint8_t *block)
{
	if (memmem(block, EDID_BLOCK, edid_header, sizeof(edid_header)))
		return false;
	if (edid_block_sums(block))
		return edid_tag_name(block[0]) != NULL;
	return block[0] == EDID_TAG_CTA || block[0] == EDID_TAG_DISPLAYID;
}

/* Firmware may store a base block without the extensions that it declares. */
static size_t embedded_size(const struct stream *s, size_t start)
{
	const uint8_t *bytes = s->bytes + start;
	size_t size = EDID_BLOCK;

	while (size < edid_declared_size(bytes, size) && start + size + EDID_BLOCK <= s->size &&
	       looks_like_extension(bytes + size))
		size += EDID_BLOCK;
	return size;
}

/* The next base block from @from on, or the stream's size. */
static size_t find_embedded(const struct stream *s, size_t from)
{
	for (const uint8_t *at;
	     (at = memmem(s->bytes + from, s->size - from, edid_header, sizeof(edid_header)));
	     from++) {
		from = (size_t)(at - s->bytes);
		if (from + EDID_BLOCK <= s->size && contents_likeness(at) >= CONTENTS_SURELY_EDID &&
		    !memmem(at + 1, EDID_DESCRIPTORS, edid_header, sizeof(edid_header)))
			return from;
	}
	return s->size;
}

/* Whether the base block at @at only repeats the stream's first, as in a chip that wraps around. */
static bool is_wrap_around(const struct stream *s, size_t at)
{
	if (s->size > EDID_MAX_SIZE || at % EDID_BLOCK)
		return false;
	if (memcmp(s->bytes + at, s->bytes, EDID_BLOCK) != 0)
		return false;
	return at < edid_declared_size(s->bytes, s->size) ||
	       edid_repeats_every(s->bytes, min_size(s->size, 2 * at), at);
}

static bool is_one_edid(const struct stream *s)
{
	size_t at = find_embedded(s, 1);

	while (at < s->size && is_wrap_around(s, at))
		at = find_embedded(s, at + 1);
	return at == s->size;
}

enum status split_image(const struct stream *s, struct pieces *pieces, struct error *err)
{
	if (s->size < EDID_BLOCK || is_one_edid(s))
		return STATUS_OK;

	const bool binary = !s->rows[0].line;
	size_t at = binary && is_start(s, s->rows) ? 0 : find_embedded(s, 0);

	while (at < s->size) {
		const size_t size = embedded_size(s, at);
		const struct piece piece = { .bytes = s->bytes + at,
					     .size = size,
					     .line = line_at(s, at),
					     .last_line = line_at(s, at + size - 1),
					     .hash = split_hash(s->bytes + at),
					     .offset = at,
					     .embedded = true,
					     .rest = binary ? s->size - at - size : 0 };

		/*
		 * In a text, an EDID that starts a row is left to split_stream(). One that starts
		 * within a row counts only if its rows are unbroken and its checksum is valid.
		 */
		const bool in_row = s->rows[stream_row_from(s, at + 1) - 1].start != at &&
				    find_row(s, at + 1, at + size, false, true) == at + size &&
				    !check_rows(s, at, at + size, err) &&
				    edid_block_sums(piece.bytes);

		if (binary ? keep(pieces, &piece, err) : in_row && split_add(pieces, &piece, err))
			return err->status;
		at = find_embedded(s, at + size);
	}
	return STATUS_OK;
}

enum status split_unrecognised(const struct stream *s, struct pieces *pieces, struct error *err)
{
	size_t start = 0, size = 0;

	for (size_t at = 0, end; at < s->size; at = end) {
		end = find_row(s, at + 1, s->size, false, true);
		if (end - at > size) {
			start = at;
			size = end - at;
		}
	}
	if (size < MENTION)
		return STATUS_OK;
	if (check_rows(s, start, start + size, err))
		return err->status;
	if (size % EDID_BLOCK) {
		explain_ragged(s, start, start + size, err);
		return error_set(err, STATUS_INVALID, "no EDID header found; %s", err->cause);
	}

	struct piece piece = { .bytes = s->bytes + start, .line = line_at(s, start) };

	piece.size = min_size(size, edid_declared_size(piece.bytes, size));
	piece.rest = piece.tail = size - piece.size;
	piece.last_line = line_at(s, start + piece.size - 1);
	return keep(pieces, &piece, err);
}
