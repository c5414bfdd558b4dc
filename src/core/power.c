#include "core/power.h"

#include "core/eeprom.h"
#include "core/protection.h"

#define STEP_NS (10 * US)
#define STABLE_NS (10 * MS)
#define FALL_NS (1 * MS)
#define OFF_NS (100 * MS)

static enum status step(const struct device *d, enum pin pin, enum drive drive, struct error *err)
{
	if (!pins_has(d->pins, pin))
		return STATUS_OK;
	if (line_set(d->pins, pin, drive, err))
		return err->status;
	d->clock->wait_until(d->clock, clock_now(d->clock) + STEP_NS);
	return STATUS_OK;
}

/* A line that is not wired is taken to be high. */
static enum status is_high(const struct device *d, enum pin pin, bool *high, struct error *err)
{
	*high = true;
	return pins_has(d->pins, pin) ? line_get(d->pins, pin, high, err) : STATUS_OK;
}

static enum status release_bus(const struct device *d, bool was_on, struct error *err)
{
	bool scl, sda;

	if (is_high(d, PIN_SCL, &scl, err) || is_high(d, PIN_SDA, &sda, err))
		return err->status;
	/* A low SCL may be a chip's doing, and must last while SDA rises. */
	if (!scl && !sda && step(d, PIN_SCL, DRIVE_LOW, err))
		return err->status;

	/* Where SCL cannot be seen, a supply that was off shows that switching off took it low. */
	const bool scl_is_low = pins_has(d->pins, PIN_SCL) ? !scl : !was_on;

	if ((sda || scl_is_low) && step(d, PIN_SDA, DRIVE_RELEASE, err))
		return err->status;
	return step(d, PIN_SCL, DRIVE_RELEASE, err);
}

enum status power_up(const struct device *d, struct error *err)
{
	bool was_on;

	if (is_high(d, PIN_VCC, &was_on, err) || step(d, PIN_VCLK, DRIVE_LOW, err) ||
	    step(d, PIN_VCC, DRIVE_HIGH, err))
		return err->status;
	if (pins_has(d->pins, PIN_VCC))
		clock_sleep(d->clock, STABLE_NS);
	if (step(d, PIN_WP, protection_level(d->chip), err))
		return err->status;
	return release_bus(d, was_on, err);
}

/* A bus that must see no traffic is not asked, and its chip counts as alive. */
static bool still_answers(const struct device *d)
{
	return d->foreign_adapter || (d->bus && eeprom_answers_promptly(d));
}

static enum status switch_off(const struct device *d, enum power_bus bus, bool *answered,
			      struct error *err)
{
	const bool high_protects =
		pins_has(d->pins, PIN_WP) && protection_level(d->chip) == DRIVE_HIGH;
	bool scl, sda;

	/* A write cycle that loses its power erases the page. */
	if (d->written_at)
		d->clock->sleep_until(d->clock, d->written_at + STABLE_NS);
	if (step(d, PIN_VCLK, DRIVE_LOW, err) || step(d, PIN_VCC, DRIVE_LOW, err))
		return err->status;
	clock_sleep(d->clock, FALL_NS);
	if (is_high(d, PIN_SCL, &scl, err) || is_high(d, PIN_SDA, &sda, err))
		return err->status;

	const bool alive = (answered || high_protects) && scl && sda && still_answers(d);

	if (answered)
		*answered = alive;
	/* Lines that fell with the rail stay released, so that they also rise with it. */
	if (bus == POWER_DROPS_BUS && pins_has(d->pins, PIN_SCL) && (scl || sda) &&
	    (step(d, PIN_SCL, DRIVE_LOW, err) || step(d, PIN_SDA, DRIVE_LOW, err)))
		return err->status;
	/* Unless the chip is named, either level may be the one that lets writes through. */
	if (!d->chip || (high_protects && alive))
		return STATUS_OK;
	return step(d, PIN_WP, DRIVE_LOW, err);
}

enum status power_down(const struct device *d, struct error *err)
{
	return switch_off(d, POWER_DROPS_BUS, NULL, err);
}

enum status power_cycle(const struct device *d, enum power_bus bus, bool *answered,
			struct error *err)
{
	const enum status off = switch_off(d, bus, answered, err);

	clock_sleep(d->clock, OFF_NS);
	/* A line that fails must not leave the others low. */
	return power_up(d, err) || off ? err->status : STATUS_OK;
}
