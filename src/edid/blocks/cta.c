#include "edid/blocks/cta.h"

#include "edid/blocks/descriptor.h"

/* Where the data blocks end, or 0 if there can be none. They exist since revision 3. */
static size_t collection_end(const uint8_t *block)
{
	const size_t end = block[CTA_DESCRIPTORS];

	return block[0] == EDID_TAG_CTA && block[CTA_REVISION] >= 3 && end <= EDID_CHECKSUM ? end :
											      0;
}

uint32_t cta_tag(const uint8_t *d)
{
	const size_t size = cta_size(d);
	const bool extended = d[0] >> 5 == 7 && size > 1, video = extended && d[1] == 1;
	uint32_t tag = extended ? ITEM_CTA_EXTENDED | d[1] : ITEM_CTA | (uint32_t)d[0] >> 5;

	if ((d[0] >> 5 == 3 || video) && size >= 4U + video)
		tag = (video ? ITEM_CTA_VIDEO_VENDOR : ITEM_CTA_VENDOR) |
		      edid_number(d + 1 + video, 3);
	return tag;
}

size_t cta_next(const uint8_t *block, size_t after)
{
	const size_t at = after ? after + cta_size(block + after) : CTA_FIRST,
		     end = collection_end(block);

	return at < end && at + cta_size(block + at) <= end ? at : 0;
}

size_t cta_overrun(const uint8_t *block)
{
	size_t used = CTA_FIRST;

	for (size_t data = 0; (data = cta_next(block, data));)
		used = data + cta_size(block + data);
	return used < collection_end(block) ? used : 0;
}

void cta_inspect(const struct inspector *to, const uint8_t *bytes, size_t start)
{
	const uint8_t *block = bytes + start;
	const size_t used = cta_overrun(block);
	size_t at = block[CTA_DESCRIPTORS];

	if ((at && at < CTA_FIRST) || at > EDID_CHECKSUM) {
		finding_warn(to, KIND_CTA_OFFSET, start + CTA_DESCRIPTORS,
			     "a CTA block's descriptors cannot start at its byte %zu", at);
		return;
	}
	if (used)
		finding_warn(
			to, KIND_CTA_LENGTH, start + used,
			"a CTA data block of %zu bytes overruns its collection, which has %zu left",
			cta_size(block + used), at - used);
	if (!at)
		return;
	for (; at + DESCRIPTOR_SIZE <= EDID_CHECKSUM && !edid_is_blank(block + at, DESCRIPTOR_SIZE);
	     at += DESCRIPTOR_SIZE)
		descriptor_inspect(to, bytes, start + at);
	while (at < EDID_CHECKSUM && !block[at])
		at++;
	if (at < EDID_CHECKSUM)
		finding_warn(to, KIND_CTA_PADDING, start + at,
			     "a CTA block's padding is 0x%02x, not 0", block[at]);
}
