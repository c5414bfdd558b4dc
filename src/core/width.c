#include "core/width.h"

#include "core/eeprom.h"
#include "edid/edid.h"

#include <string.h>

/* How many odd reads show a chip with two address bytes. One alone may be noise. */
#define SIGNS 3

enum status width_try(struct device *device, size_t offset, const uint8_t *expected,
		      struct error *err)
{
	static const size_t sizes[] = { WIDTH_WINDOW, 1, 2 };
	uint8_t seen[WIDTH_WINDOW];

	for (size_t i = 0; i < COUNT_OF(sizes); i++) {
		if (eeprom_read(device, offset, seen, sizes[i], err))
			return err->status;
		if (memcmp(seen, expected, sizes[i]) != 0)
			return STATUS_OK;
	}
	device->width = WIDTH_ONE;
	log_note(device->log, "overlapping reads agree, so the chip takes one address byte");
	return STATUS_OK;
}

/* Calls width_try() at the last place where @seen changes, far from the header's runs of FFh. */
static enum status try_contents(struct device *device, const uint8_t *seen, size_t size,
				struct error *err)
{
	for (size_t at = size - 1; at--;) {
		if (seen[at] == seen[at + 1])
			continue;

		/* At the end, the read goes round to offset 0. */
		const uint8_t window[WIDTH_WINDOW] = { seen[at], seen[at + 1],
						       seen[(at + 2) % size] };

		if (at + WIDTH_WINDOW <= size || edid_is_uniform(seen, size - 1))
			return width_try(device, at, window, err);
	}
	return STATUS_OK;
}

static enum status glance(struct device *device, uint8_t seen[EEPROM_SEGMENT], struct error *err)
{
	if (eeprom_read(device, 0, seen, EDID_BLOCK, err) ||
	    eeprom_read(device, EDID_BLOCK, seen + EDID_BLOCK, EDID_BLOCK, err))
		return err->status;
	return try_contents(device, seen, EEPROM_SEGMENT, err);
}

enum status width_glance(struct device *device, struct error *err)
{
	uint8_t seen[EEPROM_SEGMENT];

	return glance(device, seen, err);
}

/* A read as long as the largest chip takes any chip's address pointer over all of its cells. */
static size_t lap_size(const struct device *device)
{
	size_t largest = device->chip ? device->chip->size : 0;

	for (const struct chip *chip = chips; chip->name; chip++)
		largest = max_size(largest, chip->size);
	return largest;
}

static enum status sweep(struct device *device, struct error *err)
{
	uint8_t seen[EEPROM_SEGMENT], before = 0;
	const size_t lap = lap_size(device);
	size_t signs = 0;

	for (size_t swept = 0; swept <= lap * (signs + 1) && signs < SIGNS; swept += sizeof(seen)) {
		if (glance(device, seen, err))
			return err->status;
		if (device->width == WIDTH_ONE)
			return STATUS_OK;
		if (!edid_is_uniform(seen, sizeof(seen)))
			signs++;
		else if (swept && !signs && seen[0] != before)
			signs = SIGNS;
		before = seen[0];
	}
	device->width = signs == SIGNS ? WIDTH_TWO : WIDTH_UNIFORM;
	log_note(device->log, "%s",
		 signs == SIGNS ?
			 "reads ignore the offset, so the chip takes two address bytes" :
			 "every cell reads the same, so the number of address bytes is unknown");
	return STATUS_OK;
}

enum status width_refuse(const struct device *device, enum width width, struct error *err)
{
	if (width == WIDTH_ONE) {
		error_set(err, STATUS_REFUSED, "the chip takes one address byte, so it is no %s",
			  device->chip->name);
		return error_hint(err, "check --chip, or leave it out");
	}
	error_set_unchanged(err, STATUS_REFUSED,
			    "the chip does not read from the offset that it is sent: it seems to "
			    "take two address bytes, like the 24C32 of a Raspberry Pi HAT");
	return error_hint(err,
			  "check that this is the right bus; if the chip is yours to use, name it "
			  "with --chip 24c32 or --chip 24c64");
}

enum status width_find(struct device *device, const uint8_t *seen, size_t size, struct error *err)
{
	if (!device->width && seen && try_contents(device, seen, size, err))
		return err->status;
	if (!device->width && sweep(device, err))
		return err->status;
	if (device->width == WIDTH_UNIFORM && seen && !edid_is_uniform(seen, size))
		return error_set(err, STATUS_NO_DEVICE,
				 "the chip has stopped answering: its contents read as blank now");
	if (device->width == (device_is(device, CHIP_TWO_BYTES) ? WIDTH_ONE : WIDTH_TWO))
		return width_refuse(device, device->width, err);
	return STATUS_OK;
}

enum status width_prepare(struct device *device, struct error *err)
{
	return device_is(device, CHIP_TWO_BYTES) ? width_find(device, NULL, 0, err) : STATUS_OK;
}
