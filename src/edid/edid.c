#include "edid/edid.h"

#include <string.h>

const uint8_t edid_header[8] = { 0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00 };

void edid_set(struct edid *edid, const uint8_t *bytes, size_t size)
{
	memmove(edid->bytes, bytes, size);
	edid->size = size;
	edid->out_of_reach = false;
}

void edid_copy(struct edid *to, const struct edid *from)
{
	edid_set(to, from->bytes, from->size);
	to->out_of_reach = from->out_of_reach;
}

bool edid_has_header(const uint8_t *block)
{
	return !memcmp(block, edid_header, sizeof(edid_header));
}

uint32_t edid_number(const uint8_t *at, size_t size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | at[size];
	return value;
}

void edid_put_number(uint8_t *at, size_t size, uint32_t value)
{
	for (size_t i = 0; i < size; i++)
		at[i] = (uint8_t)(value >> 8 * i);
}

uint8_t edid_checksum(const uint8_t *bytes, size_t size)
{
	uint8_t sum = 0;

	for (size_t i = 0; i < size; i++)
		sum = (uint8_t)(sum - bytes[i]);
	return sum;
}

bool edid_block_sums(const uint8_t *block)
{
	return !edid_checksum(block, EDID_BLOCK);
}

void edid_block_seal(uint8_t *block)
{
	block[EDID_CHECKSUM] = edid_checksum(block, EDID_CHECKSUM);
}

bool edid_repeats_every(const uint8_t *bytes, size_t size, size_t period)
{
	return size > period && !memcmp(bytes, bytes + period, size - period);
}

size_t edid_period(const uint8_t *bytes, size_t size, size_t min)
{
	for (size_t period = EDID_BLOCK; period < size; period *= 2)
		if (period >= min && edid_repeats_every(bytes, size, period))
			return period;
	return size;
}

bool edid_is_uniform(const uint8_t *bytes, size_t size)
{
	return !memcmp(bytes, bytes + 1, size - 1);
}

bool edid_is_blank(const uint8_t *bytes, size_t size)
{
	return (bytes[0] == 0xff || bytes[0] == 0x00) && edid_is_uniform(bytes, size);
}

bool edid_counts_blocks(const uint8_t *cta)
{
	const uint8_t *first = cta + 4;

	if (cta[0] != EDID_TAG_CTA || cta[1] < 3)
		return false;
	/* The descriptors must start after the HF-EEODB, which takes bytes 4 to 6. */
	if (cta[2] < 7)
		return false;

	const bool has_extended_tag = first[0] >> 5 == 7;
	const bool is_eeodb = has_extended_tag && (first[0] & 31) >= 2 && first[1] == 0x78;

	return is_eeodb && first[2] != 0;
}

bool edid_is_repeat(const uint8_t *bytes, size_t at, size_t among)
{
	for (size_t earlier = 0; earlier + EDID_BLOCK <= among; earlier += EDID_BLOCK)
		if (!memcmp(bytes + at, bytes + earlier, EDID_BLOCK))
			return true;
	return false;
}

size_t edid_count_offset(const uint8_t *bytes, size_t size)
{
	if (size < 2 * EDID_BLOCK || !bytes[EDID_EXTENSIONS])
		return EDID_EXTENSIONS;
	return edid_counts_blocks(bytes + EDID_BLOCK) ? EDID_COUNT_OVERRIDE : EDID_EXTENSIONS;
}

size_t edid_declared_size(const uint8_t *bytes, size_t size)
{
	return (1 + (size_t)bytes[edid_count_offset(bytes, size)]) * EDID_BLOCK;
}

size_t edid_unknown_size(const struct edid *edid)
{
	const size_t declared = edid_declared_size(edid->bytes, edid->size);

	return edid->out_of_reach && declared > edid->size ? declared - edid->size : 0;
}

size_t edid_find_block(const struct edid *edid, uint8_t tag)
{
	for (size_t at = EDID_BLOCK; at < edid->size; at += EDID_BLOCK)
		if (edid->bytes[at] == tag)
			return at;
	return 0;
}

const char *edid_tag_name(uint8_t tag)
{
	switch (tag) {
	case EDID_TAG_CTA:
		return "CTA-861";
	case EDID_TAG_VTB:
		return "video timing";
	case 0x40:
		return "display information";
	case 0x50:
		return "localized strings";
	case 0x60:
		return "digital packet video link";
	case EDID_TAG_DISPLAYID:
		return "DisplayID";
	case EDID_TAG_BLOCK_MAP:
		return "block map";
	case 0xff:
		return "maker-specific";
	default:
		return NULL;
	}
}
