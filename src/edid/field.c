#include "edid/field.h"

#include "edid/descriptor.h"
#include "edid/displayid.h"

#include <stdio.h>
#include <string.h>

static const struct {
	size_t offset;
	const char *name;
} base_fields[] = {
	{ 0x00, "header" },
	{ EDID_MAKER, "maker" },
	{ EDID_PRODUCT, "product code" },
	{ EDID_SERIAL, "serial number" },
	{ EDID_WEEK, "week" },
	{ EDID_YEAR, "year" },
	{ EDID_VERSION, "version" },
	{ EDID_INPUT, "video input" },
	{ EDID_WIDTH_CM, "screen size" },
	{ 0x17, "gamma" },
	{ 0x18, "features" },
	{ 0x19, "chromaticity" },
	{ EDID_ESTABLISHED, "established timings" },
	{ EDID_STANDARD, "standard timings" },
	{ EDID_EXTENSIONS, "extension count" },
};

static const char *descriptor_name(const uint8_t *descriptor)
{
	switch (descriptor_tag(descriptor)) {
	case DESCRIPTOR_TIMING:
		return "detailed timing";
	case DESCRIPTOR_NAME:
		return "name";
	case DESCRIPTOR_RANGE:
		return "range limits";
	case DESCRIPTOR_SERIAL:
		return "serial text";
	case DESCRIPTOR_DUMMY:
		return "free descriptor";
	default:
		return "descriptor";
	}
}

static const char *displayid_name(const uint8_t *block, size_t at)
{
	for (size_t data = 0; (data = displayid_next(block, data));) {
		if (at < data || at >= data + DISPLAYID_HEAD + block[data + 2])
			continue;
		if (displayid_is_product(block[data]))
			return "DisplayID product identification";
		if (displayid_is_tile(block[data]))
			return "DisplayID tiled topology";
		return block[data] == DISPLAYID_SERIAL ? "DisplayID serial text" : "DisplayID data";
	}
	return at == displayid_end(block) ? "DisplayID checksum" : "DisplayID data";
}

static const char *name_in_block(const struct edid *edid, size_t at)
{
	const size_t within = at % EDID_BLOCK, start = at - within;
	const uint8_t *block = edid->bytes + start;
	size_t n = COUNT_OF(base_fields) - 1;

	if (within == EDID_CHECKSUM)
		return "checksum";
	for (size_t d = start; (d = descriptor_next(edid, d)) && d <= at;)
		if (at < d + DESCRIPTOR_SIZE)
			return descriptor_name(edid->bytes + d);
	while (!start && base_fields[n].offset > at)
		n--;
	if (!start)
		return base_fields[n].name;
	if (!within)
		return "tag";
	if (at == edid_count_offset(edid->bytes, edid->size))
		return "extension count";
	if (block[0] == EDID_TAG_CTA)
		return within < 4	 ? "CTA header" :
		       within < block[2] ? "CTA data blocks" :
					   "padding";
	return block[0] == EDID_TAG_DISPLAYID ? displayid_name(block, within) : "data";
}

bool field_next_change(const struct edid *a, const struct edid *b, struct field_change *change)
{
	const size_t size = min_size(a->size, b->size);
	size_t at = change->offset + change->size;

	while (at < size && a->bytes[at] == b->bytes[at])
		at++;
	if (at >= size)
		return false;

	const char *name = name_in_block(b, at);

	change->offset = at;
	do
		at++;
	while (at % EDID_BLOCK && a->bytes[at] != b->bytes[at] &&
	       !strcmp(name_in_block(b, at), name));
	change->size = at - change->offset;
	if (change->offset < EDID_BLOCK)
		snprintf(change->name, sizeof(change->name), "%s", name);
	else
		snprintf(change->name, sizeof(change->name), "block %zu %s",
			 change->offset / EDID_BLOCK, name);
	return true;
}
