/* Evidence as a text file. ddctool-diagnose(1) describes the format. */
#pragma once

#include "diagnose/evidence.h"

#define SAVED_VERSION 1
#define SAVED_MAX_BYTES ((size_t)8 << 20)

/* The text, for the caller to free; NULL without memory. It leaves out nothing: see anonymous.h. */
char *saved_write(const struct evidence *all);

/* Sets *@all for the caller to free. STATUS_INVALID for text that is no evidence, or is damaged. */
enum status saved_read(const uint8_t *text, size_t size, struct evidence **all, struct error *err);
