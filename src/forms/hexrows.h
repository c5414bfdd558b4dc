/* Consecutive rows of a hex dump: their offsets, their "*" lines and their byte order. */
#pragma once

#include "forms/hexline.h"
#include "forms/stream.h"

/* A line that is kept until the rows around it have told what its first word is. */
struct hexrow {
	const char *line;
	uint32_t number;
	bool after_star;
	bool is_end; /* only the offset at which the dump ends */
};

/* What carries over from one run of rows to the next of that shape. Start at zero. */
struct hexrows {
	struct stream stream;
	uint64_t next_offset;
	size_t expanded; /* bytes that "*" lines stood for */
	bool order_known, swapped;
	bool half; /* a row ended in the middle of a byte */
	uint8_t high;
};

void hexrows_add(struct hexrows *to, const struct hexrow *rows, size_t count);
