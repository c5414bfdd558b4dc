#include "core/device.h"

enum status device_check_interrupt(const struct device *device, struct error *err)
{
	if (device->committed || !device->interrupted || !device->interrupted())
		return STATUS_OK;
	return error_set_unchanged(err, STATUS_FAILED, "interrupted");
}

void device_progress(const struct device *device, const char *step, size_t done, size_t total)
{
	if (device->progress)
		device->progress(step, done, total);
}
