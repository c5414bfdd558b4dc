/* Cuts streams of bytes into EDIDs. */
#pragma once

#include "base/error.h"
#include "forms/stream.h"

#define SPLIT_MAX 4096

struct piece {
	const uint8_t *bytes;
	size_t size; /* the declared blocks, as far as they are there */
	size_t tail; /* what follows, up to the next EDID or other text */
	size_t rest; /* what follows, up to other text */
	uint32_t line, last_line;
	uint64_t hash;
	size_t offset; /* in its stream, or text */
	bool embedded; /* in an image that holds other things too */
	bool proven; /* of a reading: every checksum holds */
	uint8_t *owned; /* of a reading: @bytes, to be freed */
};

/* The different EDIDs found so far. Start at zero, and free @list. */
struct pieces {
	struct piece *list;
	size_t count, room;
};

/*
 * Adds each EDID of @stream that is new. One that is broken off or has a faulty row is an error,
 * unless one of @candidates makes sense of it.
 */
enum status split_stream(const struct stream *stream, const struct pieces *candidates,
			 struct pieces *pieces, struct error *err);

/*
 * Adds each EDID that stands at any offset of an image, where a header may be mere code too. In a
 * binary one, each copy counts. Adds nothing if @stream is only an EDID with padding or repeats.
 */
enum status split_image(const struct stream *stream, struct pieces *pieces, struct error *err);

/* Adds @piece unless it only repeats one that is there. */
enum status split_add(struct pieces *pieces, const struct piece *piece, struct error *err);

uint64_t split_hash(const uint8_t *block);

/* For bytes that are nothing like an EDID: takes the stream's longest run of rows as they are. */
enum status split_unrecognised(const struct stream *stream, struct pieces *pieces,
			       struct error *err);
