/* The forms in which an EDID is written out. Each reads back as the same bytes. */
#pragma once

#include <stdint.h>
#include <stdio.h>

struct format {
	const char *name;
	void (*write)(FILE *out, const uint8_t *bytes, size_t size);
};

/* Ends with a NULL name. */
extern const struct format formats[];

extern const char format_base64_digits[];

/* NULL if unknown. */
const struct format *format_find(const char *name);
