/* The EEPROMs that --chip can name. Each has a model in the simulator. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What the line called wp (the chip's WP or WC pin) must be for a write. */
enum chip_wp {
	CHIP_WP_NONE,
	CHIP_WP_HIGH_WRITES,
	CHIP_WP_LOW_WRITES,
};

enum chip_ddc1 {
	CHIP_DDC1_NONE,
	CHIP_DDC1_POWER_CYCLE, /* only a power cycle brings it back from I2C mode */
	CHIP_DDC1_RECOVERS, /* it returns to DDC1 by itself, unless it has been addressed */
};

/* How cells past the first 256 are reached. */
enum chip_layout {
	CHIP_SEGMENTS, /* by the E-DDC segment pointer at 0x30 */
	CHIP_BANKS, /* at 0x51 and up */
	CHIP_TWO_BYTES, /* by a second address byte */
};

#define CHIP_MAX_PAGE ((size_t)UINT8_MAX)

struct chip {
	const char *name;
	/*
	 * Both are powers of two. The buffers are sized for these types, so a larger value does not
	 * compile.
	 */
	uint16_t size;
	uint8_t page;
	enum chip_layout layout;
	enum chip_wp wp;
	enum chip_ddc1 ddc1;
	bool fuse; /* any write to 7Fh enables WP for good */
	bool write_enable_bit; /* in a register at 0x31 */
	const char *writes_need;
};

/* Ends with a NULL name. */
extern const struct chip chips[];

/* By its name, or by the number that is printed on the part, in any case. NULL if unknown. */
const struct chip *chip_find(const char *name);

/* The chip whose name is most like @name. */
const struct chip *chip_nearest(const char *name);
