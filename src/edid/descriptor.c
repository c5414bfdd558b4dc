#include "edid/descriptor.h"

unsigned int descriptor_tag(const uint8_t *descriptor)
{
	return descriptor[0] || descriptor[1] ? DESCRIPTOR_TIMING : descriptor[3];
}

/* Where the descriptors of the block at @start begin in it, or 0 if it has none. */
static size_t first_in_block(const struct edid *edid, size_t start)
{
	const uint8_t *block = edid->bytes + start;

	if (!start)
		return EDID_DESCRIPTORS;
	return block[0] == EDID_TAG_CTA && block[2] >= 4 ? block[2] : 0;
}

size_t descriptor_next(const struct edid *edid, size_t after)
{
	for (size_t start = after - after % EDID_BLOCK; start < edid->size; start += EDID_BLOCK) {
		for (size_t at = first_in_block(edid, start);
		     at && at + DESCRIPTOR_SIZE <= EDID_CHECKSUM; at += DESCRIPTOR_SIZE) {
			/* Zeros pad the rest of a CTA block. */
			if (start && edid_is_blank(edid->bytes + start + at, DESCRIPTOR_SIZE))
				break;
			if (start + at > after)
				return start + at;
		}
	}
	return 0;
}

size_t descriptor_find(const struct edid *edid, size_t after, unsigned int tag)
{
	do
		after = descriptor_next(edid, after);
	while (after && descriptor_tag(edid->bytes + after) != tag);
	return after;
}
