/* The board's wires as /dev/gpiochip0. As on a Raspberry Pi, an output stays driven when freed. */
#include "ddctest.h"

#include <linux/gpio/driver.h>

static bool output[PIN_COUNT], open_drain[PIN_COUNT], latched[PIN_COUNT];

static void line_set(struct gpio_chip *chip, unsigned int pin, int value)
{
	const enum drive high = open_drain[pin] && ddctest.latch ? DRIVE_RELEASE : DRIVE_HIGH;

	ddctest.gpio_calls++;
	latched[pin] = value;
	if (output[pin])
		ddctest_drive(pin, value ? high : DRIVE_LOW);
}

#if SINCE(6, 17)
static int line_set_checked(struct gpio_chip *chip, unsigned int pin, int value)
{
	line_set(chip, pin, value);
	return 0;
}
#endif

static int line_get(struct gpio_chip *chip, unsigned int pin)
{
	ddctest.gpio_calls++;
	return ddctest.latch && output[pin] ? latched[pin] : ddctest_level(pin);
}

static int line_input(struct gpio_chip *chip, unsigned int pin)
{
	ddctest.gpio_calls++;
	output[pin] = false;
	ddctest_drive(pin, DRIVE_RELEASE);
	return 0;
}

static int line_output(struct gpio_chip *chip, unsigned int pin, int value)
{
	output[pin] = true;
	line_set(chip, pin, value);
	return 0;
}

static int line_configure(struct gpio_chip *chip, unsigned int pin, unsigned long config)
{
	const enum pin_config_param what = pinconf_to_config_param(config);

	if (what == PIN_CONFIG_BIAS_PULL_UP || what == PIN_CONFIG_BIAS_DISABLE) {
		/* The board works the new level out when it is next read. */
		ddctest.board.biased &= ~BIT(pin);
		ddctest.board.biased |= what == PIN_CONFIG_BIAS_PULL_UP ? BIT(pin) : 0;
		return 0;
	}
	if (!ddctest.latch ||
	    (what != PIN_CONFIG_DRIVE_OPEN_DRAIN && what != PIN_CONFIG_DRIVE_PUSH_PULL))
		return -ENOTSUPP;
	open_drain[pin] = what == PIN_CONFIG_DRIVE_OPEN_DRAIN;
	return 0;
}

static const char *const names[PIN_COUNT] = { "SCL", "SDA", "VCLK", "WP", "VCC", "SCLK", "SDATA" };

static struct gpio_chip lines = {
	.label = "ddctest",
	.base = -1,
	.ngpio = PIN_COUNT,
	.names = names,
	.get = line_get,
#if SINCE(6, 17)
	.set = line_set_checked,
#else
	.set = line_set,
#endif
	.direction_input = line_input,
	.direction_output = line_output,
	.set_config = line_configure,
};

int ddctest_add_gpio(void)
{
	return gpiochip_add_data(&lines, NULL);
}
