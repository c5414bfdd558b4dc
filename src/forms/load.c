#include "forms/load.h"

#include "forms/base64.h"
#include "forms/charset.h"
#include "forms/hexdump.h"
#include "forms/records.h"
#include "forms/split.h"

#include <stdlib.h>
#include <string.h>

/* The hex shapes come first. Binary data and records, which stand alone, use stream 0. */
#define BASE64 SHAPE_COUNT
#define STREAMS (BASE64 + 1)

static enum status read_streams(const struct load *load, const uint8_t *data, size_t size,
				struct stream *streams, struct error *err)
{
	char *text = malloc(size + 1);
	enum status status = STATUS_OK;

	if (!text)
		return error_no_memory(err);
	if (load->binary || !charset_to_ascii(data, size, text)) {
		for (size_t at = 0; at < size; at++) {
			if (at % EDID_BLOCK == 0)
				stream_add_row(streams, 0, !at, NULL);
			stream_add_byte(streams, data[at]);
		}
	} else if (records_present(text)) {
		status = records_read(text, streams, err);
	} else {
		base64_read(text, &streams[BASE64]);
		hexdump_read(text, streams);
	}
	free(text);
	return status;
}

static enum status find_pieces(const struct stream *streams, bool raw, struct pieces *pieces,
			       struct error *err)
{
	const struct stream *largest = streams;
	const bool as_it_is = raw && streams->count && !streams->rows[0].line;

	for (size_t i = 0; i < STREAMS && !as_it_is; i++) {
		if (split_stream(&streams[i], pieces, err))
			return err->status;
		if (streams[i].size > largest->size &&
		    (i != BASE64 || (raw && largest->size < EDID_BLOCK)))
			largest = &streams[i];
	}
	if (!pieces->count && split_unrecognised(largest, pieces, err))
		return err->status;
	if (pieces->count)
		return STATUS_OK;
	error_set(err, STATUS_INVALID, "no EDID found");
	return error_hint(err,
			  "ddctool reads binary, hex dumps, C arrays, Intel HEX, S-records and "
			  "base64");
}

static int by_line(const void *a, const void *b)
{
	const struct piece *left = a, *right = b;

	if (left->line != right->line)
		return left->line < right->line ? -1 : 1;
	return ((uintptr_t)left->bytes > (uintptr_t)right->bytes) -
	       ((uintptr_t)left->bytes < (uintptr_t)right->bytes);
}

static enum status choose(struct load *load, struct pieces *pieces, struct error *err)
{
	qsort(pieces->list, pieces->count, sizeof(*pieces->list), by_line);
	if (load->index ? load->index <= pieces->count : pieces->count == 1)
		return STATUS_OK;
	for (size_t i = 0; i < pieces->count && load->offer; i++) {
		edid_set(&load->edid, pieces->list[i].bytes, pieces->list[i].size);
		load->offer(load->context, i + 1, pieces->list[i].line, &load->edid);
	}
	error_set(err, STATUS_USAGE, "the file holds %zu %s", pieces->count,
		  pieces->count == 1 ? "EDID" : "different EDIDs");
	return error_hint(err, "choose with --index, from 1 to %zu", pieces->count);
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
	load->last_line = piece->last_line;
	return STATUS_OK;
}

enum status load_edid(struct load *load, const uint8_t *data, size_t size, struct error *err)
{
	struct stream streams[STREAMS] = { 0 };
	struct pieces pieces = { 0 };

	if (!size)
		return error_set(err, STATUS_INVALID, "the file is empty");

	enum status status = read_streams(load, data, size, streams, err);

	if (!status)
		status = find_pieces(streams, load->raw, &pieces, err);
	if (!status)
		status = choose(load, &pieces, err);
	if (!status)
		status = deliver(load, &pieces.list[load->index ? load->index - 1 : 0], err);
	free(pieces.list);
	for (size_t i = 0; i < STREAMS; i++)
		stream_free(&streams[i]);
	return status;
}
