#include "stv0502/bus.h"

#include <string.h>

#define HOLD_NS 300 /* tDW */

/* Register 2 has one useful bit, and the others may read as anything. */
static const uint8_t useful[STV0502_REGISTERS] = { 0xff, 0xff, 0x01 };

/* A pattern of up to 18 clocks. In each mask, bit 0 belongs to the last clock. */
struct pattern {
	unsigned int clocks;
	uint32_t ones;
	uint32_t released; /* SDATA is left to the pull-up, or to the chip */
	uint32_t heard;
	bool may_drive_high; /* the line falls when released, and no chip has been heard yet */
	bool drove_high; /* a released bit was driven high, so that it cannot start a write */
};

/* Each half of the clock lasts as long as the one before did, which keeps the duty cycle. */
static enum status edge(const struct stv0502 *chip, enum drive level, uint64_t *at, uint64_t *half,
			struct error *err)
{
	const uint64_t before = chip->clock->wait_until(chip->clock, *at + *half);

	if (line_set(chip->pins, PIN_SCLK, level, err))
		return err->status;
	*half = before - *at;
	*at = clock_now(chip->clock);
	return STATUS_OK;
}

static uint64_t half_period(const struct stv0502 *chip)
{
	const uint32_t hz = chip->speed_hz ? chip->speed_hz : STV0502_DEFAULT_HZ;

	return (SECOND / 2 + hz - 1) / hz;
}

/*
 * Whether a 0 at @bit could give a chip that is out of step the start of a write: an address of 0
 * to 2 and R/W. The last bit counts, since the zeros of the next address follow it.
 */
static bool could_start_a_write(const struct pattern *p, uint32_t bit)
{
	return bit == 1 || (p->ones / bit >> 1 & 15) < STV0502_REGISTERS;
}

static enum status send(const struct stv0502 *chip, struct pattern *p, struct error *err)
{
	uint64_t half = half_period(chip), at = clock_now(chip->clock);

	for (uint32_t bit = 1U << (p->clocks - 1); bit; bit >>= 1) {
		const enum drive data = p->ones & bit ? DRIVE_HIGH : DRIVE_LOW;
		bool level;

		if (line_set(chip->pins, PIN_SDATA, p->released & bit ? DRIVE_RELEASE : data, err))
			return err->status;
		chip->clock->wait_until(chip->clock, at + half / 2);
		if (line_get(chip->pins, PIN_SDATA, &level, err))
			return err->status;
		/*
		 * A 1 on a released line is the chip's answer, so stop driving. After we have
		 * driven a bit, though, it may be the answer to a misheard read.
		 */
		p->may_drive_high &= !(level && (p->released & bit)) || p->drove_high;
		if (p->may_drive_high && (p->released & bit) && could_start_a_write(p, bit)) {
			p->drove_high = true;
			p->ones |= bit;
			p->released &= ~bit;
			if (line_set(chip->pins, PIN_SDATA, DRIVE_HIGH, err))
				return err->status;
		}
		if (edge(chip, DRIVE_HIGH, &at, &half, err))
			return err->status;
		p->heard |= level ? bit : 0;
		/* The chip may drive from 300 ns after this edge. */
		if (!(p->released & bit) && (p->released & bit >> 1)) {
			chip->clock->wait_until(chip->clock, at + HOLD_NS);
			if (line_set(chip->pins, PIN_SDATA, DRIVE_RELEASE, err))
				return err->status;
		}
		if (edge(chip, DRIVE_LOW, &at, &half, err))
			return err->status;
	}
	chip->clock->wait_until(chip->clock, at + half);

	const enum status status = line_set(chip->pins, PIN_SDATA, DRIVE_RELEASE, err);

	log_note(chip->log, "%u clocks: sent 0x%04x, released 0x%04x, heard 0x%04x", p->clocks,
		 p->ones, p->released, p->heard);
	return status;
}

static enum status put(const struct stv0502 *chip, uint32_t address, uint8_t value,
		       struct error *err)
{
	struct pattern p = { .clocks = 13,
			     .ones = address << 9 | (uint32_t)chip->invert_rw << 8 | value };

	return send(chip, &p, err);
}

/* Drives SDATA to @from, releases it and reads it. With no clock, the chip ignores that. */
static enum status sense(const struct stv0502 *chip, enum drive from, bool *high, struct error *err)
{
	if (line_set(chip->pins, PIN_SDATA, from, err) ||
	    line_set(chip->pins, PIN_SDATA, DRIVE_RELEASE, err))
		return err->status;
	chip->clock->wait_until(chip->clock, clock_now(chip->clock) + half_period(chip) / 2);
	return line_get(chip->pins, PIN_SDATA, high, err);
}

/*
 * A stray clock edge shifts the patterns that the chip sees. No 13 bits in a row of what is sent
 * here are a write, and no 18 a reset. Register 0 comes last, and not after silence: shifted by
 * one bit, its address and R/W would be another register's.
 */
static enum status get_all(struct stv0502 *chip, uint8_t *values, struct error *err)
{
	bool pulled_up = false, stays_high = true;

	if (sense(chip, DRIVE_LOW, &pulled_up, err) ||
	    (!pulled_up && sense(chip, DRIVE_HIGH, &stays_high, err)))
		return err->status;

	/*
	 * This addresses no register. Its ones finish any address that a stray clock began, and its
	 * single zero keeps them from adding up to a reset.
	 */
	struct pattern guard = { .clocks = 13, .ones = 0x1f7f, .released = pulled_up ? 0x1f7f : 0 },
		       p = guard;
	/* A second read uses another order, so that a misheard address gives other values. */
	static const uint32_t orders[][STV0502_REGISTERS] = { { 1, 2, 0 },
							      { 2, 1, 0 },
							      { 1, 0, 2 } };
	const uint32_t *order = orders[chip->answered ? 2 : chip->invert_rw];

	if (send(chip, &p, err))
		return err->status;
	chip->out_of_step |= p.heard != p.ones;
	chip->no_pull_up |= !pulled_up;
	p.may_drive_high = !stays_high && !chip->invert_rw;
	memset(values, stays_high ? 0xff : 0x00, STV0502_REGISTERS);
	for (size_t n = 0; n < STV0502_REGISTERS; n++) {
		if (n == (chip->invert_rw ? 1 : 2) && values[1] == 0xff && values[2] == 0xff &&
		    !chip->answered)
			break;
		/* No real host lets go within 300 ns, so an R/W bit of 1 is left to a pull-up. */
		p = (struct pattern){ .clocks = 13,
				      .ones = order[n] << 9 | (uint32_t)!chip->invert_rw << 8,
				      .released = pulled_up && !chip->invert_rw ? 0x1ff : 0x0ff,
				      .may_drive_high = p.may_drive_high,
				      .drove_high = p.drove_high };
		/*
		 * Zeros are sent by releasing the line, so a chip that answers out of turn shows as
		 * a 1.
		 */
		if (!stays_high && chip->invert_rw)
			p.released = ~p.ones & 0x1fff;
		if (send(chip, &p, err))
			return err->status;
		chip->out_of_step |= (p.heard ^ p.ones) >> 8 != 0;
		values[order[n]] = (uint8_t)p.heard;
	}
	/* A chip that is out of step may have taken our bits for a read, and answered that. */
	if (p.drove_high && !chip->answered)
		memset(values, 0x00, STV0502_REGISTERS);
	/* End that read, or the chip's output would look like a pull-up next time. */
	return p.drove_high ? send(chip, &guard, err) : STATUS_OK;
}

static bool is_silence(const uint8_t *values)
{
	return (values[0] == 0x00 || values[0] == 0xff) && values[1] == values[0] &&
	       values[2] == values[0];
}

static enum status no_answer(struct error *err)
{
	return error_set(err, STATUS_NO_DEVICE, "no STV0502 answers");
}

/*
 * Only good answers show that the chip took our patterns as they were meant. With the other
 * polarity of R/W a read is a write, and out of step any clock may complete one.
 */
static enum status warn_of_writes(struct error *err)
{
	error_format(err, "%s; the STV0502's registers may have changed", err->cause);
	return error_hint(err,
			  "check power, sclk and sdata. Then run 'ddctool stv0502 reset', with and "
			  "without --invert-rw: it brings the bus back in step, sets the power-on "
			  "values, and passes only with the right polarity of R/W");
}

static enum status compare(const uint8_t *values, const uint8_t *wanted, const char *after,
			   struct error *err)
{
	for (size_t i = 0; i < STV0502_REGISTERS; i++) {
		if (!((values[i] ^ wanted[i]) & useful[i]))
			continue;
		return error_set(err, STATUS_DIFFERENT,
				 "after %s, register %zu reads 0x%02x and not 0x%02x", after, i,
				 values[i], wanted[i]);
	}
	return STATUS_OK;
}

/*
 * Flips the microphone's AGC bit and restores it. The first write is chosen so that a chip that is
 * out of step does not take it for a write.
 */
static enum status test_presence(struct stv0502 *chip, struct error *err)
{
	uint8_t before[STV0502_REGISTERS] = { 0 }, after[STV0502_REGISTERS] = { 0 };

	/* Without a pull-up, get_all() took a doubtful answer for silence. Accept answers now. */
	chip->answered = true;
	if (get_all(chip, before, err) || put(chip, 2, before[2] & useful[2] ? 0xfe : 0xff, err) ||
	    get_all(chip, after, err))
		return err->status;
	if (!((after[2] ^ before[2]) & useful[2]))
		return no_answer(err);
	return put(chip, 2, before[2], err);
}

static enum status read_twice(struct stv0502 *chip, bool may_write, uint8_t *values,
			      struct error *err)
{
	uint8_t again[STV0502_REGISTERS] = { 0 };

	if (get_all(chip, values, err))
		return err->status;
	if (is_silence(values) && !may_write)
		return error_set(
			err, STATUS_NO_DEVICE,
			"no STV0502 answers, or it is out of step, or R/W has the other polarity, "
			"or its registers hold 0x%02x",
			values[0]);

	const bool silent = is_silence(values);

	if (silent && (test_presence(chip, err) || get_all(chip, values, err)))
		return err->status;
	chip->answered = true;
	if (get_all(chip, again, err))
		return err->status;
	if (chip->out_of_step)
		return error_set(err, STATUS_DIFFERENT,
				 "SDATA does not follow the bits sent: the bus is out of step");
	chip->may_have_changed = chip->no_pull_up && (chip->invert_rw || silent);
	return compare(again, values, "a second read", err);
}

enum status stv0502_read(struct stv0502 *chip, bool may_write, uint8_t values[STV0502_REGISTERS],
			 struct error *err)
{
	return read_twice(chip, may_write, values, err) ? warn_of_writes(err) : STATUS_OK;
}

enum status stv0502_write(struct stv0502 *chip, uint8_t values[STV0502_REGISTERS],
			  const uint8_t wanted[STV0502_REGISTERS], struct error *err)
{
	for (int attempt = 0; attempt < 2; attempt++) {
		for (uint32_t i = 0; i < STV0502_REGISTERS; i++)
			if (values[i] != wanted[i] && put(chip, i, wanted[i], err))
				return warn_of_writes(err);
		if (get_all(chip, values, err))
			break;
		if (!compare(values, wanted, "the write", err))
			return STATUS_OK;
	}
	return warn_of_writes(err);
}

static enum status send_reset(const struct stv0502 *chip, struct error *err)
{
	const uint32_t ones = 0x3fffc; /* sixteen, and then two zeros */
	bool pulled_up = false;

	if (sense(chip, DRIVE_LOW, &pulled_up, err))
		return err->status;

	/* A chip in the middle of a read drives over the first pattern, so it is sent twice. */
	for (int attempt = 0; attempt < 2; attempt++) {
		struct pattern p = { .clocks = 18, .ones = ones, .released = pulled_up ? ones : 0 };

		if (send(chip, &p, err))
			return err->status;
		if (p.heard == ones)
			break;
	}
	return STATUS_OK;
}

enum status stv0502_reset(struct stv0502 *chip, uint8_t values[STV0502_REGISTERS],
			  struct error *err)
{
	static const uint8_t power_on[STV0502_REGISTERS] = { 0x00, 0x10, 0x00 };
	struct error ignored;

	if (send_reset(chip, err) || get_all(chip, values, err))
		return warn_of_writes(err);
	if (is_silence(values))
		no_answer(err);
	else if (!compare(values, power_on, "the reset", err))
		return STATUS_OK;
	/* With the wrong polarity the check has written. The reset pattern has no R/W bit. */
	send_reset(chip, &ignored);
	return warn_of_writes(err);
}
