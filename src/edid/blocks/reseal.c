#include "edid/blocks/reseal.h"

#include "edid/blocks/contents.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/inspect.h"

#include <string.h>

/*
 * Whether the block at @at is a real extension. A declared block is, unless it repeats block 0, or
 * is blank in an EDID that is not @valid. An undeclared one needs a known tag and a valid checksum,
 * and must be no repeat.
 */
static bool is_extension(const struct edid *edid, size_t at, bool valid)
{
	const uint8_t *block = edid->bytes + at;

	if (edid_is_blank(block, EDID_BLOCK))
		return valid && at < edid->size;
	if (at < edid->size)
		return !edid_is_repeat(edid->bytes, at, EDID_BLOCK);
	return edid_tag_name(block[0]) && edid_block_sums(block) &&
	       !edid_is_repeat(edid->bytes, at, at);
}

void reseal_block_maps(struct edid *edid)
{
	for (size_t map = EDID_BLOCK; map < edid->size; map += EDID_CHECKSUM * EDID_BLOCK)
		for (size_t n = 1; edid->bytes[map] == EDID_TAG_BLOCK_MAP && n < EDID_CHECKSUM; n++)
			edid->bytes[map + n] = map + n * EDID_BLOCK < edid->size ?
						       edid->bytes[map + n * EDID_BLOCK] :
						       0;
}

/*
 * The EDID declares more than the @size bytes that are there. Tells whether the count is wrong,
 * rather than the dump incomplete.
 */
static bool count_is_wrong(const struct edid *edid, size_t size, bool whole)
{
	const size_t at = edid_count_offset(edid->bytes, size);
	const uint8_t *block = edid->bytes + at / EDID_BLOCK * EDID_BLOCK;

	if (edid_block_sums(block))
		return whole && !edid->out_of_reach;
	return (uint8_t)(edid->bytes[at] + edid_checksum(block, EDID_BLOCK)) ==
		       size / EDID_BLOCK - 1 ||
	       edid->bytes[at] > EDID_PLAUSIBLE_EXTENSIONS;
}

static enum status check_structure(const uint8_t *bytes, size_t size, struct error *err)
{
	for (size_t at = 0; at < size; at += EDID_BLOCK) {
		struct finding why;

		if (!edid_is_garbled(bytes, at, &why) ||
		    (edid_block_sums(bytes + at) && why.kind != KIND_SHIFTED))
			continue;
		error_set(err, STATUS_INVALID,
			  "block %zu is shifted or garbled, so it is not sealed: at 0x%02zx, %s",
			  at / EDID_BLOCK, why.offset, why.text);
		return error_hint(
			err, "'ddctool repair' can repair that, from other monitors of the model");
	}
	return STATUS_OK;
}

/*
 * Whether the byte that a dump lacks is its last checksum. If an earlier byte had been lost, the
 * checksum would have moved to where the extension count, or padding, belongs.
 */
static bool lacks_only_checksum(const struct edid *edid)
{
	const size_t last = edid->size - EDID_BLOCK;
	const uint8_t *block = edid->bytes + last;
	struct finding why;

	if (!edid_has_header(edid->bytes) || edid_is_garbled(edid->bytes, last, &why))
		return false;
	for (size_t at = 0; at < last; at += EDID_BLOCK)
		if (!edid_block_sums(edid->bytes + at))
			return false;
	if (!last)
		return block[EDID_VERSION] == 1 && block[EDID_EXTENSIONS] <= 1;
	return edid_tag_name(block[0]) && !block[EDID_CHECKSUM - 1];
}

enum status reseal_add_checksum(struct edid *edid, struct error *err)
{
	if (lacks_only_checksum(edid)) {
		edid_block_seal(edid->bytes + edid->size - EDID_BLOCK);
		return STATUS_OK;
	}
	error_set(err, STATUS_INVALID,
		  "there are %zu bytes, and the one that is missing may not be the checksum",
		  edid->size - 1);
	return error_hint(err, "'ddctool repair' can bring a lost byte back");
}

enum status reseal_edid(struct edid *edid, size_t spare, bool whole, struct error *err)
{
	uint8_t *bytes = edid->bytes;
	const bool valid = !edid_validate(edid, err);
	size_t size = EDID_BLOCK;

	if (!valid && contents_classify(bytes, edid->size + spare) != CONTENTS_EDID)
		return error_set(err, STATUS_INVALID, "there is no EDID here to repair");
	while (size < edid->size + spare && is_extension(edid, size, valid))
		size += EDID_BLOCK;
	memcpy(bytes, edid_header, sizeof(edid_header));
	bytes[EDID_VERSION] = 1;
	if (check_structure(bytes, size, err))
		return err->status;

	/*
	 * If padding or a repeat stands where a declared block should be, that block does not
	 * exist. If the dump just ends there, it may.
	 */
	const bool lacks_blocks = size == edid->size && edid_declared_size(bytes, size) > size &&
				  !count_is_wrong(edid, size, whole);

	edid->size = size;
	if (!lacks_blocks && edid_declared_size(bytes, size) != size) {
		/* With an HF-EEODB, byte 126 is 1 and the count stands in block 1. */
		bytes[EDID_EXTENSIONS] = 1;
		bytes[edid_count_offset(bytes, size)] = (uint8_t)(size / EDID_BLOCK - 1);
	}
	if (!lacks_blocks)
		reseal_block_maps(edid);
	for (size_t at = 0; at < size; at += EDID_BLOCK) {
		displayid_seal(bytes + at);
		edid_block_seal(bytes + at);
	}
	return STATUS_OK;
}
