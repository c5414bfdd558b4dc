/* VESA E-EDID A.2: established timings (3.8) and standard timings (3.9). */
#include "edid/fields/base/lists.h"

#include "edid/modes/mode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNUSED 0x0101

static void format_established(uint32_t bit, char *text, size_t size)
{
	const struct mode *m = mode_established(bit);
	const uint32_t hz = (uint32_t)(mode_refresh_hz(m) + 0.5);

	/* VGA's 72.8 Hz goes by the name of 72. */
	snprintf(text, size, "%ux%u%s@%u%s", m->width, m->height, mode_is_interlaced(m) ? "i" : "",
		 hz == 73 ? 72 : hz, m->flags & MODE_REDUCED ? "rb" : "");
}

static void format_established_iii(uint32_t bit, char *text, size_t size)
{
	format_established(MODES_ESTABLISHED + bit, text, size);
}

const struct codec codec_established = { .format = format_established };
const struct codec codec_established_iii = { .format = format_established_iii };

struct standard_timing standard_timing_of(uint32_t code, uint8_t revision)
{
	const uint32_t aspects[4][2] = {
		{ 16, revision < 3 ? 16 : 10 }, { 4, 3 }, { 5, 4 }, { 16, 9 }
	};
	const uint32_t width = ((code & 0xff) + 31) * 8, *aspect = aspects[code >> 14];

	return (struct standard_timing){ width, width * aspect[1] / aspect[0],
					 (code >> 8 & 63) + 60 };
}

static void format_standard(uint32_t code, char *text, size_t size)
{
	const struct standard_timing t = standard_timing_of(code, 4);

	if (code == UNUSED)
		snprintf(text, size, "unused");
	else
		snprintf(text, size, "%ux%u@%u", t.width, t.height, t.hz);
}

static bool parse_standard(const char *text, uint32_t *code)
{
	const uint32_t low =
		*text == 'u' ? UNUSED & 0xff : (uint32_t)(strtoul(text, NULL, 10) / 8 - 31);
	char name[32];

	for (*code = low; low <= 0xff && *code <= UINT16_MAX; *code += 0x100) {
		format_standard(*code, name, sizeof(name));
		if (!strcmp(name, text))
			return true;
	}
	return false;
}

static const struct codec standard = {
	.format = format_standard,
	.parse = parse_standard,
	.example =
		"a mode such as 1280x1024@60: 256 to 2288 wide in steps of 8, at 16:10, 4:3, 5:4 "
		"or 16:9, and at 60 to 123 Hz",
};

const struct layout layout_standard_timing = {
	.size = 2,
	.fields = FIELDS(NUMBER("mode", BYTES(0, 2), .codec = &standard, .flags = FIELD_MAIN)),
};
