/* Finding the bytes in a pass over the DDC1 stream, which may begin at any bit. */
#pragma once

#include "edid/edid.h"

#define DDC1_BITS (9 * EDID_BLOCK)

/* The 128 bytes of @bits, with byte 0 at bit @start. */
void ddc1_frame(const bool *bits, size_t start, uint8_t *block);

/* The bit at which the stream is most like an EDID, or DDC1_BITS. */
size_t ddc1_find_start(const bool *bits);

bool ddc1_is_blank(const bool *bits);

/* Compares @a from bit @skip on with @b, which has a byte at @start. Ninth bits do not count. */
size_t ddc1_differences(const bool *a, size_t skip, const bool *b, size_t start);

/* Whether there are no differences for some place of the ninth bit. */
bool ddc1_agree_somehow(const bool *a, size_t skip, const bool *b);
