#include "edid/blocks/inspect.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/descriptor.h"
#include "edid/blocks/displayid.h"

#include <stdio.h>
#include <string.h>

static const char *remark_on(const uint8_t *block, bool kept)
{
	if (kept)
		return " (Linux keeps such a CTA block)";
	return edid_is_blank(block, EDID_BLOCK) ? " (the block is blank)" : "";
}

static void inspect_checksum(const struct inspector *to, const uint8_t *block, size_t at)
{
	const bool kept = at && block[0] == EDID_TAG_CTA;

	if (!edid_block_sums(block))
		finding_report(to, KIND_CHECKSUM, at + EDID_CHECKSUM,
			       kept ? FINDING_TOLERATED : FINDING_FATAL,
			       "block %zu has a bad checksum: 0x%02x, should be 0x%02x%s",
			       at / EDID_BLOCK, block[EDID_CHECKSUM],
			       edid_checksum(block, EDID_CHECKSUM), remark_on(block, kept));
}

static void inspect_base(const struct inspector *to, const uint8_t *base)
{
	const uint8_t week = base[EDID_WEEK];
	size_t right = 0;

	for (size_t i = 0; i < sizeof(edid_header); i++)
		right += base[i] == edid_header[i];

	/*
	 * Linux corrects a header with six right bytes or more, and checks the checksum after that.
	 */
	const bool mended = right >= 6 && edid_checksum(base + 8, EDID_BLOCK - 8) == 0xfa;

	if (right < sizeof(edid_header) && mended)
		finding_report(to, KIND_HEADER, 0, FINDING_TOLERATED,
			       "the header is not 00 ff ff ff ff ff ff 00 (Linux corrects that)");
	else if (right < sizeof(edid_header))
		finding_report(to, KIND_HEADER, 0, FINDING_FATAL,
			       "the header is not 00 ff ff ff ff ff ff 00");
	if (week > 54 && week != 0xff)
		finding_warn(to, KIND_WEEK, EDID_WEEK, "there is no week %u", week);
	else if (week > 53 && base[EDID_REVISION] < 4)
		finding_warn(to, KIND_WEEK, EDID_WEEK,
			     "week %u belongs to EDID 1.4, and this is 1.%u", week,
			     base[EDID_REVISION]);
	if (base[EDID_VERSION] != 1)
		finding_report(to, KIND_VERSION, EDID_VERSION, FINDING_FATAL,
			       "the version is %u, not 1, so Linux discards it",
			       base[EDID_VERSION]);
	for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += DESCRIPTOR_SIZE)
		descriptor_inspect(to, base, at);
	if (mended && right < sizeof(edid_header) && !edid_block_sums(base))
		finding_report(to, KIND_CHECKSUM, EDID_CHECKSUM, FINDING_TOLERATED,
			       "block 0 has a bad checksum, which is right once the header is");
	else
		inspect_checksum(to, base, 0);
}

/* Entry n has the tag of the n-th block after the map, or 0 where there is none. */
static void inspect_map(const struct inspector *to, const struct edid *edid, size_t start)
{
	const size_t declared = edid_declared_size(edid->bytes, edid->size);

	for (size_t n = 1; n < EDID_CHECKSUM; n++) {
		const size_t at = start + n * EDID_BLOCK;
		const uint8_t entry = edid->bytes[start + n];

		if (at < declared && at >= edid->size)
			continue;
		if (entry == (at < declared ? edid->bytes[at] : 0))
			continue;
		finding_warn(to, KIND_BLOCK_MAP, start + n,
			     "the block map has the tag 0x%02x for block %zu, %s", entry,
			     at / EDID_BLOCK,
			     at < declared ? "which has another" : "which is not counted");
		return;
	}
}

static void inspect_extension(const struct inspector *to, const struct edid *edid, size_t at)
{
	const uint8_t *block = edid->bytes + at;
	const size_t n = at / EDID_BLOCK;

	if (edid_is_repeat(edid->bytes, (size_t)(block - edid->bytes), EDID_BLOCK)) {
		finding_report(to, KIND_REPEAT, at, FINDING_FATAL,
			       "block %zu is a repeat of block 0 (%s)", n,
			       n == 1 ? "a 128-byte chip wraps around" :
					"the segment pointer is lost or the chip wraps around");
		return;
	}
	inspect_checksum(to, block, at);
	if (block[0] == EDID_TAG_CTA)
		cta_inspect(to, edid->bytes, at);
	else if (block[0] == EDID_TAG_DISPLAYID)
		displayid_inspect(to, block, at);
	else if (block[0] == EDID_TAG_BLOCK_MAP)
		inspect_map(to, edid, at);
	else if (!edid_tag_name(block[0]))
		finding_warn(to, KIND_TAG, at, "block %zu has the unknown tag 0x%02x", n, block[0]);
}

void edid_inspect(const struct edid *edid, const struct inspector *to)
{
	const uint8_t *base = edid->bytes;
	const size_t declared = edid_declared_size(base, edid->size);

	if (edid_is_blank(base, EDID_BLOCK)) {
		finding_report(to, KIND_BLANK, 0, FINDING_FATAL, "block 0 is blank (all 0x%02x)",
			       base[0]);
		return;
	}
	inspect_base(to, base);
	for (size_t at = EDID_BLOCK; at < min_size(declared, edid->size); at += EDID_BLOCK)
		inspect_extension(to, edid, at);
	if (edid_unknown_size(edid))
		finding_report(
			to, KIND_OUT_OF_REACH, edid->size, FINDING_FATAL,
			"the last %zu of its %zu bytes are out of reach from here, and so unknown",
			edid_unknown_size(edid), declared);
	else if (declared > edid->size)
		finding_report(to, KIND_TRUNCATED, edid_count_offset(base, edid->size),
			       FINDING_FATAL, "truncated: %zu blocks are declared, but %zu missing",
			       declared / EDID_BLOCK, (declared - edid->size) / EDID_BLOCK);
}

static void keep_first_fault(void *context, const struct finding *finding)
{
	struct finding *first = context;

	if (!first->severity)
		*first = *finding;
}

static struct finding first_fault(const struct edid *edid)
{
	struct finding first = { 0 };

	edid_inspect(edid, &(struct inspector){ keep_first_fault, &first });
	return first;
}

enum status edid_validate(const struct edid *edid, struct error *err)
{
	const struct finding first = first_fault(edid);

	if (!first.severity)
		return STATUS_OK;
	return error_set(err, STATUS_INVALID, "%s: %s",
			 first.offset < edid->size ? "not a valid EDID" : "not the whole EDID",
			 first.text);
}

bool edid_is_damaged(const struct edid *edid)
{
	const struct finding first = first_fault(edid);

	return first.severity && first.offset < edid->size;
}

struct signs {
	struct finding first;
	size_t count, last_offset;
	bool misfit; /* a length that runs past its end */
};

static void count_sign(void *context, const struct finding *finding)
{
	struct signs *signs = context;

	if (finding->kind == KIND_DISPLAYID_CHECKSUM)
		return;
	if (!signs->count++)
		signs->first = *finding;
	signs->last_offset = finding->offset;
	signs->misfit |= finding->kind == KIND_CTA_LENGTH || finding->kind == KIND_CTA_OFFSET ||
			 finding->kind == KIND_DISPLAYID_LENGTH;
}

static bool starts_like_text_descriptor(const uint8_t *d)
{
	if (memcmp(d, "\0\0\0", 3) != 0)
		return false;
	if (d[3] < DESCRIPTOR_NAME || d[4])
		return false;
	return d[DESCRIPTOR_TEXT] >= ' ' && d[DESCRIPTOR_TEXT] <= '~';
}

/* Where a display descriptor's five fixed bytes stand outside the four slots, or 0. */
static size_t find_misplaced(const uint8_t *base)
{
	for (size_t at = EDID_STANDARD; at + DESCRIPTOR_SIZE / 2 < EDID_BLOCK; at++)
		if (at % DESCRIPTOR_SIZE && starts_like_text_descriptor(base + at))
			return at;
	return 0;
}

bool edid_is_garbled(const uint8_t *bytes, size_t start, struct finding *why)
{
	const uint8_t *block = bytes + start;
	struct signs signs = { 0 };
	const struct inspector to = { count_sign, &signs };

	if (start && block[0] == EDID_TAG_CTA)
		cta_inspect(&to, bytes, start);
	else if (start && block[0] == EDID_TAG_DISPLAYID)
		displayid_inspect(&to, block, start);
	for (size_t at = EDID_DESCRIPTORS; !start && at < EDID_EXTENSIONS; at += DESCRIPTOR_SIZE)
		descriptor_inspect(&to, block, at);
	*why = signs.first;
	if (!start && find_misplaced(block)) {
		signs = (struct signs){ 0 };
		finding_warn(&to, KIND_SHIFTED, find_misplaced(block),
			     "a descriptor is at the wrong offset");
		*why = signs.first;
		return true;
	}
	if (signs.misfit || signs.count > 1)
		return true;
	/* A byte lost in the last descriptor moves the checksum into the count. */
	return !start && signs.last_offset >= EDID_EXTENSIONS - DESCRIPTOR_SIZE &&
	       block[EDID_EXTENSIONS] > EDID_PLAUSIBLE_EXTENSIONS;
}
