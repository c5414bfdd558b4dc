#include "edid/blocks/contents.h"

#include <string.h>

/* A display descriptor with a name, range limits, a text or a serial, which is not blank. */
static bool is_common_descriptor(const uint8_t *d)
{
	const bool is_display_descriptor = !d[0] && !d[1] && !d[2];

	return is_display_descriptor && d[3] >= 0xfc && !edid_is_blank(d + 5, 13);
}

unsigned int contents_likeness(const uint8_t *block)
{
	unsigned int header = 0, points = 0;

	for (size_t i = 0; i < sizeof(edid_header); i++)
		header += block[i] == edid_header[i];
	/* Erased cells match six bytes of the header, so six prove little. */
	if (header == 8)
		points += 8;
	else if (header >= 6)
		points += 2 * header - 11;
	if (block[EDID_VERSION] == 1 && block[EDID_REVISION] <= 4)
		points += 2;
	/* A correct header sums to FAh: check whether the checksum would be valid with one. */
	if (edid_checksum(block + 8, EDID_BLOCK - 8) == 0xfa)
		points += 2;
	if (!memcmp(block + EDID_DESCRIPTORS - 3, "\1\1\1", 3))
		points += 1;
	for (const uint8_t *d = block + EDID_DESCRIPTORS; d < block + EDID_EXTENSIONS; d += 18)
		if (is_common_descriptor(d))
			points += 3;
	return points;
}

static uint16_t crc16(const uint8_t *bytes, size_t size)
{
	uint16_t crc = 0;

	for (size_t i = 0; i < size; i++) {
		crc ^= (uint16_t)(bytes[i] << 8);
		for (int bit = 0; bit < 8; bit++)
			crc = (uint16_t)(crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0));
	}
	return crc;
}

static bool is_spd(const uint8_t *b)
{
	const uint8_t type = b[2];

	if (b[0] == 0x51 && b[1] == 0x18)
		return true;
	if (type == 4 || type == 7 || type == 8)
		return (uint8_t)(edid_checksum(b, 63) + b[63]) == 0;
	return type >= 0x0b && type <= 0x12 &&
	       crc16(b, b[0] & 0x80 ? 117 : 126) == (b[126] | b[127] << 8);
}

/*
 * Whether this is a blank chip on which a write was interrupted: within the header, or after the
 * one or two single bytes that are written before it.
 */
static bool is_barely_begun(const uint8_t *bytes, size_t size)
{
	size_t erased = 0, zeros = 0;

	for (size_t i = 0; i < size; i++) {
		if (i < sizeof(edid_header) && bytes[i] != 0x00 && bytes[i] != 0xff)
			return false;
		/* A chip that wraps around shows each byte again. */
		const bool counts = i >= sizeof(edid_header) &&
				    (i < EDID_BLOCK || bytes[i] != bytes[i - EDID_BLOCK]);

		erased += counts && bytes[i] != 0xff;
		zeros += counts && bytes[i] != 0x00;
	}
	return min_size(erased, zeros) <= 2;
}

/* A valid CTA or DisplayID block shows that a chip is a monitor's, even without a base block. */
static bool is_sound_extension(const uint8_t *block)
{
	const uint8_t version = block[1];

	if (block[0] == EDID_TAG_CTA)
		return version >= 1 && version <= 3 && edid_block_sums(block);
	return block[0] == EDID_TAG_DISPLAYID && version >= 0x10 && version <= 0x2f &&
	       edid_block_sums(block);
}

bool contents_has_remains(const uint8_t *bytes, size_t size)
{
	return contents_likeness(bytes) >= CONTENTS_LIKE_EDID ||
	       (size > EDID_BLOCK && is_sound_extension(bytes + EDID_BLOCK));
}

enum contents contents_classify(const uint8_t *bytes, size_t size)
{
	if (edid_is_blank(bytes, size))
		return CONTENTS_BLANK;
	if (is_spd(bytes))
		return CONTENTS_SPD;
	if (contents_has_remains(bytes, size) || is_barely_begun(bytes, size))
		return CONTENTS_EDID;
	return CONTENTS_FOREIGN;
}

const char *contents_name(enum contents contents)
{
	static const char *const names[] = { "blank", "edid", "spd", "foreign" };

	return names[contents];
}
