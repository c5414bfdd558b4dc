/*
 * A record of all that happens on one target, as text: transfers, control lines and decisions. It
 * goes to the file of --log, and stays in memory for a write that fails.
 */
#pragma once

#include "transport/clock.h"
#include "transport/i2c_bus.h"
#include "transport/pins.h"

#include <stdio.h>

struct log;

/* NULL without memory. Every call here takes NULL for a target that has no log. */
struct log *log_new(struct clock *clock);
void log_free(struct log *log);

/* Switches to another clock, and starts the times at 0. */
void log_set_clock(struct log *log, struct clock *clock);

void log_note(struct log *log, const char *format, ...) PRINTF(2, 3);

/* A note that ends in up to 256 bytes. */
void log_bytes(struct log *log, const char *label, const uint8_t *bytes, size_t size);

/* Each returns a stand-in for @inner that records what passes through it. */
struct i2c_bus *log_watch_bus(struct log *log, struct i2c_bus *inner);
struct pins *log_watch_pins(struct log *log, struct pins *inner);

/* Prints all lines so far. @log is not NULL here. */
void log_print(struct log *log, FILE *out);

/* Such as "ENXIO" for -ENXIO. */
const char *log_errno_name(int negative_errno, char buffer[16]);
