/* The bytes that one reader found in a file, row by row, before they are cut into EDIDs. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct row {
	uint32_t start; /* in the stream's bytes */
	uint32_t line; /* from 1; 0 in a binary file */
	bool after_gap; /* other text stands between this row and the one before */
	const char *fault; /* why an EDID must not be read across this row, or NULL */
};

/* The only fault that concerns a row's own bytes. All others concern its offset or layout. */
extern const char row_fault_unread[];

/* Zero-initialise before use. */
struct stream {
	uint8_t *bytes;
	struct row *rows;
	size_t size, count, byte_room, row_room;
	bool no_memory; /* an allocation failed, so bytes or rows are missing */
};

/*
 * Makes room for one more item in the array that *@array_pointer points to. False without memory.
 */
bool stream_grow(void *array_pointer, size_t *room, size_t count, size_t item_size);

void stream_add_row(struct stream *stream, uint32_t line, bool after_gap, const char *fault);
void stream_add_byte(struct stream *stream, uint8_t byte);
void stream_free(struct stream *stream);

/* The first row that starts at @offset or later; @stream->count if there is none. */
size_t stream_row_from(const struct stream *stream, size_t offset);

/* The end of the line that starts at @text, and where the next starts (NULL after the last). */
const char *stream_next_line(const char *text, const char **end);
