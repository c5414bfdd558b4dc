#include "core/power.h"

#include "core/protection.h"

#define STEP_NS (10 * US)
#define STABLE_NS (10 * MS)

static enum status step(const struct device *d, enum pin pin, enum drive drive, struct error *err)
{
	if (!pins_has(d->pins, pin))
		return STATUS_OK;
	if (line_set(d->pins, pin, drive, err))
		return err->status;
	d->clock->wait_until(d->clock, clock_now(d->clock) + STEP_NS);
	return STATUS_OK;
}

static enum status release_bus(const struct device *d, struct error *err)
{
	bool scl = true, sda = true;

	if ((pins_has(d->pins, PIN_SCL) && line_get(d->pins, PIN_SCL, &scl, err)) ||
	    (pins_has(d->pins, PIN_SDA) && line_get(d->pins, PIN_SDA, &sda, err)))
		return err->status;
	/* A low SCL may be a chip's doing, and must last while SDA rises. */
	if (!scl && !sda && step(d, PIN_SCL, DRIVE_LOW, err))
		return err->status;
	if ((sda || !scl) && step(d, PIN_SDA, DRIVE_RELEASE, err))
		return err->status;
	return step(d, PIN_SCL, DRIVE_RELEASE, err);
}

enum status power_up(const struct device *d, struct error *err)
{
	if (step(d, PIN_VCLK, DRIVE_LOW, err) || step(d, PIN_VCC, DRIVE_HIGH, err))
		return err->status;
	if (pins_has(d->pins, PIN_VCC))
		clock_sleep(d->clock, STABLE_NS);
	if (step(d, PIN_WP, protection_level(d->chip), err))
		return err->status;
	return release_bus(d, err);
}

enum status power_down(const struct device *d, bool bus_too, struct error *err)
{
	/* A write cycle that loses its power erases the page. */
	if (d->written_at)
		d->clock->sleep_until(d->clock, d->written_at + STABLE_NS);
	if (step(d, PIN_VCLK, DRIVE_LOW, err) || step(d, PIN_VCC, DRIVE_LOW, err))
		return err->status;
	if (bus_too && pins_has(d->pins, PIN_SCL) &&
	    (step(d, PIN_SCL, DRIVE_LOW, err) || step(d, PIN_SDA, DRIVE_LOW, err)))
		return err->status;
	return step(d, PIN_WP, DRIVE_LOW, err);
}
