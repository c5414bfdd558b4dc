/* One line of a hex dump: which part of it is data. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How the data is written. Rows of one dump have one shape. */
enum shape {
	SHAPE_BYTE, /* 00 ff */
	SHAPE_MARKED, /* 0x00, $ff, \xff or ffh */
	SHAPE_WORD16,
	SHAPE_WORD32,
	SHAPE_LONG, /* 00ffffffffffff00 */
	SHAPE_COUNT,
	SHAPE_ODD = SHAPE_COUNT, /* an offset, or the last digits of a long run */
};

struct hexword {
	const char *digits; /* NULL if the word is not hexadecimal */
	uint32_t length;
	enum shape shape;
	const char *start, *end; /* including any prefix or suffix, such as 0x or h */
};

/* The longest run of words of one shape in a line. */
struct hexline {
	const char *start, *end;
	struct hexword first, label; /* @label is the word before the run */
	uint32_t words, digits, words_before;
	bool text_after; /* something other than an ASCII column follows */
	const char *fault;
};

/* Takes the next word from *@at. False at @end. */
bool hexline_next_word(const char **at, const char *end, struct hexword *word);

/* False if the line has no hexadecimal word. */
bool hexline_parse(const char *line, const char *end, struct hexline *parsed);

/* Whether the data is a ruler: 00 01 02 and so on, in hex or decimal. */
bool hexline_is_ruler(const struct hexline *line);
