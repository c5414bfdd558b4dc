/* Lists of modes: CTA-861-H, 7.5. */
#include "edid/fields/cta/kinds.h"
#include "edid/modes/mode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void format_vic(uint32_t svd, char *text, size_t size)
{
	snprintf(text, size, cta_vic((uint8_t)svd) == svd ? "%u" : "%u native",
		 cta_vic((uint8_t)svd));
}

static bool parse_vic(const char *text, uint32_t *svd)
{
	char *end;
	const unsigned long code = strtoul(text, &end, 10);

	*svd = (uint32_t)code + (*end ? 128 : 0);
	if (end == text || code > UINT8_MAX)
		return false;
	if (*end && strcmp(end, " native") != 0)
		return false;
	return *svd <= UINT8_MAX && cta_vic((uint8_t)*svd) == code;
}

static const struct codec vic = {
	.format = format_vic,
	.parse = parse_vic,
	.example = "a code from 1 to 127 or 193 to 255; up to 64, 'native' may follow"
};

static void comment_svd(const uint8_t *svd, size_t size, char *text, size_t room)
{
	mode_describe(size ? mode_of_vic(cta_vic(*svd)) : NULL, text, room);
}

/* clang-format off */
static const struct layout svd = { .size = 1, .comment = comment_svd, .fields = FIELDS(
	NUMBER("vic", BYTE(0), .codec = &vic, .flags = FIELD_MAIN)
) };

const struct layout cta_video = { "video", CTA_VIDEO, "VICs", .fields = FIELDS(
	FROM("vics", FIELD_ENTRIES, 1, .layout = &svd, .flags = FIELD_MAIN)
) };

const struct layout cta_420_video = { "ycbcr420_only", CTA_420_VIDEO, "4:2:0 VICs", 2, .fields = FIELDS(
	FROM("vics", FIELD_ENTRIES, 2, .layout = &svd, .flags = FIELD_MAIN)
) };

/* Positions in the video data blocks, from 1. A map with no bytes stands for all of them. */
const struct layout cta_420_map = { "ycbcr420_also", CTA_420_MAP, "4:2:0 map", 2, .fields = FIELDS(
	FROM("positions", FIELD_FLAGS, 2, .bias = 1, .flags = FIELD_MAIN)
) };

/* VICs, and 129 and up for the detailed timings. */
const struct layout cta_preference = { "preference", CTA_PREFERENCE, "preferred modes", 2, .fields = FIELDS(
	FROM("codes", FIELD_ENTRIES, 2, .flags = FIELD_MAIN,
	     .layout = PART(1, .fields = FIELDS(NUMBER("code", BYTE(0), .flags = FIELD_MAIN))))
) };

const struct layout cta_timing = { "timings", CTA_TYPE_VII, NULL, 3, .fields = FIELDS(
	NUMBER("revision", BITS(2, 2, 0), SHOWN),
	FLAG("dsc_pass_through", 2, 3, ),
	FROM("modes", FIELD_ENTRIES, 3, .layout = &layout_displayid_timing7)
) };
/* clang-format on */
