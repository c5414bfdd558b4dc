#include "core/device.h"

#include <string.h>

enum status device_check_interrupt(const struct device *device, struct error *err)
{
	if (device->committed || !device->interrupted || !device->interrupted())
		return STATUS_OK;
	return error_set(err, STATUS_FAILED, "interrupted; nothing changed");
}

void device_progress(const struct device *device, const char *step, size_t done, size_t total)
{
	if (device->progress)
		device->progress(step, done, total);
}

enum status device_set(const struct device *device, enum pin pin, enum drive drive,
		       struct error *err)
{
	const int ret =
		pins_has(device->pins, pin) ? device->pins->set(device->pins, pin, drive) : 0;

	if (!ret)
		return STATUS_OK;
	return error_set(err, STATUS_NO_DEVICE, "cannot set the line %s: %s", pin_name(pin),
			 strerror(-ret));
}

enum status device_get(const struct device *device, enum pin pin, bool *high, struct error *err)
{
	const int level = device->pins->get(device->pins, pin);

	*high = level > 0;
	if (level >= 0)
		return STATUS_OK;
	return error_set(err, STATUS_NO_DEVICE, "cannot read the line %s: %s", pin_name(pin),
			 strerror(-level));
}
