/* Hexadecimal in any layout, among any other text. */
#pragma once

#include "forms/hexline.h"
#include "forms/stream.h"

/* Fills a stream for each shape of data. Blanks out the comments of @text. */
void hexdump_read(char *text, struct stream streams[SHAPE_COUNT]);
