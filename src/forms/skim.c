#include "forms/skim.h"

#include "base/text.h"
#include "forms/load.h"

#include <string.h>

#define REPORT "edid-decode (hex):"
/* A larger file is read only if something in it looks like a header. */
#define ALWAYS_READ ((size_t)64 << 10)
#define HEADER_SPAN 160

/*
 * Reads the hex rows after the heading at @at. Returns their size, or 0 unless it is whole blocks.
 */
static size_t read_rows(const uint8_t *at, const uint8_t *end, uint8_t *bytes)
{
	size_t size = 0;

	for (at += strlen(REPORT); at + 2 < end && size < EDID_MAX_SIZE; at++) {
		if (*at <= ' ')
			continue;

		const int high = text_hex_digit((char)at[0]), low = text_hex_digit((char)at[1]);

		if (high < 0 || low < 0 || at[2] > ' ')
			break;
		bytes[size++] = (uint8_t)(16 * high + low);
		at += 2;
	}
	return size % EDID_BLOCK ? 0 : size;
}

/* A file that starts as a report of edid-decode has its EDIDs under that tool's headings. */
static bool skim_reports(const uint8_t *data, size_t size, skim_visitor *visit, void *context)
{
	const uint8_t *at = memmem(data, min_size(size, 4096), REPORT, strlen(REPORT)),
		      *end = data + size;
	uint8_t bytes[EDID_MAX_SIZE];

	if (!at || (at > data && !memmem(data, min_size(size, 16), "EDID (hex):", 11)))
		return false;
	for (; at; at = memmem(at + 1, (size_t)(end - at - 1), REPORT, strlen(REPORT))) {
		const size_t got = read_rows(at, end, bytes);

		if (got)
			visit(context, bytes, got);
	}
	return true;
}

/*
 * A quick test for an EDID header in any form. Its FFh bytes appear as one of these spellings, five
 * times or more within a short span; in base64, as three "//" in a row.
 */
static bool may_hold_header(const uint8_t *data, size_t size)
{
	static const char *const spellings[] = { "\xff", "ff",	"FF",	    "255",
						 "-1",	 "377", "11111111", "//" };

	if (memmem(data, min_size(size, ALWAYS_READ), "edid_yaml", 9))
		return true;

	for (size_t n = 0; n < COUNT_OF(spellings); n++) {
		const size_t length = strlen(spellings[n]), needed = spellings[n][0] == '/' ? 3 : 5;
		const uint8_t *seen[5] = { 0 }, *at = data;

		for (size_t count = 1;
		     (at = memmem(at, size - (size_t)(at - data), spellings[n], length));
		     count++, at += length) {
			seen[count % needed] = at;
			if (count >= needed &&
			    at - seen[(count + 1) % needed] < (needed == 3 ? 6 : HEADER_SPAN))
				return true;
		}
	}
	/* UTF-16 text has zero bytes, and cannot be searched for those spellings. */
	return memchr(data, 0, 16);
}

struct relay {
	skim_visitor *visit;
	void *context;
};

static void pass_on(void *context, size_t index, const struct place *place, const struct edid *edid)
{
	const struct relay *relay = context;

	(void)index;
	(void)place;
	relay->visit(relay->context, edid->bytes, edid->size);
}

void skim_file(const uint8_t *data, size_t size, skim_visitor *visit, void *context)
{
	if (size < EDID_BLOCK || skim_reports(data, size, visit, context) ||
	    (size > ALWAYS_READ && !may_hold_header(data, size)))
		return;

	struct load load = { .offer = pass_on, .context = &(struct relay){ visit, context } };

	if (!load_edid(&load, data, size, &(struct error){ 0 }))
		visit(context, load.edid.bytes, load.edid.size);
}
