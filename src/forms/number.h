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
	NUMBER_AFTER_STAR = 16, /* a dump's "*", for rows that are left out, stands before it */
};

struct number {
	uint32_t start, line; /* of its digits, in the text */
	uint16_t length;
	uint8_t radix; /* 0 unless a prefix or suffix states it */
	uint8_t flags;
};

/* Zero-initialise, and free @list afterwards. */
struct numbers {
	struct number *list;
	size_t count, room;
	uint8_t flags; /* the flags of all the numbers, ORed together */
};

/* False without memory. */
bool numbers_find(const char *text, struct numbers *numbers);

/*
 * Reads @number in its own radix, or else in @radix. False if a digit does not fit the radix, or
 * the value needs more than 32 bits.
 */
bool number_value(const char *text, const struct number *number, unsigned int radix,
		  uint32_t *value);

/*
 * Writes the bytes that @number stands for, the most significant first, and returns how many. That
 * is one for a small number, several for a long run of hex or binary digits, and otherwise 0.
 * @bytes must have room for NUMBER_MAX_BYTES.
 */
#define NUMBER_MAX_BYTES 1024
size_t number_bytes(const char *text, const struct number *number, unsigned int radix,
		    uint8_t *bytes);
