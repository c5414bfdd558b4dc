#include "sim/stv0502.h"

#include "base/util.h"

#define RESET_PATTERN 0x3fffcU /* sixteen ones, two zeros */
#define DATA_OUT_NS 700 /* tDR */

static void reset(struct sim_stv0502 *c)
{
	c->registers[0] = c->registers[2] = 0x00;
	c->registers[1] = 0x10;
	c->clocks = 0;
	c->reading = false;
}

void sim_stv0502_init(struct sim_stv0502 *c)
{
	*c = (struct sim_stv0502){ .read_bit = true,
				   .output = DRIVE_RELEASE,
				   .old_output = DRIVE_RELEASE };
	reset(c);
}

/* 1 MHz at most, and a duty cycle of 40-60 % inside a pattern. */
static void check_period(const struct sim_stv0502 *c, struct sim_timing *timing, uint64_t now)
{
	const uint64_t period = now - c->rose_at, high = c->fell_at - c->rose_at;

	if (c->rose_at && period < 1 * US)
		sim_timing_violate(timing, "fCLK");
	if (c->clocks && (10 * high < 4 * period || 10 * high > 6 * period))
		sim_timing_violate(timing, "DutyC");
}

static void take_bit(struct sim_stv0502 *c, bool data)
{
	c->history = (c->history << 1 | data) & 0x3ffff;
	c->clocks++;
	if (c->history == RESET_PATTERN) {
		reset(c);
	} else if (c->clocks == 5) {
		c->address = c->history >> 1 & 15;
		c->reading = data == c->read_bit && c->address < COUNT_OF(c->registers);
	} else if (c->clocks == 13) {
		if (!c->reading && c->address < COUNT_OF(c->registers))
			c->registers[c->address] = (uint8_t)c->history;
		c->clocks = 0;
		c->reading = false;
	}
}

void sim_stv0502_clock(struct sim_stv0502 *c, struct sim_timing *timing, bool level, bool data,
		       uint64_t now)
{
	if (!level) {
		c->fell_at = now;
		return;
	}
	check_period(c, timing, now);
	c->rose_at = now;
	/* What the chip sends itself is no part of a reset pattern. */
	take_bit(c, data && !c->reading);
	c->old_output = c->output;
	c->output = DRIVE_RELEASE;
	if (c->reading)
		c->output =
			c->registers[c->address] >> (12 - c->clocks) & 1 ? DRIVE_HIGH : DRIVE_LOW;
	c->output_valid_at = now + DATA_OUT_NS;
}

enum drive sim_stv0502_output(const struct sim_stv0502 *c, uint64_t now)
{
	return now < c->output_valid_at ? c->old_output : c->output;
}
