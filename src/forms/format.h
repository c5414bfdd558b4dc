/* The forms in which an EDID is written out. Each reads back as the same bytes. */
#pragma once

#include "forms/document.h"

enum format_index {
	FORMAT_BIN,
	FORMAT_HEX,
	FORMAT_C,
	FORMAT_IHEX,
	FORMAT_SREC,
	FORMAT_BASE64,
	FORMAT_INF,
	FORMAT_REG,
	FORMAT_YAML,
};

struct format {
	const char *name;
	void (*write)(FILE *out, const struct document *document);
};

/* Ends with a NULL name. */
extern const struct format formats[];

extern const char format_base64_digits[];

/* @document in @format, in memory that the caller frees. NULL without memory. */
char *format_render(const struct format *format, const struct document *document, size_t *size);
