/* The EEPROMs that --chip can name. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* What the line called wp (the chip's WP or WC pin) must be for a write. */
enum chip_wp {
	CHIP_WP_NONE,
	CHIP_WP_HIGH_WRITES,
	CHIP_WP_LOW_WRITES,
};

enum chip_ddc1 {
	CHIP_DDC1_NONE,
	CHIP_DDC1_POWER_CYCLE, /* nothing else brings it back from I2C mode */
	CHIP_DDC1_RECOVERS, /* by itself, unless it has been addressed */
};

struct chip {
	const char *name;
	size_t size, page;
	enum chip_wp wp;
	enum chip_ddc1 ddc1;
	bool fuse; /* any write to 7Fh enables WP for good */
	bool simulated; /* tested against a model of its own; none was on silicon */
	const char *writes_need;
};

/* Ends with a NULL name. */
extern const struct chip chips[];

/* Ignores case. NULL if unknown. */
const struct chip *chip_find(const char *name);
