/* A field's bits as a value in its unit or as a word, and back. */
#pragma once

#include "edid/fields/layout.h"

#define VALUE_SIZE 48

double value_of(const struct field *field, uint32_t bits);

/* The bits whose value is nearest to @value. */
uint32_t value_nearest(const struct field *field, double value);

/* The word for @bits of a number, or for bit @bits of flags. False if it has none. */
bool value_word(const struct field *field, uint32_t bits, char text[VALUE_SIZE]);

/* As a word, or with as few digits as give the same bits back. */
void value_format(const struct field *field, uint32_t bits, char text[VALUE_SIZE]);

/*
 * Converts @text to the field's bits. On STATUS_USAGE, the message names the rule that it breaks,
 * and the nearest valid value.
 */
enum status value_parse(const struct field *field, const char *text, uint32_t *bits,
			struct error *err);

/*
 * Whether the @bits that value_parse() made of @text mean something other than @text seems to say.
 * If so, @why explains it.
 */
bool value_misleads(const struct field *field, const char *text, uint32_t bits, uint8_t revision,
		    struct error *why);

/* value_parse() for the name of one of @count flags. */
enum status value_parse_flag(const struct field *field, const char *text, size_t count,
			     uint32_t *bit, struct error *err);
