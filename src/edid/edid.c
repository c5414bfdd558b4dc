#include "edid/edid.h"

#include "edid/displayid.h"

#include <stdarg.h>
#include <stdio.h>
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

size_t edid_period(const uint8_t *bytes, size_t size, size_t least)
{
	for (size_t period = EDID_BLOCK; period < size; period *= 2)
		if (period >= least && edid_repeats_every(bytes, size, period))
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

size_t edid_count_offset(const uint8_t *bytes, size_t size)
{
	if (size < 2 * EDID_BLOCK || !bytes[EDID_EXTENSIONS])
		return EDID_EXTENSIONS;

	const uint8_t *cta = bytes + EDID_BLOCK;
	const bool override = cta[0] == EDID_TAG_CTA && cta[1] >= 3 && cta[2] >= 7 &&
			      cta[4] >> 5 == 7 && (cta[4] & 31) >= 2 && cta[5] == 0x78 && cta[6];

	return override ? EDID_COUNT_OVERRIDE : EDID_EXTENSIONS;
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

const char *edid_tag_name(uint8_t tag)
{
	switch (tag) {
	case EDID_TAG_CTA:
		return "CTA-861";
	case 0x10:
		return "video timing";
	case 0x40:
		return "display information";
	case 0x50:
		return "localized strings";
	case 0x60:
		return "digital packet video link";
	case EDID_TAG_DISPLAYID:
		return "DisplayID";
	case 0xf0:
		return "block map";
	case 0xff:
		return "maker-specific";
	default:
		return NULL;
	}
}

struct inspector {
	void (*found)(void *context, const struct edid_finding *finding);
	void *context;
};

static PRINTF(5, 6) void report(const struct inspector *to, const char *kind, size_t offset,
				bool fatal, const char *format, ...)
{
	struct edid_finding finding = { .kind = kind, .offset = offset, .fatal = fatal };
	va_list args;

	va_start(args, format);
	vsnprintf(finding.text, sizeof(finding.text), format, args);
	va_end(args);
	to->found(to->context, &finding);
}

static void inspect_checksum(const struct inspector *to, const uint8_t *block, size_t at)
{
	if (!edid_block_sums(block))
		report(to, "checksum", at + EDID_CHECKSUM, true,
		       "block %zu has a bad checksum: 0x%02x, should be 0x%02x%s", at / EDID_BLOCK,
		       block[EDID_CHECKSUM], edid_checksum(block, EDID_CHECKSUM),
		       edid_is_blank(block, EDID_BLOCK) ? " (the block is blank)" : "");
}

static void inspect_extension(const struct inspector *to, const struct edid *edid, size_t at)
{
	const uint8_t *block = edid->bytes + at;
	const size_t n = at / EDID_BLOCK;

	if (!memcmp(block, edid->bytes, EDID_BLOCK)) {
		report(to, "repeat", at, true, "block %zu is a repeat of block 0 (%s)", n,
		       n == 1 ? "a 128-byte chip wraps around" :
				"the segment pointer is lost or the chip wraps around");
		return;
	}
	inspect_checksum(to, block, at);
	if (!edid_tag_name(block[0]))
		report(to, "tag", at, false, "block %zu has the unknown tag 0x%02x", n, block[0]);
	if (!displayid_sums(block))
		report(to, "displayid-checksum", at + displayid_end(block), false,
		       "block %zu has a bad inner DisplayID checksum", n);
}

void edid_inspect(const struct edid *edid,
		  void (*found)(void *context, const struct edid_finding *finding), void *context)
{
	const struct inspector to = { found, context };
	const uint8_t *base = edid->bytes;
	const size_t declared = edid_declared_size(base, edid->size);

	if (edid_is_blank(base, EDID_BLOCK)) {
		report(&to, "blank", 0, true, "block 0 is blank (all 0x%02x)", base[0]);
		return;
	}
	if (!edid_has_header(base))
		report(&to, "header", 0, true, "the header is not 00 ff ff ff ff ff ff 00");
	if (base[EDID_VERSION] != 1)
		report(&to, "version", EDID_VERSION, false, "the version is %u, not 1",
		       base[EDID_VERSION]);
	inspect_checksum(&to, base, 0);
	for (size_t at = EDID_BLOCK; at < min_size(declared, edid->size); at += EDID_BLOCK)
		inspect_extension(&to, edid, at);
	if (edid_unknown_size(edid))
		report(&to, "out-of-reach", edid->size, true,
		       "the last %zu of its %zu bytes are out of reach from here, and so unknown",
		       edid_unknown_size(edid), declared);
	else if (declared > edid->size)
		report(&to, "truncated", edid_count_offset(base, edid->size), true,
		       "truncated: %zu blocks are declared, but %zu missing", declared / EDID_BLOCK,
		       (declared - edid->size) / EDID_BLOCK);
}

static void keep_first_fatal(void *context, const struct edid_finding *finding)
{
	struct edid_finding *first = context;

	if (!first->fatal)
		*first = *finding;
}

enum status edid_validate(const struct edid *edid, struct error *err)
{
	struct edid_finding first = { 0 };

	edid_inspect(edid, keep_first_fatal, &first);
	if (!first.fatal)
		return STATUS_OK;
	return error_set(err, STATUS_INVALID, "%s: %s",
			 first.offset < edid->size ? "not a valid EDID" : "not the whole EDID",
			 first.text);
}

bool edid_is_damaged(const struct edid *edid)
{
	struct edid_finding first = { 0 };

	edid_inspect(edid, keep_first_fatal, &first);
	return first.fatal && first.offset < edid->size;
}
