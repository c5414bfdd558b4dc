#include "stv0502/bus.h"

#include <string.h>

#define HOLD_NS 300 /* tDW */
#define WIRING_HINT                                                                          \
	"check power, sclk and sdata; 'ddctool stv0502 reset' brings the bus back in step, " \
	"and --invert-rw tries the other polarity of R/W"

/* Register 2 has one useful bit, and the others may read as anything. */
static const uint8_t useful[STV0502_REGISTERS] = { 0xff, 0xff, 0x01 };

/* A pattern of up to 18 clocks. Bit n of each mask belongs to the clock that has n more after it.
 */
struct pattern {
	unsigned int clocks;
	uint32_t ones;
	uint32_t released; /* SDATA is left to the pull-up, or to the chip */
	uint32_t heard;
	bool props; /* the line falls when released, and no chip has been heard yet */
	bool propped; /* so a bit of a read has been driven high */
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
		/* After a bit of ours, a 1 may be the answer to a read that the chip has misheard.
		 */
		p->props &= !(level && (p->released & bit)) || p->propped;
		if (p->props && (p->released & bit) && could_start_a_write(p, bit)) {
			p->propped = true;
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
	return line_set(chip->pins, PIN_SDATA, DRIVE_RELEASE, err);
}

static enum status put(const struct stv0502 *chip, uint32_t address, uint8_t value,
		       struct error *err)
{
	struct pattern p = { .clocks = 13,
			     .ones = address << 9 | (uint32_t)chip->invert_rw << 8 | value };

	return send(chip, &p, err);
}

/* The level of SDATA soon after it was at @from. With no clock, the chip ignores that. */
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
static enum status get_all(const struct stv0502 *chip, uint8_t *values, struct error *err)
{
	bool pulled_up = false, stays_high = true;

	if (sense(chip, DRIVE_LOW, &pulled_up, err) ||
	    (!pulled_up && sense(chip, DRIVE_HIGH, &stays_high, err)))
		return err->status;

	/* To no register: its ones end an address that was begun, and its zero a row of ones. */
	struct pattern guard = { .clocks = 13, .ones = 0x1f7f, .released = pulled_up ? 0x1f7f : 0 },
		       p = guard;
	/* A second order shows up what was misheard the first time. */
	static const uint32_t orders[][STV0502_REGISTERS] = { { 1, 2, 0 },
							      { 2, 1, 0 },
							      { 1, 0, 2 } };
	const uint32_t *order = orders[chip->answered ? 2 : chip->invert_rw];

	if (send(chip, &p, err))
		return err->status;
	p.props = !stays_high && !chip->invert_rw;
	memset(values, stays_high ? 0xff : 0x00, STV0502_REGISTERS);
	for (size_t n = 0; n < STV0502_REGISTERS; n++) {
		if (n == (chip->invert_rw ? 1 : 2) && values[1] == 0xff && values[2] == 0xff &&
		    !chip->answered)
			break;
		/* No real host lets go within 300 ns, so an R/W bit of 1 is left to a pull-up. */
		p = (struct pattern){ .clocks = 13,
				      .ones = order[n] << 9 | (uint32_t)!chip->invert_rw << 8,
				      .released = pulled_up && !chip->invert_rw ? 0x1ff : 0x0ff,
				      .props = p.props,
				      .propped = p.propped };
		if (send(chip, &p, err))
			return err->status;
		values[order[n]] = (uint8_t)p.heard;
	}
	/* A chip that is out of step may have taken our bits for a read, and answered that. */
	if (p.propped && !chip->answered)
		memset(values, 0x00, STV0502_REGISTERS);
	/* That read must end, or the chip would pass for a pull-up next time. */
	return p.propped ? send(chip, &guard, err) : STATUS_OK;
}

static bool is_silence(const uint8_t *values)
{
	return (values[0] == 0x00 || values[0] == 0xff) && values[1] == values[0] &&
	       values[2] == values[0];
}

static enum status no_answer(struct error *err)
{
	error_set(err, STATUS_NO_DEVICE, "no STV0502 answers");
	return error_hint(err, WIRING_HINT);
}

static enum status compare(const uint8_t *values, const uint8_t *wanted, const char *after,
			   struct error *err)
{
	for (size_t i = 0; i < STV0502_REGISTERS; i++) {
		if (!((values[i] ^ wanted[i]) & useful[i]))
			continue;
		error_set(err, STATUS_DIFFERENT,
			  "after %s, register %zu reads 0x%02x and not 0x%02x", after, i, values[i],
			  wanted[i]);
		return error_hint(err, WIRING_HINT);
	}
	return STATUS_OK;
}

enum status stv0502_answers(const struct stv0502 *chip, bool *answers, struct error *err)
{
	uint8_t values[STV0502_REGISTERS] = { 0 };

	if (get_all(chip, values, err))
		return err->status;
	*answers = !is_silence(values);
	return STATUS_OK;
}

/* Flips the microphone's AGC and back. Shifted, the first write is no write. */
static enum status test_presence(struct stv0502 *chip, uint8_t silence, struct error *err)
{
	uint8_t values[STV0502_REGISTERS] = { 0 };

	chip->answered = true;
	if (put(chip, 2, silence ? 0xfe : 0xff, err) || get_all(chip, values, err))
		return err->status;
	if (!((values[2] ^ silence) & useful[2]))
		return no_answer(err);
	return put(chip, 2, silence, err);
}

enum status stv0502_read(struct stv0502 *chip, bool may_write, uint8_t values[STV0502_REGISTERS],
			 struct error *err)
{
	uint8_t again[STV0502_REGISTERS] = { 0 };

	if (get_all(chip, values, err))
		return err->status;
	if (is_silence(values) && !may_write) {
		error_set(err, STATUS_NO_DEVICE,
			  "no STV0502 answers, or it is out of step, or its registers hold 0x%02x: "
			  "these cannot be told apart without a write",
			  values[0]);
		return error_hint(err, WIRING_HINT);
	}
	if (is_silence(values) &&
	    (test_presence(chip, values[0], err) || get_all(chip, values, err)))
		return err->status;
	chip->answered = true;
	if (get_all(chip, again, err))
		return err->status;
	return compare(again, values, "a second read", err);
}

enum status stv0502_write(const struct stv0502 *chip, uint8_t values[STV0502_REGISTERS],
			  const uint8_t wanted[STV0502_REGISTERS], struct error *err)
{
	for (int attempt = 0; attempt < 2; attempt++) {
		for (uint32_t i = 0; i < STV0502_REGISTERS; i++)
			if (values[i] != wanted[i] && put(chip, i, wanted[i], err))
				return err->status;
		if (get_all(chip, values, err))
			return err->status;
		if (!compare(values, wanted, "the write", err))
			return STATUS_OK;
	}
	return err->status;
}

enum status stv0502_reset(const struct stv0502 *chip, uint8_t values[STV0502_REGISTERS],
			  struct error *err)
{
	static const uint8_t power_on[STV0502_REGISTERS] = { 0x00, 0x10, 0x00 };
	const uint32_t ones = 0x3fffc; /* sixteen, and then two zeros */
	bool pulled_up = false;

	if (sense(chip, DRIVE_LOW, &pulled_up, err))
		return err->status;

	/* A chip that was in mid-read spoils the first ones, and takes the second pattern. */
	for (int attempt = 0; attempt < 2; attempt++) {
		struct pattern p = { .clocks = 18, .ones = ones, .released = pulled_up ? ones : 0 };

		if (send(chip, &p, err))
			return err->status;
		if (p.heard == ones)
			break;
	}
	if (get_all(chip, values, err))
		return err->status;
	return is_silence(values) ? no_answer(err) : compare(values, power_on, "the reset", err);
}
