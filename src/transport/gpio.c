#include "transport/gpio.h"

#include "base/text.h"

#include <errno.h>
#include <glob.h>
#include <gpiod.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int configure(struct gpio *g, enum pin pin, enum line_mode mode, bool level)
{
	if (gpio_line_configure(g->lines[pin].handle, mode, level))
		return -errno;
	g->lines[pin].mode = mode;
	return 0;
}

static int set_pin(struct pins *pins, enum pin pin, enum drive drive)
{
	struct gpio *g = (struct gpio *)pins;
	const enum line_mode output = pin <= PIN_SDA ? LINE_OPEN_DRAIN : LINE_PUSH_PULL;
	const enum line_mode mode = g->lines[pin].mode;
	const bool level = drive != DRIVE_LOW;
	int ret;

	/* A bus line that was taken as it is may still be driven. */
	if (drive == g->lines[pin].drive && (mode != LINE_AS_IS || pin > PIN_SDA))
		return 0;
	if (drive == DRIVE_RELEASE && mode != LINE_OPEN_DRAIN)
		ret = configure(g, pin, LINE_INPUT, true);
	else if (mode != output)
		ret = configure(g, pin, output, level);
	else
		ret = gpio_line_set(g->lines[pin].handle, level) ? -errno : 0;
	if (!ret)
		g->lines[pin].drive = drive;
	return ret;
}

static int bias_pin(struct pins *pins, enum pin pin, bool pulls_up)
{
	struct gpio *g = (struct gpio *)pins;
	const int ret = configure(g, pin, pulls_up ? LINE_PULLED_UP : LINE_UNBIASED, true);

	if (!ret)
		g->lines[pin].drive = DRIVE_RELEASE;
	return ret;
}

static int read_line(const struct gpio *g, enum pin pin)
{
	const int level = gpio_line_get(g->lines[pin].handle);

	return level < 0 ? -errno : level;
}

/*
 * Reading an output may give its latch and not the pin, but turning it into an input for each read
 * is slow. So that is done only until the chip first pulls a line low. Comparing both readings then
 * shows whether the quick one can be trusted.
 */
static int get_pin(struct pins *pins, enum pin pin)
{
	struct gpio *g = (struct gpio *)pins;

	if (g->readback == READBACK_PIN || g->lines[pin].mode != LINE_OPEN_DRAIN ||
	    g->lines[pin].drive == DRIVE_LOW)
		return read_line(g, pin);

	const int as_output = g->readback == READBACK_UNKNOWN ? read_line(g, pin) : 1;

	if (as_output <= 0) {
		g->readback = as_output ? READBACK_UNKNOWN : READBACK_PIN;
		return as_output;
	}

	const int ret = configure(g, pin, LINE_INPUT, true);
	const int level = ret ? ret : read_line(g, pin);

	if (!level)
		g->readback = READBACK_LATCH;
	return level;
}

/* Sets @g->path. A link, as the Pi 5's gpiochip4, is no second chip. */
static enum status find_label(struct gpio *g, const char *label, struct error *err)
{
	glob_t all = { 0 };
	size_t found = 0;
	bool denied = false;

	glob("/dev/gpiochip*", 0, NULL, &all);
	for (size_t i = 0; i < all.gl_pathc; i++) {
		struct stat st;

		if (lstat(all.gl_pathv[i], &st) || !S_ISCHR(st.st_mode))
			continue;

		struct gpiod_chip *chip = gpiod_chip_open(all.gl_pathv[i]);

		denied |= !chip && errno == EACCES;
		if (chip && gpio_chip_has_label(chip, label) && !found++)
			snprintf(g->path, sizeof(g->path), "%s", all.gl_pathv[i]);
		if (chip)
			gpiod_chip_close(chip);
	}
	globfree(&all);
	if (found == 1)
		return STATUS_OK;
	if (found)
		error_set(err, STATUS_USAGE, "%zu GPIO chips have the label '%s'", found, label);
	else
		error_set(err, STATUS_NO_DEVICE, "no GPIO chip %shas the name or label '%s'",
			  denied ? "that you may open " : "", label);
	return error_hint(err, denied && !found ?
				       "run as root, or join the group gpio" :
				       "gpiodetect lists the GPIO chips, with their labels");
}

static const char *prefix_for(const char *name)
{
	if (text_to_u32(name, UINT32_MAX, &(uint32_t){ 0 }))
		return "/dev/gpiochip";
	return strchr(name, '/') ? "" : "/dev/";
}

static enum status open_chip(struct gpio *g, const char *name, struct error *err)
{
	const char *prefix = prefix_for(name);

	if (!*name || strchr(name, '='))
		return error_set(err, STATUS_USAGE,
				 "the GPIO chip must come first, as in gpiochip0");
	snprintf(g->path, sizeof(g->path), "%s%s", prefix, name);
	if (!text_starts_with(g->path, "/dev/gpiochip") && *name != '/' && access(g->path, F_OK) &&
	    find_label(g, name, err))
		return err->status;
	g->chip = gpiod_chip_open(g->path);
	if (g->chip)
		return STATUS_OK;

	const int cause = errno;

	error_set(err, STATUS_NO_DEVICE, "cannot open the GPIO chip %s: %s", g->path,
		  strerror(cause));
	return error_hint(err, cause == EACCES ? "run as root, or join the group gpio" :
						 "gpiodetect lists the GPIO chips");
}

static enum status find_line(struct gpio *g, enum pin pin, const char *name, struct error *err)
{
	uint32_t offset;

	if (!text_to_u32(name, INT32_MAX, &offset))
		offset = (uint32_t)gpio_line_find(g->chip, name);
	if (offset >= gpio_line_count(g->chip)) {
		error_set(err, STATUS_NO_DEVICE, "%s has no line '%s' for %s", g->path, name,
			  pin_name(pin));
		return error_hint(err, "gpioinfo lists the lines");
	}
	for (enum pin other = 0; other < pin; other++)
		if (pins_has(&g->pins, other) && g->lines[other].offset == offset)
			return error_set(err, STATUS_USAGE, "%s and %s are both line %u",
					 pin_name(other), pin_name(pin), offset);
	g->lines[pin].offset = offset;
	g->pins.wired |= 1U << pin;
	return STATUS_OK;
}

static enum status parse_lines(char *list, const char *names[PIN_COUNT], struct error *err)
{
	const char *key, *value;

	if (!list)
		return error_set(err, STATUS_USAGE,
				 "no line is named, as in gpiochip0,scl=0,sda=1");
	while ((key = text_next_pair(&list, &value))) {
		const enum pin pin = pin_find(key);

		if (pin == PIN_COUNT) {
			error_set(err, STATUS_USAGE, "unknown key '%s'", key);
			return error_hint(err,
					  "the lines are scl, sda, vclk, wp, vcc, sclk and sdata");
		}
		if (names[pin] || !*value)
			return error_set(err, STATUS_USAGE, "%s= takes one line's offset or name",
					 key);
		names[pin] = value;
	}
	return STATUS_OK;
}

enum status gpio_find(struct gpio *g, const char *spec, struct error *err)
{
	const char *names[PIN_COUNT] = { 0 };
	char *copy = strdup(spec), *list = copy;

	*g = (struct gpio){ .pins = { .set = set_pin, .get = get_pin, .bias = bias_pin } };
	if (!copy)
		return error_no_memory(err);

	const char *chip = strsep(&list, ",");
	enum status status = parse_lines(list, names, err);

	if (!status)
		status = open_chip(g, chip, err);
	for (enum pin pin = 0; pin < PIN_COUNT && !status; pin++)
		if (names[pin])
			status = find_line(g, pin, names[pin], err);
	free(copy);
	return status;
}

static enum status explain_request(const struct gpio *g, enum pin pin, struct error *err)
{
	const unsigned int offset = g->lines[pin].offset;
	char consumer[64];

	if (errno != EBUSY)
		return error_set(err, STATUS_NO_DEVICE, "cannot request line %u (%s): %s", offset,
				 pin_name(pin), strerror(errno));
	gpio_line_consumer(g->chip, offset, consumer, sizeof(consumer));
	error_set(err, STATUS_NO_DEVICE, "line %u (%s) is busy: in use by '%s'", offset,
		  pin_name(pin), consumer);
	return error_hint(err, "stop that program or driver, or use another line");
}

enum status gpio_request(struct gpio *g, struct error *err)
{
	const enum drive safe[PIN_COUNT] = {
		[PIN_SCL] = DRIVE_RELEASE,   [PIN_SDA] = DRIVE_RELEASE, [PIN_VCLK] = DRIVE_LOW,
		[PIN_WP] = DRIVE_RELEASE,    [PIN_VCC] = DRIVE_RELEASE, [PIN_SCLK] = DRIVE_LOW,
		[PIN_SDATA] = DRIVE_RELEASE,
	};

	for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
		const enum line_mode idle = pin == PIN_SDATA ? LINE_INPUT : LINE_AS_IS;

		if (!pins_has(&g->pins, pin))
			continue;
		g->lines[pin].drive = safe[pin];
		g->lines[pin].mode = safe[pin] == DRIVE_RELEASE ? idle : LINE_PUSH_PULL;
		g->lines[pin].handle =
			gpio_line_request(g->chip, g->lines[pin].offset, g->lines[pin].mode, false);
		if (!g->lines[pin].handle)
			return explain_request(g, pin, err);
	}
	return STATUS_OK;
}

void gpio_close(struct gpio *g)
{
	for (enum pin pin = 0; pin < PIN_COUNT; pin++)
		if (g->lines[pin].handle)
			gpio_line_release(g->lines[pin].handle);
	if (g->chip)
		gpiod_chip_close(g->chip);
	*g = (struct gpio){ 0 };
}
