/* An I2C master on two open-drain pins. */
#pragma once

#include "transport/i2c_bus.h"
#include "transport/pacer.h"

#define BITBANG_DEFAULT_HZ 100000U
#define BITBANG_MAX_HZ 400000U

struct bitbang {
	struct i2c_bus bus;
	struct pins *pins;
	struct clock *clock;
	uint64_t period_ns, low_ns, high_ns, condition_ns, setup_ns;
	uint64_t rose_at, fell_at, sda_at; /* the latest that each edge can have been */
	struct pacer pacer; /* for SCL */
	bool scl, sda; /* released by us */
	bool idle; /* the last transfer ended in a STOP */
	int fault; /* the first error of this transfer */
};

/* Moves no line: that is left to the first transfer. */
void bitbang_init(struct bitbang *master, struct pins *pins, struct clock *clock, uint32_t hz);

/* Releases both lines after a line fault, without a STOP. */
void bitbang_release(struct bitbang *master);
