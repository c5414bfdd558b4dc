/* The transmit-only stream of a dual-mode EEPROM. */
#pragma once

#include "core/device.h"
#include "edid/edid.h"

/* VCLK is a monitor's VSYNC, which must not go faster. */
#define DDC1_DEFAULT_HZ 25000U

/* When the power of a streaming chip may be cycled. That can end DDC1 if it has a second supply. */
enum ddc1_effort {
	DDC1_GENTLE, /* only if the stream cannot be framed */
	DDC1_EXACT, /* also to learn the offsets of a block whose checksum is wrong */
};

/*
 * Reads the 128 bytes that two passes agree on. With STATUS_INVALID, @edid holds them if their
 * offsets are known and they are not blank; otherwise its size is 0.
 */
enum status ddc1_read(struct device *device, enum ddc1_effort effort, struct edid *edid,
		      struct error *err);
