#include "edid/linux/desktop.h"

#include "edid/blocks/cta.h"
#include "edid/fields/named.h"

#include <stdio.h>
#include <string.h>

/* The size includes the header. libdisplay-info skips a shorter HDR or colorimetry block. */
#define MIN_BLOCK 4

struct found {
	size_t first_cta;
	struct item hdr, colorimetry;
};

static const char *take_data_block(const struct item *item, struct found *found)
{
	if (item->tag == CTA_SPEAKERS && item->size < MIN_BLOCK)
		return "its speaker block is too short";
	if (item->tag == CTA_GAMMA && item->size != 8 && item->size != 16 && item->size != 32)
		return "its transfer characteristic block has a wrong length";
	if (item->tag == CTA_HDR_STATIC && item->size >= MIN_BLOCK && !found->hdr.at)
		found->hdr = *item;
	if (item->tag == CTA_COLORIMETRY && item->size >= MIN_BLOCK && !found->colorimetry.at)
		found->colorimetry = *item;
	return NULL;
}

/* Unlike the kernel, libdisplay-info reads data blocks whatever the extension's revision. */
static const char *take_cta(const struct edid *edid, size_t start, struct found *found)
{
	const uint8_t *block = edid->bytes + start;
	const size_t end = block[CTA_DESCRIPTORS];
	const char *refusal = NULL;

	if (end && (end < CTA_FIRST || end >= EDID_BLOCK))
		return NULL;
	if (!found->first_cta)
		found->first_cta = start;
	for (size_t at = CTA_FIRST; !refusal && at < end && at + cta_size(block + at) <= end;
	     at += cta_size(block + at))
		refusal = take_data_block(
			&(struct item){ cta_tag(block + at), start + at, cta_size(block + at), 0 },
			found);
	return refusal;
}

static const char *take_blocks(const struct edid *edid, struct found *found)
{
	/* libdisplay-info ignores an HF-EEODB, so byte 126 alone counts the extensions. */
	const size_t size = min_size(edid->size, edid_size_by_base(edid->bytes));
	const char *refusal = NULL;

	if (!edid_has_header(edid->bytes))
		return "its header is wrong";
	if (edid->bytes[EDID_VERSION] != 1)
		return "its version is not 1";
	for (size_t start = 0; start < size && !refusal; start += EDID_BLOCK) {
		if (!edid_block_sums(edid->bytes + start))
			return "a checksum is wrong";
		if (start && edid->bytes[start] == EDID_TAG_CTA)
			refusal = take_cta(edid, start, found);
	}
	return refusal;
}

static void read_serial(const struct edid *edid, struct desktop_view *view)
{
	const uint32_t number = edid_number(edid->bytes + EDID_SERIAL, 4);

	for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS && !view->serial[0];
	     at += DESCRIPTOR_SIZE) {
		if (descriptor_tag(edid->bytes + at) != DESCRIPTOR_SERIAL)
			continue;
		memcpy(view->serial, edid->bytes + at + DESCRIPTOR_TEXT, DESCRIPTOR_TEXT_MAX);
		view->serial[strcspn(view->serial, "\n")] = '\0';
	}
	if (!view->serial[0] && number)
		snprintf(view->serial, sizeof(view->serial), "0x%08X", number);
}

void desktop_view_read(const struct edid *edid, struct desktop_view *view)
{
	struct found found = { 0 };

	*view = (struct desktop_view){ .refusal = take_blocks(edid, &found) };
	if (view->refusal)
		return;
	read_serial(edid, view);
	if (found.hdr.at) {
		view->pq = named_is(edid, &found.hdr, "transfer", "pq");
		view->hlg = named_is(edid, &found.hdr, "transfer", "hlg");
		view->peak_nits = named_value(edid, &found.hdr, "max_luminance_nits");
	}
	view->bt2020_rgb =
		found.colorimetry.at && named_is(edid, &found.colorimetry, "spaces", "BT2020RGB");
	view->hdr = view->pq && view->bt2020_rgb &&
		    max_size(found.hdr.at, found.colorimetry.at) < found.first_cta + EDID_BLOCK;
}
