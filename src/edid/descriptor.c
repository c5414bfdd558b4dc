#include "edid/descriptor.h"

#include <string.h>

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

static void inspect_timing(const struct inspector *to, const uint8_t *d, size_t at)
{
	const uint32_t width = d[2] | (d[4] & 0xf0U) << 4, h_blank = d[3] | (d[4] & 15U) << 8;
	const uint32_t lines = d[5] | (d[7] & 0xf0U) << 4, v_blank = d[6] | (d[7] & 15U) << 8;
	const uint32_t h_pulse = (d[8] | (d[11] & 0xc0U) << 2) + (d[9] | (d[11] & 0x30U) << 4);
	const uint32_t v_pulse =
		(d[10] >> 4 | (d[11] & 12U) << 2) + ((d[10] & 15U) | (d[11] & 3U) << 4);

	if ((d[0] | d[1] << 8) < 1000)
		finding_warn(to, "timing", at, "a detailed timing has a pixel clock below 10 MHz");
	else if (!width || !lines)
		finding_warn(to, "timing", at + (width ? 5 : 2),
			     "a detailed timing has no picture");
	else if (h_pulse > h_blank || v_pulse > v_blank)
		finding_warn(to, "timing", at + (h_pulse > h_blank ? 3 : 6),
			     "a detailed timing's sync pulse ends after its blanking");
}

/* From @from on, a descriptor has nothing but @fill. */
static void inspect_padding(const struct inspector *to, const uint8_t *d, size_t at, size_t from,
			    uint8_t fill)
{
	while (from < DESCRIPTOR_SIZE && d[from] == fill)
		from++;
	if (from < DESCRIPTOR_SIZE)
		finding_warn(to, "descriptor-padding", at + from,
			     "descriptor 0x%02x is padded with 0x%02x, not 0x%02x", d[3], d[from],
			     fill);
}

static void inspect_range(const struct inspector *to, const uint8_t *d, size_t at)
{
	/* The offsets in byte 4 may lift a maximum above its minimum. */
	if ((d[5] > d[6] && (d[4] & 3) != 2) || (d[7] > d[8] && (d[4] & 12) != 8))
		finding_warn(to, "range", at + (d[5] > d[6] ? 5 : 7),
			     "the range limits have a minimum above its maximum");
	else if (d[10] > 4 || d[10] == 3)
		finding_warn(to, "range", at + 10, "the range limits have the unknown class 0x%02x",
			     d[10]);
	else if (d[10] <= 1 && d[11] == '\n')
		inspect_padding(to, d, at, 12, ' ');
	else if (d[10] <= 1)
		inspect_padding(to, d, at, 11, '\n');
}

void descriptor_inspect(const struct inspector *to, const uint8_t *bytes, size_t at)
{
	const uint8_t *d = bytes + at,
		      *end = memchr(d + DESCRIPTOR_TEXT, '\n', DESCRIPTOR_TEXT_MAX);
	const unsigned int tag = descriptor_tag(d);

	if (tag == DESCRIPTOR_TIMING)
		inspect_timing(to, d, at);
	else if (d[2] || (d[4] && tag != DESCRIPTOR_RANGE && tag >= DESCRIPTOR_DUMMY))
		finding_warn(to, "descriptor", at + (d[2] ? 2 : 4),
			     "descriptor 0x%02x has 0x%02x in a byte that is fixed at 0", tag,
			     d[2] ? d[2] : d[4]);
	else if (tag == DESCRIPTOR_RANGE)
		inspect_range(to, d, at);
	else if (tag == DESCRIPTOR_DUMMY)
		inspect_padding(to, d, at, DESCRIPTOR_TEXT, 0);
	else if (tag >= DESCRIPTOR_NAME && end)
		inspect_padding(to, d, at, (size_t)(end - d) + 1, ' ');
}
