/* Intel HEX and Motorola S-records. */
#pragma once

#include "base/error.h"
#include "forms/stream.h"

/* Whether any line of @text is a whole record with a good checksum. */
bool records_present(const char *text);

/* Checks every record, and adds the data to @stream in the order of its addresses. */
enum status records_read(const char *text, struct stream *stream, struct error *err);

/* Changes the records of @text, which gave @stream, so that it has @bytes from @offset on. */
void records_patch(char *text, const struct stream *stream, size_t offset, const uint8_t *bytes,
		   size_t size);
