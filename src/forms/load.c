#include "forms/load.h"

#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"
#include "forms/charset.h"
#include "forms/readers.h"
#include "forms/records.h"
#include "forms/yaml.h"

#include <stdlib.h>
#include <string.h>

/* The hex shapes come first. Binary data and records, which stand alone, use stream 0. */
#define BASE64 SHAPE_COUNT
#define STREAMS (BASE64 + 1)

/* Everything that the parsers have found in one file. */
struct harvest {
	char *text; /* NULL for a binary file */
	bool is_yaml;
	struct stream streams[STREAMS];
	struct parse_candidates candidates;
	struct pieces pieces;
};

static enum status read_text(struct harvest *h, struct error *err)
{
	if (records_present(h->text))
		return records_read(h->text, h->streams, err);
	literal_read(h->text, &h->candidates);
	base64_read(h->text, &h->streams[BASE64]);

	char *unwrapped = unwrap_dump(h->text);

	if (unwrapped) {
		free(h->text);
		h->text = unwrapped;
	}
	hexdump_read(h->text, h->streams);
	list_read(h->text, &h->candidates);
	return h->candidates.no_memory ? error_no_memory(err) : STATUS_OK;
}

static enum status read_streams(struct harvest *h, bool binary, const uint8_t *data, size_t size,
				struct error *err)
{
	h->text = malloc(size + 1);
	if (!h->text)
		return error_no_memory(err);
	if (!binary && charset_to_ascii(data, size, h->text)) {
		h->is_yaml = yaml_form_is(h->text);
		return h->is_yaml ? STATUS_OK : read_text(h, err);
	}
	free(h->text);
	h->text = NULL;
	for (size_t at = 0; at < size; at++) {
		if (at % EDID_BLOCK == 0)
			stream_add_row(h->streams, 0, !at, NULL);
		stream_add_byte(h->streams, data[at]);
	}
	return h->streams->no_memory ? error_no_memory(err) : STATUS_OK;
}

static enum status split_streams(struct harvest *h, struct error *err)
{
	for (const struct stream *s = h->streams; s < h->streams + STREAMS; s++) {
		if (split_image(s, &h->pieces, err))
			return err->status;
		if ((h->text || !h->pieces.count) &&
		    split_stream(s, &h->candidates.pieces, &h->pieces, err))
			return err->status;
	}
	return STATUS_OK;
}

/*
 * Adds the candidates of the list and literal parsers to the pieces. If a candidate's line also
 * parsed as a hex dump, the dump wins, unless it is garbled with a bad checksum and the candidate
 * is proven.
 */
static enum status add_readings(struct harvest *h, struct error *err)
{
	const struct pieces *all = &h->candidates.pieces;
	struct pieces *pieces = &h->pieces;

	for (const struct piece *r = all->list; r && r < all->list + all->count; r++) {
		bool is_dump = false;

		for (size_t i = pieces->count; i--;) {
			struct piece *p = &pieces->list[i];
			struct finding why;

			if (p->owned || r->line < p->line || r->line > p->last_line)
				continue;
			if (!r->proven || !edid_is_garbled(p->bytes, 0, &why) ||
			    edid_block_sums(p->bytes))
				is_dump = true;
			else
				*p = pieces->list[--pieces->count];
		}
		if (!is_dump && split_add(pieces, r, err))
			return err->status;
	}
	return STATUS_OK;
}

static enum status find_pieces(struct harvest *h, bool raw, struct error *err)
{
	const struct stream *largest = h->streams;

	if ((h->text || !raw) && (split_streams(h, err) || add_readings(h, err)))
		return err->status;

	const struct piece *damaged = &h->candidates.damaged, *found = h->pieces.list;

	/*
	 * A proven candidate stops before a damaged extension, so prefer the damaged candidate that
	 * has the same start and goes on.
	 */
	if (h->pieces.count == 1 && found->owned && found->size < damaged->size &&
	    !memcmp(found->bytes, damaged->bytes, found->size))
		h->pieces.count = 0;
	if (!h->pieces.count && damaged->size)
		return split_add(&h->pieces, damaged, err);
	if (h->pieces.count)
		return STATUS_OK;
	if (h->candidates.unproven_line && !raw) {
		error_set(err, STATUS_INVALID,
			  "line %u: an EDID header starts here, but the numbers after it give no "
			  "valid checksum, however they are read",
			  h->candidates.unproven_line);
		return error_hint(err, "a number may be missing or wrong; a plain list of all the "
				       "bytes opens even if it is damaged");
	}
	for (size_t i = 0; i < STREAMS; i++)
		if (h->streams[i].size > largest->size &&
		    (i != BASE64 || (raw && largest->size < EDID_BLOCK)))
			largest = &h->streams[i];
	if (split_unrecognised(largest, &h->pieces, err))
		return err->status;
	if (h->pieces.count)
		return STATUS_OK;
	error_set(err, STATUS_INVALID, "no EDID found");
	return error_hint(err, "ddctool reads binary, firmware images, dumps, source code, Intel "
			       "HEX, S-records and base64");
}

/* Takes @bytes if they are one byte short of whole blocks, and appends FFh for that byte. */
static bool fill_up(struct load *load, const uint8_t *bytes, size_t size)
{
	if (size % EDID_BLOCK != EDID_CHECKSUM || size > EDID_MAX_SIZE)
		return false;
	edid_set(&load->edid, bytes, size);
	load->edid.bytes[load->edid.size++] = 0xff;
	return contents_classify(load->edid.bytes, load->edid.size) == CONTENTS_EDID;
}

static bool take_short(struct load *load, const struct harvest *h)
{
	for (const struct stream *s = h->streams; s < h->streams + STREAMS; s++)
		if (fill_up(load, s->bytes, s->size))
			return true;
	return fill_up(load, h->candidates.short_bytes, h->candidates.short_size);
}

static int by_line(const void *a, const void *b)
{
	const struct piece *left = a, *right = b;

	if (left->line != right->line)
		return left->line < right->line ? -1 : 1;
	return (left->offset > right->offset) - (left->offset < right->offset);
}

static struct place place_of(const struct piece *piece)
{
	return (struct place){ piece->line, piece->last_line, piece->offset, piece->embedded };
}

static bool are_copies(const struct pieces *pieces)
{
	for (const struct piece *p = pieces->list + 1; p < pieces->list + pieces->count; p++)
		if (p->size != p[-1].size || memcmp(p->bytes, p[-1].bytes, p->size) != 0)
			return false;
	return true;
}

/*
 * Counts how often @piece was read, since identical dumps in a text are merged into one piece. If
 * it is the only piece, a repeat with no other text before it is a chip that wraps around, and does
 * not count.
 */
static size_t count_copies(const struct harvest *h, const struct piece *piece)
{
	size_t max = 1;

	for (const struct stream *s = h->streams; h->text && s < h->streams + STREAMS; s++) {
		size_t copies = 0;

		for (size_t n = 0; n < s->count; n++)
			copies += (s->rows[n].after_gap || h->pieces.count > 1) &&
				  s->rows[n].start + piece->size <= s->size &&
				  !memcmp(s->bytes + s->rows[n].start, piece->bytes, piece->size);
		max = max_size(max, copies);
	}
	return max;
}

/*
 * Lets the pieces vote, as reads of one monitor. The EDIDs in a firmware image are no such reads,
 * so a binary file qualifies only if the pieces cover all its @size bytes.
 */
static bool take_vote(const struct harvest *h, size_t size, struct edid *edid, struct vote *vote)
{
	const size_t count = min_size(h->pieces.count, VOTE_MAX);
	struct ballot ballots[VOTE_MAX];
	size_t covered = 0;

	for (size_t n = 0; n < h->pieces.count; n++)
		covered += h->pieces.list[n].size;
	if (!h->text && covered != size)
		return false;
	for (size_t n = 0; n < count; n++) {
		const struct piece *p = &h->pieces.list[n];

		ballots[n] = (struct ballot){ p->bytes, p->size, count_copies(h, p) };
	}
	return vote_take(ballots, count, edid, vote);
}

static const char *name_pieces(size_t count, bool embedded)
{
	if (count == 1)
		return "EDID";
	return embedded ? "EDIDs" : "different EDIDs";
}

static enum status choose(struct load *load, const struct harvest *h, size_t size,
			  struct error *err)
{
	const struct pieces *pieces = &h->pieces;

	if (load->index ? load->index <= pieces->count :
			  pieces->count == 1 || (!load->one_place && are_copies(pieces)))
		return STATUS_OK;
	for (size_t i = 0; i < pieces->count && load->offer; i++) {
		const struct place place = place_of(&pieces->list[i]);

		edid_set(&load->edid, pieces->list[i].bytes, pieces->list[i].size);
		load->offer(load->context, i + 1, &place, &load->edid);
	}
	error_set(err, STATUS_USAGE, "the file holds %zu %s", pieces->count,
		  name_pieces(pieces->count, pieces->count != 1 && pieces->list->embedded));
	return error_hint(err, "choose with --index, from 1 to %zu%s", pieces->count,
			  !load->index && take_vote(h, size, &load->edid, &(struct vote){ 0 }) ?
				  "; or, as they look like bad reads of one monitor, let them vote "
				  "with 'ddctool repair FILE -o NEW'" :
				  "");
}

static size_t count_dropped(const struct piece *piece)
{
	size_t dropped = 0;

	for (size_t at = piece->size; at < piece->size + piece->tail; at += EDID_BLOCK) {
		const uint8_t *block = piece->bytes + at;
		const size_t size = min_size(EDID_BLOCK, piece->size + piece->tail - at);
		bool known = edid_is_blank(block, size);

		for (size_t earlier = 0; earlier < piece->size && !known; earlier += EDID_BLOCK)
			known = !memcmp(block, piece->bytes + earlier, size);
		dropped += known ? 0 : size;
	}
	return dropped;
}

static enum status deliver(struct load *load, const struct piece *piece, struct error *err)
{
	const size_t all = piece->size + (load->raw ? piece->rest : piece->tail);

	if (load->raw && (all > EDID_MAX_SIZE || all % EDID_BLOCK))
		return error_set(err, STATUS_INVALID,
				 "a raw image is whole blocks of 128 bytes, and 32 KiB at most");
	edid_set(&load->edid, piece->bytes, min_size(all - all % EDID_BLOCK, EDID_MAX_SIZE));
	load->spare = load->raw ? 0 : load->edid.size - piece->size;
	load->edid.size -= load->spare;
	load->dropped = load->raw ? 0 : count_dropped(piece);
	load->place = place_of(piece);
	return STATUS_OK;
}

static enum status pick(struct load *load, struct harvest *h, size_t size, struct error *err)
{
	struct pieces *pieces = &h->pieces;
	const bool may_vote = load->votes && !load->index && !load->one_place;

	qsort(pieces->list, pieces->count, sizeof(*pieces->list), by_line);
	load->count = pieces->count;
	if (may_vote && take_vote(h, size, &load->edid, &load->vote) && pieces->count > 1) {
		load->spare = load->dropped = 0;
		load->place = place_of(pieces->list);
		return STATUS_OK;
	}
	if (choose(load, h, size, err))
		return err->status;
	return deliver(load, &pieces->list[load->index ? load->index - 1 : 0], err);
}

static enum status load_yaml(struct load *load, const uint8_t *data, size_t size, struct harvest *h,
			     struct error *err)
{
	struct edid edid;
	const enum status status = yaml_form_read(data, size, h->text, &edid, &load->doubts, err);

	free(h->text);
	if (status)
		return status;

	const size_t declared = min_size(edid.size, edid_declared_size(edid.bytes, edid.size));

	load->is_yaml = true;
	load->count = 1;
	if (load->index > 1)
		return error_set(err, STATUS_USAGE, "the file holds 1 EDID");
	return deliver(load,
		       &(struct piece){ edid.bytes, declared, edid.size - declared,
					edid.size - declared, .line = 1 },
		       err);
}

enum status load_edid(struct load *load, const uint8_t *data, size_t size, struct error *err)
{
	struct harvest h = { 0 };

	if (!size)
		return error_set(err, STATUS_INVALID, "the file is empty");

	enum status status = read_streams(&h, load->binary, data, size, err);

	load->is_yaml = false;
	load->vote = (struct vote){ 0 };
	load->doubts.count = 0;
	if (h.is_yaml)
		return load_yaml(load, data, size, &h, err);
	if (!status)
		status = find_pieces(&h, load->raw, err);
	if (!status)
		status = pick(load, &h, size, err);

	const bool may_fill_up = load->one_short && !load->one_place;

	load->was_short = status == STATUS_INVALID && may_fill_up && take_short(load, &h);
	if (load->was_short)
		status = STATUS_OK;
	windows_find_key(h.text, status ? 0 : load->place.line, load->key);
	free(h.pieces.list);
	candidates_free(&h.candidates);
	for (size_t i = 0; i < STREAMS; i++)
		stream_free(&h.streams[i]);
	free(h.text);
	return status;
}
