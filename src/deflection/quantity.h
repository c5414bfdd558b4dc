/* Values as engineers type them: 4k7, 220nF, 2.2µF, 31.5kHz. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define QUANTITY_TEXT_SIZE 24

/*
 * Parses a value above 0. It may end in @unit ("ohm", "F", "Hz", "V", "A" or "s"), but in no other
 * unit.
 */
bool quantity_parse(const char *text, const char *unit, double *value);

/* Formats @value with a prefix and no unit, as 6.8k, so that quantity_parse() can read it back. */
const char *quantity_format(double value, char text[QUANTITY_TEXT_SIZE]);

/* The value of the E24 series whose ratio to @value is nearest to 1. */
double quantity_nearest_e24(double value);
