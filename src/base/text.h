/* Numbers from text, and text that stays text wherever it is shown. */
#pragma once

#include "base/util.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Parses a whole decimal or 0x number of at most @max. Leading zeros do not mean octal. */
bool text_to_u32(const char *text, uint32_t max, uint32_t *value);

/* The value of a hexadecimal digit, or -1. */
int text_hex_digit(char c);

/* Returns @bytes as lower-case hex for the caller to free, or NULL without memory. */
char *text_hex(const uint8_t *bytes, size_t size);

/* Decodes up to @room bytes of @hex, which may be NULL, and counts them. */
size_t text_from_hex(const char *hex, uint8_t *bytes, size_t room);

/* Adds to the end of the string in @text, which has @size bytes. What does not fit is cut off. */
void text_append(char *text, size_t size, const char *format, ...) PRINTF(3, 4);

/* @text, or @otherwise if that is NULL. */
static inline const char *text_or(const char *text, const char *otherwise)
{
	return text ? text : otherwise;
}

/* The ending of a noun after @count. */
static inline const char *text_plural(size_t count)
{
	return count == 1 ? "" : "s";
}

/* What follows @count in "3 bytes differ". */
static inline const char *text_bytes_differ(size_t count)
{
	return count == 1 ? "byte differs" : "bytes differ";
}

bool text_starts_with(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);

/*
 * Takes the next item off the comma-separated list at *@list, which it cuts up, and returns its
 * key. *@value is what follows '=', or "". Returns NULL at the end.
 */
char *text_next_pair(char **list, const char **value);

/* The length of the UTF-8 sequence at @s, or 0 if it is malformed or longer than @room. */
size_t text_utf8_decode(const uint8_t *s, size_t room, uint32_t *code);

/* Writes @text with control characters, and bytes that are not UTF-8, as \xNN. */
void text_put_safe(FILE *out, const char *text);

/* A copy of @text for the caller to free, with bytes that are not UTF-8 as \xNN. */
char *text_to_utf8(const char *text);

/* Overwrites the password of a database URL in @text. */
void text_hide_password(char *text);

/* Writes @text as one word for a shell. */
void text_put_shell_word(FILE *out, const char *text);

/*
 * Copies a value as people type it into @plain: in lower case, with x for the multiplication sign,
 * - for dashes, and plain spaces with none at either end. False if it does not fit.
 */
bool text_fold(const char *text, char *plain, size_t size);

#define TEXT_COMPARED 40

/*
 * The edit distance from @a to @b, where a swap of neighbours counts as one edit. Only the first
 * TEXT_COMPARED characters are compared.
 */
size_t text_distance(const char *a, const char *b);

/*
 * Whichever of the two is nearer to @typed; @nearest for a tie. Either may be NULL or "" for none.
 */
const char *text_nearer(const char *typed, const char *nearest, const char *other);
