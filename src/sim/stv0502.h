/* The STV0502's serial bus, as its pins see it. Freestanding. */
#pragma once

#include "sim/timing.h"

struct sim_stv0502 {
	uint8_t registers[3];
	bool read_bit; /* the level of R/W that reads */
	uint32_t history; /* the last bits clocked in */
	uint32_t clocks, address; /* of this pattern */
	bool reading;
	enum drive output, old_output;
	uint64_t output_valid_at, rose_at, fell_at;
};

void sim_stv0502_init(struct sim_stv0502 *chip);

/* Tells the chip that SCLK went to @level while SDATA was at @data. */
void sim_stv0502_clock(struct sim_stv0502 *chip, struct sim_timing *timing, bool level, bool data,
		       uint64_t now);

enum drive sim_stv0502_output(const struct sim_stv0502 *chip, uint64_t now);
