/* The lines between the host and a chip. Needs no C library. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum pin {
	PIN_SCL,
	PIN_SDA,
	PIN_VCLK,
	PIN_WP,
	PIN_VCC,
	PIN_SCLK,
	PIN_SDATA,
	PIN_COUNT,
};

enum drive {
	DRIVE_LOW,
	DRIVE_HIGH, /* never for SCL and SDA, which are open drain */
	DRIVE_RELEASE,
};

struct pins {
	uint32_t wired; /* bit n: the host has pin n */
	/* 0, or a negative errno. */
	int (*set)(struct pins *pins, enum pin pin, enum drive drive);
	/* The level on the wire, or a negative errno. */
	int (*get)(struct pins *pins, enum pin pin);
	/* Releases a line, with the host's own weak pull-up or without. A host may ignore that. */
	int (*bias)(struct pins *pins, enum pin pin, bool pulls_up);
};

/* @pins may be NULL. */
static inline bool pins_has(const struct pins *pins, enum pin pin)
{
	return pins && (pins->wired >> pin & 1);
}

/* The pin's key in a target. */
static inline const char *pin_name(enum pin pin)
{
	static const char *const names[PIN_COUNT] = { "scl", "sda",  "vclk", "wp",
						      "vcc", "sclk", "sdata" };

	return names[pin];
}
