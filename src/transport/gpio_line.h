/* The little that gpio.c needs of libgpiod. gpiod1.c and gpiod2.c each provide it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define GPIO_CONSUMER "ddctool"

struct gpiod_chip;
struct gpio_line;

enum line_mode {
	LINE_AS_IS,
	LINE_INPUT, /* with whatever bias it has */
	LINE_PULLED_UP, /* an input with the chip's own pull-up */
	LINE_UNBIASED,
	LINE_PUSH_PULL,
	LINE_OPEN_DRAIN,
};

bool gpio_chip_has_label(struct gpiod_chip *chip, const char *label);
size_t gpio_line_count(struct gpiod_chip *chip);

/* The offset of the line with that name, or -1. */
int gpio_line_find(struct gpiod_chip *chip, const char *name);

/* Who has requested the line, or "". */
void gpio_line_consumer(struct gpiod_chip *chip, unsigned int offset, char *name, size_t size);

/*
 * Requests one line alone, with its first level in the same call so that it does not glitch.
 * NULL with errno set on failure.
 */
struct gpio_line *gpio_line_request(struct gpiod_chip *chip, unsigned int offset,
				    enum line_mode mode, bool level);
void gpio_line_release(struct gpio_line *line);

/* These give -1 with errno set on failure. */
int gpio_line_configure(struct gpio_line *line, enum line_mode mode, bool level);
int gpio_line_set(struct gpio_line *line, bool level);
int gpio_line_get(struct gpio_line *line);
