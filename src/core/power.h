/* Taking a chip's lines and switching its supply, in an order that never makes a STOP. */
#pragma once

#include "core/device.h"

/*
 * Switches the supply on, and once it is stable protects the chip and releases the bus, from
 * whatever state an earlier run left. SCL never falls, so a DDC1 stream goes on. If SDA is low and
 * SCL is not known to be, SDA stays as it is: letting go could store half a page.
 */
enum status power_up(struct device *device, struct error *err);

/*
 * Switches the supply off and takes the lines low, since a chip can live on through any input. A WP
 * that protects when high stays high while the chip answers, and is released if the bus is down, so
 * that it cannot be asked. In a chip with a second supply, this ends DDC1.
 */
enum status power_down(const struct device *device, struct error *err);

/* How much a power cycle does to the bus. */
enum power_bus {
	POWER_SPARES_BUS, /* SCL and SDA fall only if their pull-ups hang on the switched rail */
	POWER_DROPS_BUS,
};

/*
 * Switches the chip off for long enough to restart it, and on again. If @answered is not NULL, the
 * chip is addressed while the supply is off, and *@answered says whether it was still there.
 */
enum status power_cycle(struct device *device, enum power_bus bus, bool *answered,
			struct error *err);
