/* Cuts streams of bytes into EDIDs. */
#pragma once

#include "base/error.h"
#include "forms/stream.h"

#define SPLIT_MAX 4096

struct piece {
	const uint8_t *bytes;
	size_t size; /* the declared blocks, as far as they are there */
	size_t tail; /* how many bytes follow, up to the next EDID or other text */
	size_t rest; /* how many bytes follow, up to other text */
	uint32_t line, last_line;
	uint64_t hash;
	size_t offset; /* in its stream, or text */
	bool embedded; /* in an image that holds other things too */
	bool proven; /* for a parse candidate: every checksum is valid */
	uint8_t *owned; /* for a parse candidate: the allocation behind @bytes; else NULL */
};

/* The different EDIDs found so far. Zero-initialise, and free @list afterwards. */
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
 * Adds each EDID found at any offset of a firmware image, where a header alone may be just a
 * constant in the code. In a binary image, identical copies are all added. Adds nothing if @stream
 * is only one EDID with padding or repeats.
 */
enum status split_image(const struct stream *stream, struct pieces *pieces, struct error *err);

/* Adds @piece unless it only repeats one that is there. */
enum status split_add(struct pieces *pieces, const struct piece *piece, struct error *err);

uint64_t split_hash(const uint8_t *block);

/* For bytes that are nothing like an EDID: takes the stream's longest run of rows as they are. */
enum status split_unrecognised(const struct stream *stream, struct pieces *pieces,
			       struct error *err);
