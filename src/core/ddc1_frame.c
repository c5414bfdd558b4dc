#include "core/ddc1_frame.h"

#include "edid/blocks/contents.h"

#include <string.h>

void ddc1_frame(const bool *bits, size_t start, uint8_t *block)
{
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		block[i] = 0;
		for (size_t bit = 0; bit < 8; bit++)
			block[i] =
				(uint8_t)(block[i] << 1 | bits[(start + 9 * i + bit) % DDC1_BITS]);
	}
}

/*
 * The header alone does not fix the start: if the ninth bit repeats the eighth, a header also
 * appears one bit late.
 */
size_t ddc1_find_start(const bool *bits)
{
	uint8_t bytes[DDC1_BITS], block[EDID_BLOCK];
	unsigned int best = CONTENTS_LIKE_EDID - 1;
	size_t start = DDC1_BITS;

	for (size_t phase = 0; phase < 9; phase++)
		ddc1_frame(bits, phase, bytes + phase * EDID_BLOCK);
	for (size_t at = 0; at < DDC1_BITS; at++) {
		const uint8_t *framed = bytes + at % 9 * EDID_BLOCK;

		memcpy(block, framed + at / 9, EDID_BLOCK - at / 9);
		memcpy(block + EDID_BLOCK - at / 9, framed, at / 9);

		const unsigned int points = contents_likeness(block);

		/*
		 * A start that is off by one descriptor scores too, so require the header or the
		 * version.
		 */
		if (points > best && (edid_has_header(block) || block[EDID_VERSION] == 1)) {
			best = points;
			start = at;
		}
	}
	return start;
}

bool ddc1_is_blank(const bool *bits)
{
	uint8_t block[EDID_BLOCK];

	for (size_t phase = 0; phase < 9; phase++) {
		ddc1_frame(bits, phase, block);
		if (edid_is_blank(block, EDID_BLOCK))
			return true;
	}
	return false;
}

size_t ddc1_differences(const bool *a, size_t skip, const bool *b, size_t start)
{
	size_t count = 0;

	for (size_t i = 0; i < DDC1_BITS; i++)
		count += a[(i + skip) % DDC1_BITS] != b[i] && (i + 9 - start % 9) % 9 != 8;
	return count;
}

bool ddc1_agree_somehow(const bool *a, size_t skip, const bool *b)
{
	for (size_t phase = 0; phase < 9; phase++)
		if (!ddc1_differences(a, skip, b, phase))
			return true;
	return false;
}
