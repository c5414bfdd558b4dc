/* Taking a chip's lines and switching its supply, in an order that never makes a STOP. */
#pragma once

#include "core/device.h"

/* How long the supply stays off for a chip to restart. */
#define POWER_OFF_NS (100 * MS)

/*
 * Switches the supply on, and once it is stable protects the chip and releases the bus, from
 * whatever state an earlier run left. SCL never falls, so a DDC1 stream goes on. If SDA is low and
 * SCL is not known to be, SDA stays as it is: letting go could store half a page.
 */
enum status power_up(const struct device *device, struct error *err);

/*
 * Switches the supply off and takes the control lines low. With @bus_too, SCL and SDA go low as
 * well, since a chip can live on through any input; that ends DDC1 in one with a second supply.
 */
enum status power_down(const struct device *device, bool bus_too, struct error *err);
