/* Cuts streams of bytes into EDIDs. */
#pragma once

#include "base/error.h"
#include "forms/stream.h"

#define SPLIT_MOST 4096

struct piece {
	const uint8_t *bytes;
	size_t size; /* the declared blocks, as far as they are there */
	size_t tail; /* what follows, up to the next EDID or other text */
	size_t rest; /* what follows, up to other text */
	uint32_t line, last_line;
	uint64_t hash;
};

/* The different EDIDs found so far. Start at zero, and free @list. */
struct pieces {
	struct piece *list;
	size_t count, room;
};

/* Adds each EDID of @stream that is new. One that is broken off or has a faulty row is an error. */
enum status split_stream(const struct stream *stream, struct pieces *pieces, struct error *err);

/* For bytes that are nothing like an EDID: takes the stream's longest run of rows as they are. */
enum status split_unrecognised(const struct stream *stream, struct pieces *pieces,
			       struct error *err);
