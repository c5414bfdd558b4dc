/* A chip on some wires, as the core sees it, and its control lines. */
#pragma once

#include "base/error.h"
#include "core/chip.h"
#include "transport/clock.h"
#include "transport/i2c_bus.h"
#include "transport/pins.h"

#define DEVICE_ADDRESS 0x50
#define DEVICE_SEGMENT_ADDRESS 0x30
#define DEVICE_POWER_UP_NS (10 * MS)

struct device {
	struct i2c_bus *bus; /* NULL without SCL and SDA */
	struct pins *pins; /* NULL without GPIO lines */
	struct clock *clock;
	const struct chip *chip; /* NULL: do what is safe for any */
	const char *foreign_adapter; /* its name, if this bus is never a monitor's */
	uint32_t speed_hz; /* for what the core clocks itself; 0 for the default */

	/* Both may be NULL. */
	bool (*interrupted)(void);
	void (*progress)(const char *step, size_t done, size_t total);

	/* What eeprom.c has learnt. Start at zero. */
	bool answered;
	bool saw_busy; /* the last write made the chip deaf, so a write cycle ran */
	bool committed; /* a write is under way: signals wait */
	size_t read_limit;
	uint64_t written_at, cycle_ns;
};

/* STATUS_FAILED if a signal asks to stop and nothing stands against it. */
enum status device_check_interrupt(const struct device *device, struct error *err);

void device_progress(const struct device *device, const char *step, size_t done, size_t total);

/* Sets a line if it is wired. */
enum status device_set(const struct device *device, enum pin pin, enum drive drive,
		       struct error *err);

/* Reads a wired line. */
enum status device_get(const struct device *device, enum pin pin, bool *high, struct error *err);

/* The level that protects @chip, or DRIVE_RELEASE where wp has to be left alone. */
enum drive device_wp_protects(const struct chip *chip);

/* Lifts or restores write protection on the lines that are wired. */
enum status device_allow_writes(const struct device *device, bool allow, struct error *err);

/* Adds the hint that goes with STATUS_PROTECTED. */
enum status device_hint_protected(const struct device *device, struct error *err);
