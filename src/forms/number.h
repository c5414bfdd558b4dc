/* The numbers in a text, however a programming language or a log writes them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	NUMBER_LABEL = 1, /* an address or a name: something is assigned to it */
	NUMBER_IN_COMMENT = 2,
	NUMBER_NEGATIVE = 4,
	NUMBER_AFTER_TEXT = 8, /* a word that is no number stands before it */
	NUMBER_AFTER_STAR = 16, /* a dump's "*" does, for rows that are left out */
};

struct number {
	uint32_t start, line; /* of its digits, in the text */
	uint16_t length;
	uint8_t radix; /* 0 unless its spelling tells */
	uint8_t flags;
};

/* Start at zero, and free @list. */
struct numbers {
	struct number *list;
	size_t count, room;
	uint8_t flags; /* all that any has */
};

/* False without memory. */
bool numbers_find(const char *text, struct numbers *numbers);

/* The value in @radix, unless the spelling has its own. False if it has none below 2^32. */
bool number_value(const char *text, const struct number *number, unsigned int radix,
		  uint32_t *value);

/*
 * Writes the bytes that @number stands for, the most significant first, and counts them: one, a row
 * of them in hex or binary digits, or none. @bytes has room for NUMBER_MAX_BYTES.
 */
#define NUMBER_MAX_BYTES 1024
size_t number_bytes(const char *text, const struct number *number, unsigned int radix,
		    uint8_t *bytes);
