/* The frequencies of the modes that an EDID names by a bit or a code. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define MODES_ESTABLISHED 17
#define MODES_ESTABLISHED_III 44

struct mode {
	uint16_t width, height;
	uint32_t refresh_mhz; /* millihertz */
	uint32_t line_hz;
	bool interlaced;
};

/* The established timings in the order of their bits, then established timings III, then more. */
extern const struct mode modes[];

/* VESA's DMT mode for a standard timing, or NULL. */
const struct mode *mode_find(uint32_t width, uint32_t height, uint32_t refresh_hz);
