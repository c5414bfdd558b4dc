/* Tells text from binary, and reduces text of any encoding to plain ASCII lines. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Stands for each visible character outside ASCII. */
#define CHARSET_OTHER '\x7f'

/*
 * Converts @data to ASCII in @text, which has room for @size + 1 bytes. False unless it is text in
 * UTF-8, UTF-16, UTF-32 or a code page. Every kind of space becomes ' ' and every line end '\n'.
 * Terminal colour codes and zero-width characters are dropped.
 */
bool charset_to_ascii(const uint8_t *data, size_t size, char *text);
