#include "core/eeprom.h"

#include "edid/edid.h"

#include <limits.h>
#include <string.h>

/* A chip may be in a write cycle that another program began: 10 ms by the datasheets. */
#define FIRST_ANSWER_NS (25 * MS)
/* A chip that has answered gets time for a slow cycle, a dip in its supply or a bad contact. */
#define PATIENCE_NS (250 * MS)
#define MIN_TRIES 3
#define POLL_NS (40 * US)
#define LONGEST_CYCLE_NS (10 * MS)
#define READS_TO_AGREE 8
#define GAVE_UP UINT_MAX
#define RESERVED_ADDRESS 0x7f

/*
 * Polling a bit-banging adapter keeps a processor busy. So the first poll waits for as long as the
 * last write cycle took. That wait shrinks a little each time that it was long enough.
 */
static void learn_cycle(struct device *d, uint64_t tried_at, unsigned int failures)
{
	const uint64_t took = tried_at - d->written_at;
	const bool timely = took <= LONGEST_CYCLE_NS + MS;

	/* A single NACK may be noise, and a single long silence a bad contact. */
	d->saw_cycle |= failures && (d->was_ever_busy || (failures > 1 && timely));
	d->saw_busy = failures > 0;
	d->was_ever_busy |= d->saw_busy;
	if (!failures)
		d->cycle_ns -= d->cycle_ns / 64;
	else if (timely)
		d->cycle_ns = took - took / 32;
	d->written_at = 0;
}

/* One access to the array: an address, and then data in or out. */
struct access {
	struct i2c_message messages[I2C_BUS_MAX_MESSAGES];
	size_t count;
	uint8_t segment, out[2 + CHIP_MAX_PAGE];
};

/* A read into @in or, if that is NULL, a write of @out. */
static void compose(struct access *a, const struct device *d, size_t offset, uint8_t *in,
		    const uint8_t *out, size_t size)
{
	const uint8_t high = (uint8_t)(offset / EEPROM_SEGMENT);
	const uint8_t address = (uint8_t)(DEVICE_ADDRESS + (device_is(d, CHIP_BANKS) ? high : 0));
	size_t length = 0;

	a->count = 0;
	a->segment = high;
	/* A write to 0x30 locks some memory modules for good, so segment 0 is never selected. */
	if (high && (!d->chip || device_is(d, CHIP_SEGMENTS)))
		a->messages[a->count++] =
			(struct i2c_message){ DEVICE_SEGMENT_ADDRESS, false, 1, &a->segment };
	if (d->width == WIDTH_TWO && device_is(d, CHIP_TWO_BYTES))
		a->out[length++] = high;
	a->out[length++] = (uint8_t)offset;
	if (!in)
		memcpy(a->out + length, out, size);
	a->messages[a->count++] =
		(struct i2c_message){ address, false, (uint16_t)(length + (in ? 0 : size)),
				      a->out };
	if (in)
		a->messages[a->count++] = (struct i2c_message){ address, true, (uint16_t)size, in };
}

/*
 * Until the adapter has reported a busy chip, it may be one that cannot: then a busy chip reads
 * FFh and drops what is written. So a cell that was just written is read until it shows something
 * else. Returns how often the chip was found busy, or GAVE_UP.
 */
static unsigned int await_witness(struct device *d, uint64_t *tried_at)
{
	const bool blind = d->witness == SIZE_MAX;
	const uint64_t limit = blind ? max_u64(FIRST_ANSWER_NS, 2 * d->cycle_ns) : PATIENCE_NS;
	unsigned int busy = 0, refusals = 0;
	struct access poll;
	uint8_t seen = 0xff;

	compose(&poll, d, blind ? 0 : d->witness, &seen, NULL, 1);
	for (;; busy++) {
		*tried_at = clock_now(d->clock);

		const int ret = d->bus->transfer(d->bus, poll.messages, poll.count);

		/* A single error may be noise. */
		d->polls = ret && ++refusals == 2;
		if (d->polls || (!ret && seen != 0xff))
			return busy;
		if (*tried_at - d->written_at > limit)
			return blind ? 0 : GAVE_UP;
		clock_sleep(d->clock, max_u64(POLL_NS, (*tried_at - d->written_at) / 8));
	}
}

/* ACK polling, with the real transfer as the poll. */
int eeprom_transfer(struct device *d, const struct i2c_message *messages, size_t count)
{
	const uint64_t patience = d->answered ? PATIENCE_NS : FIRST_ANSWER_NS;
	unsigned int busy = 0;
	uint64_t tried_at;

	if (d->written_at && d->cycle_ns)
		d->clock->sleep_until(d->clock, d->written_at + d->cycle_ns);
	if (d->written_at && !d->polls) {
		busy = await_witness(d, &tried_at);
		if (!d->polls)
			learn_cycle(d, tried_at, busy == GAVE_UP ? 0 : busy);
		if (busy == GAVE_UP)
			log_note(d->log,
				 "the written byte still reads 0xff, so giving up the wait");
		/* More writes would each wait as long for a chip that has gone. */
		if (busy == GAVE_UP && !messages[count - 1].read)
			return d->failure = -ETIMEDOUT;
	}

	const uint64_t began = clock_now(d->clock);

	for (unsigned int failures = 0;; failures++) {
		const int before = failures ? d->failure : 0;

		/*
		 * The time is taken before the try, so that being descheduled does not cause a
		 * time-out.
		 */
		tried_at = clock_now(d->clock);
		d->failure = d->bus->transfer(d->bus, messages, count);
		if (!d->failure) {
			d->answered = true;
			if (d->written_at)
				learn_cycle(d, tried_at, busy + failures);
			else if (failures)
				log_note(d->log, "that took a retry: %u tries in all",
					 failures + 1);
			return 0;
		}
		/*
		 * Waiting does not help a transfer that the adapter cannot do, so give up at the
		 * second try.
		 */
		if (d->failure == -EOPNOTSUPP && before == d->failure)
			return d->failure;
		if (d->failure == -I2C_BUS_GONE || d->failure == -I2C_BUS_OWNED)
			return d->failure;
		if (failures >= MIN_TRIES && tried_at - began > patience) {
			log_note(d->log, "giving up after %u tries", failures + 1);
			return d->failure;
		}
		clock_sleep(d->clock, max_u64(POLL_NS, (tried_at - began) / 8));
	}
}

static int read_byte_at(const struct device *d, uint8_t address)
{
	return d->bus->transfer(d->bus, &(struct i2c_message){ address, true, 1, &(uint8_t){ 0 } },
				1);
}

bool eeprom_answers_at(const struct device *d, uint8_t address)
{
	return !read_byte_at(d, address);
}

bool eeprom_answers_promptly(const struct device *d)
{
	struct access access;
	uint8_t byte = 0;

	compose(&access, d, 0, &byte, NULL, 1);
	for (unsigned int tries = 0; tries < MIN_TRIES; tries++)
		if (!d->bus->transfer(d->bus, access.messages, access.count))
			return true;
	return false;
}

bool eeprom_hides_nack(struct device *d)
{
	if (!d->asked_nack && !d->polls && !d->foreign_adapter) {
		const int ret = read_byte_at(d, RESERVED_ADDRESS);

		d->hides_nack = !ret;
		d->reports_nack =
			ret == -ENXIO || ret == -EIO || ret == -EREMOTEIO || ret == -ETIMEDOUT;
		if (d->hides_nack)
			log_note(d->log,
				 "nobody can have that address, so the adapter hides a NACK");
	}
	d->asked_nack = true;
	return d->hides_nack;
}

static int read_at(struct device *d, size_t offset, uint8_t *data, size_t size)
{
	const size_t limit = d->read_limit ? d->read_limit : size;
	struct access access;
	int ret = 0;

	for (size_t done = 0; done < size && !ret; done += limit) {
		compose(&access, d, offset + done, data + done, NULL, min_size(limit, size - done));
		ret = eeprom_transfer(d, access.messages, access.count);
	}
	for (size_t i = 0; i < size && !ret; i++)
		d->saw_data |= data[i] != 0xff;
	return ret;
}

static enum status explain(const struct device *d, int ret, size_t offset, struct error *err)
{
	const size_t high = device_is(d, CHIP_TWO_BYTES) ? 0 : offset / EEPROM_SEGMENT;
	const bool in_segment = high && !device_is(d, CHIP_BANKS);

	if (ret == -I2C_BUS_SCL_STUCK || ret == -I2C_BUS_SDA_STUCK) {
		error_set_kind(err, ERROR_LINE_STUCK, STATUS_NO_DEVICE, "%s is stuck low",
			       ret == -I2C_BUS_SCL_STUCK ? "SCL" : "SDA");
		return error_hint(err, "check the line's pull-up, look for a short, and make sure "
				       "that the chip has power");
	}
	if (ret == -I2C_BUS_GONE) {
		error_set_kind(err, ERROR_ADAPTER_GONE, STATUS_NO_DEVICE,
			       "the adapter has been unplugged");
		return error_hint(err, "plug it in again; its bus may then have another number");
	}
	if (ret == -I2C_BUS_OWNED) {
		error_set(err, STATUS_NO_DEVICE, "address 0x%02x is in use by a kernel driver",
			  d->bus->owned);
		return error_hint(err,
				  "if this is a monitor's bus, unbind the driver of "
				  "/sys/bus/i2c/devices/BUS-%04x",
				  d->bus->owned);
	}
	if (d->asleep && !d->answered) {
		error_set(err, STATUS_NO_DEVICE,
			  "no chip answers: the graphics card is runtime-suspended");
		return error_hint(err,
				  "run as root, or wake it: echo on | sudo tee %s/power/control",
				  d->asleep);
	}
	if (ret == -EOPNOTSUPP && d->width == WIDTH_TWO) {
		error_set(err, STATUS_NO_DEVICE, "the adapter cannot send two address bytes");
		return error_hint(err, "use an adapter for plain I2C, or GPIO lines");
	}
	if (ret == -EOPNOTSUPP && in_segment) {
		error_set(err, STATUS_NO_DEVICE,
			  "the adapter cannot send the E-DDC segment pointer, which is needed "
			  "beyond 256 bytes");
		return error_hint(err, "use an adapter that can join messages to two addresses in "
				       "one transfer, or GPIO lines");
	}
	if (ret == -EOPNOTSUPP) {
		error_set(err, STATUS_NO_DEVICE,
			  "the adapter supports no transfer that can do this");
		return error_hint(
			err,
			"use an adapter with plain I2C, or with SMBus block or byte-data calls");
	}
	if (in_segment)
		return error_set_kind(err, ERROR_NO_ANSWER, STATUS_NO_DEVICE,
				      "no answer in E-DDC segment %zu (%s)", high, strerror(-ret));
	if (high) {
		error_set_kind(err, ERROR_NO_ANSWER, STATUS_NO_DEVICE,
			       "no answer at address 0x%02zx (%s)", DEVICE_ADDRESS + high,
			       strerror(-ret));
		return error_hint(err, "a %s answers there: check --chip", d->chip->name);
	}
	error_set_kind(err, ERROR_NO_ANSWER, STATUS_NO_DEVICE, "%s at address 0x50 (%s)",
		       d->answered ? "the chip has stopped answering" : "no chip answers",
		       strerror(-ret));
	if (!d->adapter)
		return error_hint(err, "check the wiring and that the monitor or chip has power");
	return error_hint(err, "check the cable and that the monitor or chip has power%s",
			  d->answered ? "" : "; 'ddctool list' shows which bus is which");
}

enum status eeprom_read(struct device *d, size_t offset, uint8_t *data, size_t size,
			struct error *err)
{
	if (device_check_interrupt(d, err))
		return err->status;

	int ret = read_at(d, offset, data, size);

	/*
	 * Some adapters fail a long read as if it were a NACK. Reading one byte tells the two
	 * apart.
	 */
	if (ret && size > 1 && !d->read_limit && !read_at(d, offset, data, 1)) {
		for (size_t limit = 32; ret && limit; limit /= 2) {
			log_note(d->log, "a short read works, so falling back to reads of %zu",
				 limit);
			d->read_limit = limit;
			ret = read_at(d, offset, data, size);
		}
	}
	return ret ? explain(d, ret, offset, err) : STATUS_OK;
}

static enum status read_until_two_agree(struct device *d, size_t offset, uint8_t *data, size_t size,
					struct error *err)
{
	uint8_t again[EDID_BLOCK] = { 0 };
	size_t differing = 0;

	for (unsigned int reads = 1; reads < READS_TO_AGREE; reads++) {
		/*
		 * If the adapter hides a NACK, FFh may be a chip that dropped out. Wait for it to
		 * return.
		 */
		if (data[size - 1] == 0xff && eeprom_hides_nack(d))
			clock_sleep(d->clock, FIRST_ANSWER_NS);
		if (eeprom_read(d, offset, again, size, err))
			return err->status;
		if (!memcmp(again, data, size))
			return STATUS_OK;
		log_note(d->log, "two reads at 0x%02zx disagree, so reading again", offset);
		d->disagreed = true;
		for (size_t i = 0; i < size; i++)
			differing += again[i] != data[i];
		memcpy(data, again, size);
	}
	d->wanders = d->width < WIDTH_ONE && differing > size * READS_TO_AGREE / 4;
	error_set_kind(err, ERROR_NOISE, STATUS_FAILED,
		       "no two of %d reads at offset 0x%02zx agree", READS_TO_AGREE, offset);
	if (d->wanders)
		return error_hint(
			err, "the reads have little in common. That happens on a 24C32 or larger, "
			     "which takes two address bytes; if it is one, name it with --chip");
	return error_hint(err, "the bus is noisy: shorten the cable and check the pull-ups");
}

/*
 * A long read over a poor cable or adapter can turn to FFh, at the same byte each time. So where
 * @data ends in FFh, that end is read again in pieces as short as the part that came through.
 */
static enum status check_fading(struct device *d, size_t offset, uint8_t *data, size_t size,
				struct error *err)
{
	const size_t limit = d->read_limit;
	uint8_t end[EDID_BLOCK] = { 0 };
	size_t good = size;

	while (good && data[good - 1] == 0xff)
		good--;
	if (!good || good == size || (limit && limit <= good))
		return STATUS_OK;
	d->read_limit = good;

	enum status status = eeprom_read(d, offset + good, end, size - good, err);

	if (!status && memcmp(end, data + good, size - good) != 0)
		status = read_until_two_agree(d, offset + good, end, size - good, err);
	if (status || !memcmp(end, data + good, size - good)) {
		d->read_limit = limit;
		return status;
	}
	log_note(d->log, "long reads turn to 0xff, so falling back to reads of %zu", good);
	d->fades = true;
	memcpy(data + good, end, size - good);
	return STATUS_OK;
}

enum status eeprom_confirm(struct device *d, size_t offset, uint8_t *data, size_t size,
			   struct error *err)
{
	if (read_until_two_agree(d, offset, data, size, err))
		return err->status;
	return check_fading(d, offset, data, size, err);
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
	struct access access;

	compose(&access, d, offset, NULL, data, size);

	const int ret = eeprom_transfer(d, access.messages, access.count);

	if (ret)
		return explain(d, ret, offset, err);
	d->written_at = clock_now(d->clock);
	d->witness = SIZE_MAX;
	for (size_t i = 0; i < size; i++)
		if (data[i] != 0xff)
			d->witness = offset + i;
	return STATUS_OK;
}
