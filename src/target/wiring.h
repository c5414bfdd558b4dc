/* Finds the wiring mistake that keeps a chip on GPIO lines from answering. Nothing here writes. */
#pragma once

#include "target/target.h"

enum wiring {
	WIRING_UNKNOWN,
	WIRING_OK,
	WIRING_SWAPPED,
	WIRING_SHORTED,
	WIRING_NO_PULL_UP,
};

/* NULL for WIRING_UNKNOWN. */
const char *wiring_name(enum wiring wiring);

/*
 * Call it after I2C has been tried on @target. It moves a line only if no chip has answered, and
 * puts a mistake that it finds into @err.
 */
enum wiring wiring_check(struct target *target, struct error *err);
