#include "core/protection.h"

#include "core/eeprom.h"

/* VCLK must be steady this long around a write: tSPVL, and tVHIGH with it. */
#define CONTROL_SETTLE_NS (5 * US)
#define REGISTER_ADDRESS 0x31
#define WRITE_ENABLE 0x08
#define REGISTER_CYCLE_NS (11 * MS)
#define TRIES 4

enum drive protection_level(const struct chip *chip)
{
	if (!chip || chip->wp == CHIP_WP_NONE)
		return DRIVE_RELEASE;
	return chip->wp == CHIP_WP_HIGH_WRITES ? DRIVE_LOW : DRIVE_HIGH;
}

enum status protection_check_lines(const struct device *device, struct error *err)
{
	if (device->chip || !pins_has(device->pins, PIN_WP))
		return STATUS_OK;
	error_set(err, STATUS_USAGE, "wp is wired, but its polarity depends on the part");
	return error_hint(err, "name it with --chip; 'ddctool chips' lists them");
}

enum status protection_set_level(const struct device *device, enum drive vclk, enum drive wp,
				 struct error *err)
{
	clock_sleep(device->clock, CONTROL_SETTLE_NS);

	/* The second line is set even if the first fails. */
	const enum status first = line_set(device->pins, PIN_VCLK, vclk, err);
	const enum status second = line_set(device->pins, PIN_WP, wp, err);

	clock_sleep(device->clock, CONTROL_SETTLE_NS);
	return second ? second : first;
}

enum status protection_set_lines(const struct device *device, bool allow, struct error *err)
{
	enum drive wp = protection_level(device->chip);

	if (!device->pins)
		return STATUS_OK;
	if (allow && wp != DRIVE_RELEASE)
		wp = wp == DRIVE_LOW ? DRIVE_HIGH : DRIVE_LOW;
	/* Every part that VCLK protects is writable while it is high. */
	return protection_set_level(device, allow ? DRIVE_HIGH : DRIVE_LOW, wp, err);
}

/* The register also selects the bank, so it is read twice before it is changed. */
static bool read_register(struct device *device, uint8_t *config)
{
	uint8_t again = 0;
	const struct i2c_message first = { REGISTER_ADDRESS, true, 1, config };
	const struct i2c_message second = { REGISTER_ADDRESS, true, 1, &again };

	for (int tries = 0; tries < TRIES; tries++)
		if (!eeprom_transfer(device, &first, 1) && !eeprom_transfer(device, &second, 1) &&
		    *config == again)
			return true;
	return false;
}

static bool write_register(struct device *device, uint8_t config)
{
	uint8_t bytes[] = { 0, config }, seen; /* the offset is a dummy */

	for (int tries = 0; tries < TRIES; tries++) {
		eeprom_transfer(device, &(struct i2c_message){ REGISTER_ADDRESS, false, 2, bytes },
				1);
		clock_sleep(device->clock, REGISTER_CYCLE_NS);
		if (read_register(device, &seen) && seen == config)
			return true;
	}
	return false;
}

enum status protection_lift(struct device *device, struct protection *before, bool is_monitor,
			    struct error *err)
{
	/* On a memory module, a write to 0x31 locks cells. */
	const bool has_register = device->chip && device->chip->write_enable_bit && is_monitor;

	if (has_register && read_register(device, &before->config) &&
	    !(before->config & WRITE_ENABLE)) {
		before->restores_register = true;
		/* If the bit stays clear, the first write finds the chip protected. */
		write_register(device, before->config | WRITE_ENABLE);
	}
	return protection_set_lines(device, true, err);
}

enum status protection_restore(struct device *device, const struct protection *before,
			       struct error *err)
{
	const bool restored = !before->restores_register || write_register(device, before->config);

	if (protection_set_lines(device, false, err))
		return err->status;
	if (restored)
		return STATUS_OK;
	return error_set(err, STATUS_FAILED, "the register at 0x31 did not go back to 0x%02x",
			 before->config);
}

static const char *how_to_meet_it(const struct device *device)
{
	if (device->chip->write_enable_bit)
		return ", which could not be set from here";
	if (device->pins && device->adapter)
		return ".\nCheck those lines.";
	if (device->adapter)
		return ".\nHold it there, or wire it and name it in --pins.";
	return ".\nHold it there, or wire it and name it in the target.";
}

enum status protection_hint(struct device *device, struct error *err)
{
	const struct chip *chip = device->chip;

	if (!device->saw_data && eeprom_hides_nack(device))
		return error_hint(err,
				  EEPROM_HIDDEN_NACK ".\nCheck that a chip is there and has power, "
						     "and then its write protection.");
	if (device->bus->owned == REGISTER_ADDRESS)
		return error_hint(err,
				  "its write-enable bit is at address 0x31, which is in use by a "
				  "kernel driver: unbind that");
	if (!chip)
		return error_hint(
			err,
			"it is write-protected%s.\n"
			"A 24C02 needs WP (pin 7) low.\n"
			"An ST24LC21 or 24LCS21 needs VCLK (pin 7) high, and an ST24LW21 WC (pin "
			"3) high.\n"
			"Some monitors unlock in a service menu.\n"
			"Name the part with --chip for its own rule.",
			device->width == WIDTH_UNIFORM ?
				", or a blank 24C32 or larger, which takes two address bytes" :
				"");
	return error_hint(err,
			  "it is write-protected, or is not really the %s.\nThat part needs %s%s",
			  chip->name, chip->writes_need, how_to_meet_it(device));
}
