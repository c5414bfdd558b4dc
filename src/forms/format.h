/* The forms in which an EDID is written out. Each reads back as the same bytes. */
#pragma once

#include "forms/document.h"

struct format {
	const char *name;
	void (*write)(FILE *out, const struct document *document);
};

/* Ends with a NULL name. */
extern const struct format formats[];

extern const char format_base64_digits[];

/* NULL if unknown. */
const struct format *format_find(const char *name);

/* @document in @format, in memory that the caller frees. NULL without memory. */
char *format_render(const struct format *format, const struct document *document, size_t *size);
