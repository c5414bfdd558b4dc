#include "core/device.h"

#include <string.h>

/* VCLK must be steady this long around a write: tSPVL, and tVHIGH with it. */
#define CONTROL_SETTLE_NS (5 * US)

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

enum drive device_wp_protects(const struct chip *chip)
{
	if (!chip || chip->wp == CHIP_WP_NONE)
		return DRIVE_RELEASE;
	return chip->wp == CHIP_WP_HIGH_WRITES ? DRIVE_LOW : DRIVE_HIGH;
}

enum status device_allow_writes(const struct device *device, bool allow, struct error *err)
{
	enum drive wp = device_wp_protects(device->chip);

	if (!device->pins)
		return STATUS_OK;
	if (allow && wp != DRIVE_RELEASE)
		wp = wp == DRIVE_LOW ? DRIVE_HIGH : DRIVE_LOW;
	clock_sleep(device->clock, CONTROL_SETTLE_NS);

	/* VCLK high lets a write through on every part that minds it. Both lines are tried. */
	const enum status vclk = device_set(device, PIN_VCLK, allow ? DRIVE_HIGH : DRIVE_LOW, err);
	const enum status status = device_set(device, PIN_WP, wp, err);

	clock_sleep(device->clock, CONTROL_SETTLE_NS);
	return status ? status : vclk;
}

enum status device_hint_protected(const struct device *device, struct error *err)
{
	if (!device->chip)
		return error_hint(err,
				  "it is write-protected. A 24C02 needs WP (pin 7) low, an "
				  "ST24LC21 or 24LCS21 VCLK (pin 7) high, an ST24LW21 WC (pin 3) "
				  "high; some monitors unlock in a service menu. Name the part "
				  "with --chip for its own rule");
	return error_hint(
		err, "it is write-protected. The %s needs %s%s", device->chip->name,
		device->chip->writes_need,
		device->chip->size > 256 ?
			"" :
			": hold it there, or wire it and name it in --pins or the target");
}
