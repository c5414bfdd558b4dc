#include "forms/stream.h"

#include <stdlib.h>
#include <string.h>

const char row_fault_unread[] = "XX stands for a byte that could not be read";

bool stream_grow(void *array_pointer, size_t *room, size_t count, size_t item_size)
{
	void *array;

	if (count < *room)
		return true;
	memcpy(&array, array_pointer, sizeof(array));
	array = reallocarray(array, 2 * count + 256, item_size);
	if (!array)
		return false;
	memcpy(array_pointer, &array, sizeof(array));
	*room = 2 * count + 256;
	return true;
}

void stream_add_row(struct stream *s, uint32_t line, bool after_gap, const char *fault)
{
	if (stream_grow(&s->rows, &s->row_room, s->count, sizeof(*s->rows)))
		s->rows[s->count++] = (struct row){ (uint32_t)s->size, line, after_gap, fault };
	else
		s->no_memory = true;
}

void stream_add_byte(struct stream *s, uint8_t byte)
{
	if (stream_grow(&s->bytes, &s->byte_room, s->size, 1))
		s->bytes[s->size++] = byte;
	else
		s->no_memory = true;
}

void stream_free(struct stream *s)
{
	free(s->bytes);
	free(s->rows);
}

size_t stream_row_from(const struct stream *s, size_t offset)
{
	size_t low = 0, high = s->count;

	while (low < high) {
		const size_t middle = low + (high - low) / 2;

		if (s->rows[middle].start < offset)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const char *stream_next_line(const char *text, const char **end)
{
	*end = strchrnul(text, '\n');
	return **end ? *end + 1 : NULL;
}
