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

static enum status release_bus(const struct device *d, struct error *err)
{
	bool scl, sda;

	if (is_high(d, PIN_SCL, &scl, err) || is_high(d, PIN_SDA, &sda, err))
		return err->status;
	/*
	 * The chip may be the one that holds SCL low. Drive it low too, or SDA's rise could be a
	 * STOP.
	 */
	if (!scl && !sda && step(d, PIN_SCL, DRIVE_LOW, err))
		return err->status;

	/* If SCL is not wired, it is known to be low only if the supply was off. */
	const bool scl_is_low = pins_has(d->pins, PIN_SCL) ? !scl : !d->was_on;

	if ((sda || scl_is_low) && step(d, PIN_SDA, DRIVE_RELEASE, err))
		return err->status;
	return step(d, PIN_SCL, DRIVE_RELEASE, err);
}

enum status power_up(struct device *d, struct error *err)
{
	if (is_high(d, PIN_VCC, &d->was_on, err) || step(d, PIN_VCLK, DRIVE_LOW, err) ||
	    step(d, PIN_VCC, DRIVE_HIGH, err))
		return err->status;
	if (pins_has(d->pins, PIN_VCC))
		clock_sleep(d->clock, STABLE_NS);
	if (step(d, PIN_WP, protection_level(d->chip), err))
		return err->status;
	return release_bus(d, err);
}

/* What a chip does once vcc is off. */
enum life {
	LIFE_UNKNOWN, /* it was not asked, or the bus has gone down with the rail */
	LIFE_SILENT,
	LIFE_ANSWERS,
};

/* Polls until the chip is silent, for @patience_ns at most. */
static enum status ask(const struct device *d, uint64_t patience_ns, enum life *life,
		       struct error *err)
{
	const uint64_t began = clock_now(d->clock);
	bool scl, sda;

	for (;;) {
		if (is_high(d, PIN_SCL, &scl, err) || is_high(d, PIN_SDA, &sda, err))
			return err->status;
		*life = LIFE_UNKNOWN;
		/*
		 * A bus that must see no traffic is not polled, and its chip is taken to have
		 * power.
		 */
		if (scl && sda && d->bus)
			*life = d->foreign_adapter || eeprom_answers_promptly(d) ? LIFE_ANSWERS :
										   LIFE_SILENT;
		if (*life != LIFE_ANSWERS || clock_now(d->clock) - began >= patience_ns)
			return STATUS_OK;
		clock_sleep(d->clock, STABLE_NS);
	}
}

/* Lines that fell with the rail stay released, so that they also rise with it. */
static enum status drop_bus(const struct device *d, struct error *err)
{
	bool scl, sda;

	if (is_high(d, PIN_SCL, &scl, err) || is_high(d, PIN_SDA, &sda, err))
		return err->status;
	if (!pins_has(d->pins, PIN_SCL) || (!scl && !sda))
		return STATUS_OK;
	return step(d, PIN_SCL, DRIVE_LOW, err) ? err->status : step(d, PIN_SDA, DRIVE_LOW, err);
}

static enum status switch_off(const struct device *d, enum power_bus bus, bool *answered,
			      struct error *err)
{
	/*
	 * A released WP follows its pull-up. That protects a chip with power, and cannot power one
	 * that has none.
	 */
	static const enum drive wp[] = { [LIFE_UNKNOWN] = DRIVE_RELEASE,
					 [LIFE_SILENT] = DRIVE_LOW,
					 [LIFE_ANSWERS] = DRIVE_HIGH };
	const bool high_protects =
		pins_has(d->pins, PIN_WP) && protection_level(d->chip) == DRIVE_HIGH;
	enum life life = LIFE_UNKNOWN;

	/* A write cycle that loses its power erases the page. */
	if (d->written_at)
		d->clock->sleep_until(d->clock, d->written_at + STABLE_NS);
	if (step(d, PIN_VCLK, DRIVE_LOW, err) || step(d, PIN_VCC, DRIVE_LOW, err))
		return err->status;
	clock_sleep(d->clock, FALL_NS);
	if ((answered || high_protects) && ask(d, answered ? OFF_NS : 0, &life, err))
		return err->status;
	if (answered)
		*answered = life == LIFE_ANSWERS;
	if (bus == POWER_DROPS_BUS && drop_bus(d, err))
		return err->status;
	/* Unless the chip is named, either level may be the one that lets writes through. */
	if (!d->chip)
		return STATUS_OK;
	return step(d, PIN_WP, high_protects ? wp[life] : DRIVE_LOW, err);
}

enum status power_down(const struct device *d, struct error *err)
{
	return switch_off(d, POWER_DROPS_BUS, NULL, err);
}

enum status power_cycle(struct device *d, enum power_bus bus, bool *answered, struct error *err)
{
	const enum status off = switch_off(d, bus, answered, err);

	clock_sleep(d->clock, OFF_NS);
	/* A line that fails must not leave the others low. */
	return power_up(d, err) || off ? err->status : STATUS_OK;
}
