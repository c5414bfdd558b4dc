/* Intel HEX and Motorola S-records. */
#pragma once

#include "base/error.h"
#include "forms/stream.h"

/* Whether any line of @text is a whole record with a good checksum. */
bool records_present(const char *text);

/* Checks every record, and adds the data to @stream in the order of its addresses. */
enum status records_read(const char *text, struct stream *stream, struct error *err);
