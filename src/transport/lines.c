#include "transport/lines.h"

#include <string.h>

enum pin pin_find(const char *name)
{
	enum pin pin = 0;

	while (pin < PIN_COUNT && strcmp(name, pin_name(pin)) != 0)
		pin++;
	return pin;
}

enum status line_set(struct pins *pins, enum pin pin, enum drive drive, struct error *err)
{
	const int ret = pins_has(pins, pin) ? pins->set(pins, pin, drive) : 0;

	if (!ret)
		return STATUS_OK;
	return error_set(err, STATUS_NO_DEVICE, "cannot set the line %s: %s", pin_name(pin),
			 strerror(-ret));
}

enum status line_get(struct pins *pins, enum pin pin, bool *high, struct error *err)
{
	const int level = pins->get(pins, pin);

	*high = level > 0;
	if (level >= 0)
		return STATUS_OK;
	return error_set(err, STATUS_NO_DEVICE, "cannot read the line %s: %s", pin_name(pin),
			 strerror(-level));
}
