/* Consecutive rows of a hex dump: their offsets, their "*" lines and their byte order. */
#pragma once

#include "forms/hexline.h"
#include "forms/stream.h"

/* A row is kept unparsed until the rows around it show whether its first word is an offset. */
struct hexrow {
	const char *line;
	uint32_t number;
	bool after_star;
	bool is_end; /* only the offset at which the dump ends */
};

/* The state that carries over between runs of rows of one shape. Zero-initialise before use. */
struct hexrows {
	struct stream stream;
	uint64_t next_offset;
	size_t expanded; /* bytes that "*" lines stood for */
	bool order_known, swapped;
	bool half; /* a row ended in the middle of a byte */
	uint8_t high;
};

void hexrows_add(struct hexrows *to, const struct hexrow *rows, size_t count);
