#include "edid/displayid.h"

#include <string.h>

#define FIRST 5
#define LAST_END (EDID_CHECKSUM - 1)

size_t displayid_end(const uint8_t *block)
{
	const size_t end = FIRST + (size_t)block[2];

	return block[0] == EDID_TAG_DISPLAYID && end <= LAST_END ? end : 0;
}

static size_t after_data(const uint8_t *block, size_t at)
{
	return at + DISPLAYID_HEAD + block[at + 2];
}

size_t displayid_next(const uint8_t *block, size_t after)
{
	const size_t at = after ? after_data(block, after) : FIRST, end = displayid_end(block);

	/* Zeros pad the section. */
	if (at + DISPLAYID_HEAD > end || after_data(block, at) > end ||
	    (!block[at] && !block[at + 2]))
		return 0;
	return at;
}

const uint8_t *displayid_find_text(const uint8_t *bytes, size_t size, bool serial, size_t *length)
{
	const size_t skip = serial ? 0 : DISPLAYID_NAME;

	for (const uint8_t *block = bytes + EDID_BLOCK; block < bytes + size; block += EDID_BLOCK) {
		for (size_t at = 0; (at = displayid_next(block, at));) {
			const uint8_t *text = block + at + DISPLAYID_HEAD;

			if (serial ? block[at] != DISPLAYID_SERIAL :
				     !displayid_is_product(block[at]) || block[at + 2] < skip ||
					     !text[skip - 1])
				continue;
			*length = block[at + 2] - skip;
			return text + skip;
		}
	}
	return NULL;
}

bool displayid_sums(const uint8_t *block)
{
	return !edid_checksum(block + 1, displayid_end(block));
}

void displayid_inspect(const struct inspector *to, const uint8_t *block, size_t start)
{
	const size_t end = displayid_end(block);
	size_t used = FIRST;

	if (!end) {
		finding_warn(to, "displayid-length", start + 2,
			     "a DisplayID section has %u bytes; 121 fit", block[2]);
		return;
	}
	for (size_t at = 0; (at = displayid_next(block, at));)
		used = after_data(block, at);
	if (used + DISPLAYID_HEAD <= end && after_data(block, used) > end)
		finding_warn(to, "displayid-length", start + used + 2,
			     "a DisplayID data block of %u bytes overruns its section",
			     block[used + 2]);
	if (!displayid_sums(block))
		finding_warn(to, "displayid-checksum", start + end,
			     "block %zu has a bad inner DisplayID checksum", start / EDID_BLOCK);
}

void displayid_seal(uint8_t *block)
{
	const size_t end = displayid_end(block);

	if (end)
		block[end] = edid_checksum(block + 1, end - 1);
}

bool displayid_set_text(uint8_t *block, size_t at, size_t from, const char *text, size_t length)
{
	const size_t start = at + DISPLAYID_HEAD + from, old_end = after_data(block, at);
	size_t used = old_end;

	for (size_t data = at; (data = displayid_next(block, data));)
		used = after_data(block, data);

	const size_t new_used = used - old_end + start + length;

	if (new_used > LAST_END)
		return false;
	memmove(block + start + length, block + old_end, used - old_end);
	memcpy(block + start, text, length);
	if (new_used < used)
		memset(block + new_used, 0, used - new_used);
	block[at + 2] = (uint8_t)(from + length);
	block[2] = (uint8_t)max_size(block[2], new_used - FIRST);
	return true;
}
