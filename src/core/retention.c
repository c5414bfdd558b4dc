#include "core/retention.h"

#include "core/eeprom.h"
#include "core/power.h"
#include "core/read.h"

#include <string.h>

/* One Realtek firmware saves its RAM 1.25 s after the last write. */
#define SAVE_NS (2 * SECOND)
/* A scaler is silent while it saves, and while it starts. */
#define SILENCE_NS (5 * SECOND)
/* The address pointer is left after the header, whose next bytes can be recognised. */
#define MARK sizeof(edid_header)

/* Reads the byte at the address pointer. One at a time, since SMBus adapters can do no more. */
static bool read_on(struct device *device, uint8_t *byte)
{
	const uint64_t began = clock_now(device->clock);

	while (eeprom_transfer(device, &(struct i2c_message){ DEVICE_ADDRESS, true, 1, byte }, 1))
		if (device->failure == -EOPNOTSUPP || device->failure == -I2C_BUS_GONE ||
		    device->failure == -I2C_BUS_OWNED ||
		    clock_now(device->clock) - began > SILENCE_NS)
			return false;
	return true;
}

/* Whether the pointer is seen to stand elsewhere than at the mark. A retry moves it on a little. */
static bool pointer_moved(struct device *device, const struct edid *held)
{
	uint8_t seen[MARK];
	bool moved = false;

	for (size_t n = 0; n < MARK; n++)
		if (!read_on(device, &seen[n]))
			return false;
	for (size_t at = 0; at < held->size; at++) {
		size_t n = 0;

		while (n < MARK && seen[n] == held->bytes[(at + n) % held->size])
			n++;
		if (n == MARK && at >= MARK && at < 2 * MARK)
			return false;
		moved |= n == MARK;
	}
	return moved;
}

static void await_save(const struct write_job *job)
{
	const uint64_t ns = job->save_wait_ns ? *job->save_wait_ns : SAVE_NS;

	if (job->writes) {
		log_note(job->device->log, "waiting %.3f s for the monitor to save",
			 (double)ns / SECOND);
		clock_sleep(job->device->clock, ns);
	}
	/* read_on() has the longest time-out, and so waits for a scaler that is still saving. */
	read_on(job->device, &(uint8_t){ 0 });
}

void retention_wait(struct write_job *job)
{
	if (job->writes && !job->device->saw_cycle && pins_has(job->device->pins, PIN_VCC))
		await_save(job);
}

/*
 * Where the bus goes down with the rail, a chip cannot answer although it has power. So a restart
 * is proven only by an address pointer that has moved.
 */
static enum status cycle(const struct write_job *job, bool *kept_power, struct error *err)
{
	struct device *device = job->device;
	uint8_t header[MARK];

	if (eeprom_read_sure(device, 0, header, MARK, err) ||
	    power_cycle(device, POWER_DROPS_BUS, kept_power, err))
		return err->status;
	*kept_power |= !pointer_moved(device, &job->want);
	log_note(device->log, "the chip %s", *kept_power ? "was not seen to restart" : "restarted");
	return STATUS_OK;
}

static enum status read_again(struct write_job *job, bool *kept_power, struct error *err)
{
	struct edid *now = &job->after;
	const size_t size = now->size;

	await_save(job);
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
	/* Bytes that were there already may be an earlier run's, and still unsaved. */
	const bool was_in_doubt = job->maybe_unsaved;
	const bool in_doubt = was_in_doubt || (!job->writes && job->device->was_on);

	if (!in_doubt || !pins_has(job->device->pins, PIN_VCC))
		return STATUS_OK;
	job->device->committed = true;

	const enum status status = read_again(job, &kept_power, err);

	job->device->committed = false;
	job->maybe_unsaved = false;
	if (status)
		return status;
	if (!memcmp(now->bytes, job->want.bytes, now->size)) {
		job->maybe_unsaved = kept_power && was_in_doubt;
		return STATUS_OK;
	}
	if (job->writes && memcmp(now->bytes, job->old.bytes, now->size) != 0)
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
