/* The readers of text that load.c tries. */
#pragma once

#include "forms/candidate.h"
#include "forms/hexline.h"
#include "forms/stream.h"

/* hexdump.c: hexadecimal in any layout, among any other text. */

/* Fills a stream for each shape of data. Blanks out the comments of @text. */
void hexdump_read(char *text, struct stream streams[SHAPE_COUNT]);

/* unwrap.c: restores the line breaks of a hex dump that was pasted as one line. */

/* A copy of @text for the caller to free, or NULL if no line needed it or without memory. */
char *unwrap_dump(const char *text);

/* base64.c: base64, bare or inside XML, JSON or prose. */

/* Adds all that could be base64 to @stream. Most of it will not be an EDID. */
void base64_read(const char *text, struct stream *stream);

/* list.c: lists of numbers in any radix and layout, among addresses, comments and other text. */

void list_read(const char *text, struct parse_candidates *candidates);

/* literal.c: string literals with escapes, as C, Python, JSON, Lua and shells write them. */

void literal_read(const char *text, struct parse_candidates *candidates);
