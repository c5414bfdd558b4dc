/* Single lines, for code that reports errors. */
#pragma once

#include "base/error.h"
#include "transport/pins.h"

/* The pin with that key, or PIN_COUNT. */
enum pin pin_find(const char *name);

/* Sets a line if it is wired. @pins may be NULL. */
enum status line_set(struct pins *pins, enum pin pin, enum drive drive, struct error *err);

/* Reads a wired line. */
enum status line_get(struct pins *pins, enum pin pin, bool *high, struct error *err);
