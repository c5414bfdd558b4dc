#include "support/samples.h"

#include "base/text.h"
#include "sim/demo.h"

#include <string.h>

void sample_noise(struct edid *image, size_t size, uint64_t seed)
{
	image->size = size;
	for (size_t i = 0; i < size; i++)
		image->bytes[i] = (uint8_t)random_next(&seed);
}

void sample_edid(struct edid *edid, size_t blocks, uint32_t serial)
{
	uint8_t *b = edid->bytes;

	sample_noise(edid, blocks * EDID_BLOCK, serial);
	memcpy(b, sim_demo_edid, min_size(edid->size, sizeof(sim_demo_edid)));
	for (int i = 0; i < 4; i++)
		b[EDID_SERIAL + i] = (uint8_t)(serial >> 8 * i);
	b[EDID_EXTENSIONS] = (uint8_t)(blocks - 1);
	for (size_t n = 2; n < blocks; n++)
		b[n * EDID_BLOCK] = 0xff;
	for (size_t n = 0; n < blocks; n++)
		edid_block_seal(b + n * EDID_BLOCK);
}

void sample_overridden(struct edid *edid, size_t blocks)
{
	const uint8_t cta[] = { EDID_TAG_CTA, 3, 7, 0, 0xe2, 0x78, (uint8_t)(blocks - 1) };

	sample_edid(edid, blocks, 1);
	edid->bytes[EDID_EXTENSIONS] = 1;
	memset(edid->bytes + EDID_BLOCK, 0, EDID_BLOCK);
	memcpy(edid->bytes + EDID_BLOCK, cta, sizeof(cta));
	edid_block_seal(edid->bytes);
	edid_block_seal(edid->bytes + EDID_BLOCK);
}

void sample_spd(struct edid *image, unsigned int ddr)
{
	static const uint8_t starts[][3] = { { 0x80, 0x08, 0x08 },
					     { 0x92, 0x10, 0x0b },
					     { 0x23, 0x11, 0x0c },
					     { 0x51, 0x18, 0x00 } };
	uint8_t *b = image->bytes;
	uint32_t crc = 0;

	sample_noise(image, 256, ddr);
	memcpy(b, starts[ddr - 2], 3);
	b[63] = (uint8_t)-edid_checksum(b, 63);
	for (size_t bit = 0; bit < (size_t)8 * (ddr == 3 ? 117 : 126); bit++)
		crc = crc << 1 ^ ((crc >> 15 ^ b[bit / 8] >> (7 - bit % 8)) & 1 ? 0x1021 : 0);
	b[126] = (uint8_t)crc;
	b[127] = (uint8_t)(crc >> 8);
}

void sample_from_hex(struct edid *image, const char *hex)
{
	image->size = text_from_hex(hex, image->bytes, sizeof(image->bytes));
}
