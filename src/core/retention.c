#include "core/retention.h"

#include "core/eeprom.h"
#include "core/power.h"
#include "core/read.h"

#include <string.h>

/* One Realtek firmware saves its RAM 1.25 s after the last write. */
#define SAVE_NS (2 * SECOND)
/* A scaler is silent while it saves, and while it starts. */
#define SILENCE_NS (5 * SECOND)
/* The maker, product and serial: bytes that stand nowhere else. */
#define MARK sizeof(edid_header)

static bool await(struct device *device, const struct i2c_message *message)
{
	const uint64_t began = clock_now(device->clock);

	while (eeprom_transfer(device, message, 1))
		if (device->failure == -EOPNOTSUPP || device->failure == -I2C_BUS_GONE ||
		    device->failure == -I2C_BUS_OWNED ||
		    clock_now(device->clock) - began > SILENCE_NS)
			return false;
	return true;
}

/*
 * Where the bus goes down with the rail, a chip cannot answer although it has power. It shows
 * afterwards, by an address pointer that still stands where it was left.
 */
static enum status cycle(const struct write_job *job, bool *kept_power, struct error *err)
{
	struct device *device = job->device;
	uint8_t seen[MARK];
	const struct i2c_message read_on = { DEVICE_ADDRESS, true, MARK, seen };

	await(device, &read_on);
	if (eeprom_read(device, 0, seen, MARK, err) ||
	    power_cycle(device, POWER_DROPS_BUS, kept_power, err))
		return err->status;
	*kept_power |= await(device, &read_on) && !memcmp(seen, job->want.bytes + MARK, MARK);
	return STATUS_OK;
}

static enum status read_again(struct write_job *job, bool *kept_power, struct error *err)
{
	struct edid *now = &job->after;
	const size_t size = now->size;

	clock_sleep(job->device->clock, SAVE_NS);
	now->size = 0;
	if (!cycle(job, kept_power, err) && !read_within_reach(job->device, now, size, true, err) &&
	    now->size == size)
		return STATUS_OK;
	now->size = 0;
	return error_set(err, STATUS_MIXED,
			 "written, but the check that the bytes outlast a power cycle failed: %s",
			 err->cause);
}

enum status retention_check(struct write_job *job, struct error *err)
{
	const struct edid *now = &job->after;
	bool kept_power = true;

	if (!job->maybe_unsaved || !pins_has(job->device->pins, PIN_VCC))
		return STATUS_OK;
	job->device->committed = true;

	const enum status status = read_again(job, &kept_power, err);

	job->device->committed = false;
	job->maybe_unsaved = false;
	if (status)
		return status;
	if (!memcmp(now->bytes, job->want.bytes, now->size)) {
		job->maybe_unsaved = kept_power;
		return STATUS_OK;
	}
	if (memcmp(now->bytes, job->old.bytes, now->size) != 0)
		return error_set(
			err, STATUS_MIXED,
			"after a power cycle, the chip holds neither the new bytes nor the "
			"old: the monitor did not save what was written");
	error_set(err, STATUS_DIFFERENT,
		  "the old bytes are back after a power cycle: the monitor did not save what was "
		  "written");
	return error_hint(err, "it answers from its scaler's RAM. Some save that only in a service "
			       "mode, and others take an EDID only with new firmware");
}
