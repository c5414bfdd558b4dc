/* The 18-byte descriptors of the base block and of CTA-861 and VTB blocks. */
#pragma once

#include "edid/blocks/finding.h"
#include "edid/modes/mode.h"

#define DESCRIPTOR_SIZE ((size_t)18)
#define DESCRIPTOR_TEXT 5 /* where a text starts */
#define DESCRIPTOR_TEXT_MAX ((size_t)13)

enum {
	DESCRIPTOR_DUMMY = 0x10,
	DESCRIPTOR_ESTABLISHED = 0xf7,
	DESCRIPTOR_CVT = 0xf8,
	DESCRIPTOR_STANDARD = 0xfa,
	DESCRIPTOR_NAME = 0xfc,
	DESCRIPTOR_RANGE = 0xfd,
	DESCRIPTOR_STRING = 0xfe,
	DESCRIPTOR_SERIAL = 0xff,
	DESCRIPTOR_TIMING = 0x100, /* a detailed timing, which has no tag */
};

struct range_limits {
	uint32_t min_refresh_hz, max_refresh_hz, min_line_hz, max_line_hz;
	uint64_t max_pixel_clock_hz;
};

struct screen_size {
	uint32_t width_mm, height_mm;
};

/* The offset in @block of its first descriptor after offset @after, or 0. Start with 0. */
size_t descriptor_next(const uint8_t *block, bool is_base, size_t after);

unsigned int descriptor_tag(const uint8_t *descriptor);
bool descriptor_is_free(const uint8_t *descriptor);

/* Makes a descriptor of @tag with @text, which fits. */
void descriptor_put_text(uint8_t *descriptor, unsigned int tag, const char *text);

/* False for a detailed timing with no picture. */
bool descriptor_get_mode(const uint8_t *descriptor, struct mode *mode);

/* False, with nothing written, if a descriptor cannot hold @mode. */
bool descriptor_put_mode(uint8_t *descriptor, const struct mode *mode);

/*
 * If the vertical front porch of @mode is too long for a descriptor, moves the excess lines to the
 * back porch; the clock and the totals stay. Returns @mode unchanged unless that makes it fit.
 */
struct mode descriptor_fit_porch(const struct mode *mode);

struct screen_size descriptor_get_size(const uint8_t *descriptor);
void descriptor_put_size(uint8_t *descriptor, struct screen_size size);

/*
 * EDID 1.4 can state rates up to 510 Hz or kHz, and earlier revisions 255. Higher ones are clamped.
 */
struct range_limits descriptor_get_range(const uint8_t *descriptor, uint8_t revision);
void descriptor_put_range(uint8_t *descriptor, uint8_t revision, const struct range_limits *limits);

/* Reports the first thing that is wrong with the descriptor at @at of @bytes. */
void descriptor_inspect(const struct inspector *to, const uint8_t *bytes, size_t at);
