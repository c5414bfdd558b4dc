/* libgpiod 1.6. */
#include "base/text.h"
#include "transport/gpio_line.h"

#include <gpiod.h>
#include <stdio.h>
#include <string.h>

static int direction_of(enum line_mode mode)
{
	if (mode == LINE_AS_IS)
		return GPIOD_LINE_REQUEST_DIRECTION_AS_IS;
	if (mode == LINE_PUSH_PULL || mode == LINE_OPEN_DRAIN)
		return GPIOD_LINE_REQUEST_DIRECTION_OUTPUT;
	return GPIOD_LINE_REQUEST_DIRECTION_INPUT;
}

/* The kernel refuses an input that has the open-drain flag. */
static int flags_of(enum line_mode mode)
{
	if (mode == LINE_PULLED_UP)
		return GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP;
	if (mode == LINE_UNBIASED)
		return GPIOD_LINE_REQUEST_FLAG_BIAS_DISABLE;
	return mode == LINE_OPEN_DRAIN ? GPIOD_LINE_REQUEST_FLAG_OPEN_DRAIN : 0;
}

bool gpio_chip_has_label(struct gpiod_chip *chip, const char *label)
{
	return !strcmp(gpiod_chip_label(chip), label);
}

size_t gpio_line_count(struct gpiod_chip *chip)
{
	return gpiod_chip_num_lines(chip);
}

int gpio_line_find(struct gpiod_chip *chip, const char *name)
{
	struct gpiod_line *line = gpiod_chip_find_line(chip, name);

	return line ? (int)gpiod_line_offset(line) : -1;
}

void gpio_line_consumer(struct gpiod_chip *chip, unsigned int offset, char *name, size_t size)
{
	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
	const char *consumer = line ? gpiod_line_consumer(line) : NULL;

	snprintf(name, size, "%s", text_or(consumer, ""));
}

struct gpio_line *gpio_line_request(struct gpiod_chip *chip, unsigned int offset,
				    enum line_mode mode, bool level)
{
	const struct gpiod_line_request_config config = { GPIO_CONSUMER, direction_of(mode),
							  flags_of(mode) };
	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);

	return line && !gpiod_line_request(line, &config, level) ? (struct gpio_line *)line : NULL;
}

void gpio_line_release(struct gpio_line *line)
{
	gpiod_line_release((struct gpiod_line *)line);
}

int gpio_line_configure(struct gpio_line *line, enum line_mode mode, bool level)
{
	return gpiod_line_set_config((struct gpiod_line *)line, direction_of(mode), flags_of(mode),
				     level);
}

int gpio_line_set(struct gpio_line *line, bool level)
{
	return gpiod_line_set_value((struct gpiod_line *)line, level);
}

int gpio_line_get(struct gpio_line *line)
{
	return gpiod_line_get_value((struct gpiod_line *)line);
}
