/* `pins` on a GPIO character device. */
#pragma once

#include "base/error.h"
#include "transport/gpio_line.h"
#include "transport/lines.h"

/* What reading a released open-drain output gives on this controller. */
enum gpio_readback {
	READBACK_UNKNOWN,
	READBACK_PIN,
	READBACK_LATCH,
};

struct gpio {
	struct pins pins;
	struct gpiod_chip *chip;
	char path[128];
	enum gpio_readback readback;
	struct {
		struct gpio_line *handle;
		unsigned int offset;
		enum line_mode mode;
		enum drive drive;
	} lines[PIN_COUNT];
};

/* Opens the chip of "CHIP,PIN=LINE..." and looks the lines up, without requesting them. */
enum status gpio_find(struct gpio *gpio, const char *spec, struct error *err);

/* Requests the lines: VCLK and SCLK low, and SCL, SDA, WP and VCC as they are. */
enum status gpio_request(struct gpio *gpio, struct error *err);

/* Leaves each line as it was last set. Needed after a failure too. */
void gpio_close(struct gpio *gpio);
