#include "core/eeprom.h"

#include "edid/edid.h"

#include <string.h>

/* A chip may be in a write cycle that another program began: 10 ms by the datasheets. */
#define FIRST_ANSWER_NS (25 * MS)
/* One that has answered gets time for a slow cycle, a dip in its supply or a bad contact. */
#define PATIENCE_NS (250 * MS)
#define LEAST_TRIES 3
#define POLL_NS (40 * US)
#define LONGEST_CYCLE_NS (10 * MS)
#define READS_TO_AGREE 8

/*
 * Polling keeps a bit-banging adapter, and so a core, busy. The first try therefore waits for as
 * long as the last cycle took, less a little each time that turns out to be enough.
 */
static void learn_cycle(struct device *d, uint64_t tried_at, unsigned int failures)
{
	const uint64_t took = tried_at - d->written_at;

	d->saw_busy = failures > 0;
	if (!failures)
		d->cycle_ns -= d->cycle_ns / 64;
	else if (took <= LONGEST_CYCLE_NS + MS)
		d->cycle_ns = took - took / 32;
	d->written_at = 0;
}

/* ACK polling, with the real transfer as the poll. */
static int transfer(struct device *d, const struct i2c_message *messages, size_t count)
{
	const uint64_t patience = d->answered ? PATIENCE_NS : FIRST_ANSWER_NS;

	if (d->written_at && d->cycle_ns)
		d->clock->sleep_until(d->clock, d->written_at + d->cycle_ns);

	const uint64_t began = clock_now(d->clock);
	int before = 0;

	for (unsigned int failures = 0;; failures++) {
		/* Taken before the try, so that being descheduled is no time-out. */
		const uint64_t tried_at = clock_now(d->clock);
		const int ret = d->bus->transfer(d->bus, messages, count);

		if (!ret) {
			d->answered = true;
			if (d->written_at)
				learn_cycle(d, tried_at, failures);
			return 0;
		}
		/* No wait mends a transfer that the adapter cannot do, but it is asked twice. */
		if ((ret == -EOPNOTSUPP && before == ret) ||
		    (failures >= LEAST_TRIES && tried_at - began > patience))
			return ret;
		before = ret;
		clock_sleep(d->clock, max_u64(POLL_NS, (tried_at - began) / 8));
	}
}

/* Sends @data[0] as the offset; then reads into @in, or writes the rest of @data. */
static int access_chip(struct device *d, size_t offset, uint8_t *data, uint8_t *in, size_t size)
{
	uint8_t segment = (uint8_t)(offset / EEPROM_SEGMENT);
	const struct i2c_message messages[] = {
		{ DEVICE_SEGMENT_ADDRESS, false, 1, &segment },
		{ DEVICE_ADDRESS, false, (uint16_t)(in ? 1 : 1 + size), data },
		{ DEVICE_ADDRESS, true, (uint16_t)size, in },
	};
	/* A write to 0x30 locks some memory modules for good, so segment 0 goes without. */
	const size_t first = segment ? 0 : 1;

	data[0] = (uint8_t)offset;
	return transfer(d, messages + first, (in ? 3 : 2) - first);
}

static int read_at(struct device *d, size_t offset, uint8_t *data, size_t size)
{
	const size_t limit = d->read_limit ? d->read_limit : size;
	int ret = 0;

	for (size_t done = 0; done < size && !ret; done += limit)
		ret = access_chip(d, offset + done, &(uint8_t){ 0 }, data + done,
				  min_size(limit, size - done));
	return ret;
}

static enum status explain(const struct device *d, int ret, size_t offset, struct error *err)
{
	if (ret == -I2C_BUS_SCL_STUCK || ret == -I2C_BUS_SDA_STUCK) {
		error_set(err, STATUS_NO_DEVICE, "%s is stuck low",
			  ret == -I2C_BUS_SCL_STUCK ? "SCL" : "SDA");
		return error_hint(err, "check the line's pull-up, look for a short, and make sure "
				       "that the chip has power");
	}
	if (ret == -EOPNOTSUPP && offset >= EEPROM_SEGMENT) {
		error_set(err, STATUS_NO_DEVICE,
			  "the adapter cannot send the E-DDC segment pointer, which all past 256 "
			  "bytes needs");
		return error_hint(err,
				  "it takes an adapter that can join messages to two addresses "
				  "in one transfer, or GPIO lines");
	}
	if (ret == -EOPNOTSUPP) {
		error_set(err, STATUS_NO_DEVICE,
			  "the adapter supports no transfer that can do this");
		return error_hint(err, "it takes plain I2C, or SMBus block or byte-data calls");
	}
	if (offset >= EEPROM_SEGMENT)
		return error_set(err, STATUS_NO_DEVICE, "no answer in E-DDC segment %zu (%s)",
				 offset / EEPROM_SEGMENT, strerror(-ret));
	error_set(err, STATUS_NO_DEVICE, "%s at address 0x50 (%s)",
		  d->answered ? "the chip has stopped answering" : "no chip answers",
		  strerror(-ret));
	return error_hint(err, "check the cable and that the monitor or chip has power; 'ddctool "
			       "list' shows which bus is which");
}

enum status eeprom_read(struct device *d, size_t offset, uint8_t *data, size_t size,
			struct error *err)
{
	if (device_check_interrupt(d, err))
		return err->status;

	int ret = read_at(d, offset, data, size);

	/* Some adapters fail a long read as if it were a NACK. A single byte tells. */
	if (ret && size > 1 && !d->read_limit && !read_at(d, offset, data, 1)) {
		for (size_t limit = 32; ret && limit; limit /= 2) {
			d->read_limit = limit;
			ret = read_at(d, offset, data, size);
		}
	}
	return ret ? explain(d, ret, offset, err) : STATUS_OK;
}

enum status eeprom_confirm(struct device *d, size_t offset, uint8_t *data, size_t size,
			   struct error *err)
{
	uint8_t again[EDID_BLOCK];

	for (unsigned int reads = 1; reads < READS_TO_AGREE; reads++) {
		if (eeprom_read(d, offset, again, size, err))
			return err->status;
		if (!memcmp(again, data, size))
			return STATUS_OK;
		memcpy(data, again, size);
	}
	error_set(err, STATUS_FAILED, "no two of %d reads at offset 0x%02zx agree", READS_TO_AGREE,
		  offset);
	return error_hint(err, "the bus is noisy: shorten the cable, check the pull-ups, and see "
			       "'ddctool probe'");
}

enum status eeprom_read_sure(struct device *d, size_t offset, uint8_t *data, size_t size,
			     struct error *err)
{
	if (eeprom_read(d, offset, data, size, err))
		return err->status;
	return eeprom_confirm(d, offset, data, size, err);
}

enum status eeprom_write(struct device *d, size_t offset, const uint8_t *data, size_t size,
			 struct error *err)
{
	uint8_t message[1 + EEPROM_MAX_PAGE];

	memcpy(message + 1, data, size);

	const int ret = access_chip(d, offset, message, NULL, size);

	if (ret)
		return explain(d, ret, offset, err);
	d->written_at = clock_now(d->clock);
	return STATUS_OK;
}
