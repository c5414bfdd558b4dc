/* libgpiod 2.x. */
#include "base/text.h"
#include "transport/gpio_line.h"

#include <errno.h>
#include <gpiod.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct gpio_line {
	struct gpiod_line_request *request;
	unsigned int offset;
};

static enum gpiod_line_value value_of(bool level)
{
	return level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

/* A configuration replaces every setting, so each is made whole. */
static struct gpiod_line_config *make_config(unsigned int offset, enum line_mode mode, bool level)
{
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_line_config *config = gpiod_line_config_new();

	if (settings && mode != LINE_AS_IS) {
		const bool drives = mode == LINE_PUSH_PULL || mode == LINE_OPEN_DRAIN;

		gpiod_line_settings_set_direction(settings, drives ? GPIOD_LINE_DIRECTION_OUTPUT :
								     GPIOD_LINE_DIRECTION_INPUT);
		if (mode == LINE_PULLED_UP)
			gpiod_line_settings_set_bias(settings, GPIOD_LINE_BIAS_PULL_UP);
		if (mode == LINE_UNBIASED)
			gpiod_line_settings_set_bias(settings, GPIOD_LINE_BIAS_DISABLED);
		gpiod_line_settings_set_drive(settings, mode == LINE_OPEN_DRAIN ?
								GPIOD_LINE_DRIVE_OPEN_DRAIN :
								GPIOD_LINE_DRIVE_PUSH_PULL);
		gpiod_line_settings_set_output_value(settings, value_of(level));
	}
	if (!settings || !config ||
	    gpiod_line_config_add_line_settings(config, &offset, 1, settings)) {
		gpiod_line_config_free(config);
		config = NULL;
	}
	gpiod_line_settings_free(settings);
	return config;
}

bool gpio_chip_has_label(struct gpiod_chip *chip, const char *label)
{
	struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
	const bool same = info && !strcmp(gpiod_chip_info_get_label(info), label);

	gpiod_chip_info_free(info);
	return same;
}

size_t gpio_line_count(struct gpiod_chip *chip)
{
	struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
	const size_t count = info ? gpiod_chip_info_get_num_lines(info) : 0;

	gpiod_chip_info_free(info);
	return count;
}

int gpio_line_find(struct gpiod_chip *chip, const char *name)
{
	return gpiod_chip_get_line_offset_from_name(chip, name);
}

void gpio_line_consumer(struct gpiod_chip *chip, unsigned int offset, char *name, size_t size)
{
	struct gpiod_line_info *info = gpiod_chip_get_line_info(chip, offset);
	const char *consumer = info ? gpiod_line_info_get_consumer(info) : NULL;

	snprintf(name, size, "%s", text_or(consumer, ""));
	gpiod_line_info_free(info);
}

struct gpio_line *gpio_line_request(struct gpiod_chip *chip, unsigned int offset,
				    enum line_mode mode, bool level)
{
	struct gpio_line *line = calloc(1, sizeof(*line));
	struct gpiod_request_config *request = gpiod_request_config_new();
	struct gpiod_line_config *config = make_config(offset, mode, level);

	if (line && request && config) {
		gpiod_request_config_set_consumer(request, GPIO_CONSUMER);
		*line = (struct gpio_line){ gpiod_chip_request_lines(chip, request, config),
					    offset };
	}

	const int cause = errno;

	if (line && !line->request) {
		free(line);
		line = NULL;
	}
	gpiod_line_config_free(config);
	gpiod_request_config_free(request);
	errno = cause;
	return line;
}

void gpio_line_release(struct gpio_line *line)
{
	gpiod_line_request_release(line->request);
	free(line);
}

int gpio_line_configure(struct gpio_line *line, enum line_mode mode, bool level)
{
	struct gpiod_line_config *config = make_config(line->offset, mode, level);
	const int ret = config ? gpiod_line_request_reconfigure_lines(line->request, config) : -1;
	const int cause = errno;

	gpiod_line_config_free(config);
	errno = cause;
	return ret;
}

int gpio_line_set(struct gpio_line *line, bool level)
{
	return gpiod_line_request_set_value(line->request, line->offset, value_of(level));
}

int gpio_line_get(struct gpio_line *line)
{
	return gpiod_line_request_get_value(line->request, line->offset);
}
