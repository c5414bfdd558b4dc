#include "edid/repair.h"

#include "edid/contents.h"
#include "edid/displayid.h"

#include <string.h>

static bool is_repeat(const struct edid *edid, size_t at, size_t among)
{
	for (size_t earlier = 0; earlier < among; earlier += EDID_BLOCK)
		if (!memcmp(edid->bytes + at, edid->bytes + earlier, EDID_BLOCK))
			return true;
	return false;
}

/* A declared block counts unless it is padding or a repeat; a further one only if it is sound. */
static bool is_extension(const struct edid *edid, size_t at, bool valid)
{
	const uint8_t *block = edid->bytes + at;

	if (edid_is_blank(block, EDID_BLOCK))
		return valid && at < edid->size;
	if (at < edid->size)
		return !is_repeat(edid, at, EDID_BLOCK);
	return edid_tag_name(block[0]) && edid_block_sums(block) && !is_repeat(edid, at, at);
}

enum status repair_edid(struct edid *edid, size_t spare, struct error *err)
{
	uint8_t *bytes = edid->bytes;
	const bool valid = !edid_validate(edid, err);
	size_t size = EDID_BLOCK;

	if (!valid && contents_classify(bytes, edid->size + spare) != CONTENTS_EDID)
		return error_set(err, STATUS_INVALID, "there is no EDID here to repair");
	/* Blocks out of reach stay counted, unless the count is the very byte that is damaged. */
	if (edid->out_of_reach && !edid_block_sums(bytes) &&
	    (uint8_t)(bytes[EDID_EXTENSIONS] + edid_checksum(bytes, EDID_BLOCK)) <
		    edid->size / EDID_BLOCK)
		edid->out_of_reach = false;
	if (edid_unknown_size(edid))
		size = edid->size;
	while (size < edid->size + spare && is_extension(edid, size, valid))
		size += EDID_BLOCK;
	edid->size = size;
	memcpy(bytes, edid_header, sizeof(edid_header));
	if (edid_declared_size(bytes, size) != size + edid_unknown_size(edid)) {
		/* With an HF-EEODB, byte 126 is 1 and the count stands in block 1. */
		bytes[EDID_EXTENSIONS] = 1;
		bytes[edid_count_offset(bytes, size)] = (uint8_t)(size / EDID_BLOCK - 1);
	}
	for (size_t at = 0; at < size; at += EDID_BLOCK) {
		displayid_seal(bytes + at);
		edid_block_seal(bytes + at);
	}
	return STATUS_OK;
}
