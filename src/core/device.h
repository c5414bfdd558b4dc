/* A chip on some wires, as the core sees it. */
#pragma once

#include "base/error.h"
#include "core/chip.h"
#include "transport/clock.h"
#include "transport/i2c_bus.h"
#include "transport/lines.h"
#include "transport/log.h"

#define DEVICE_ADDRESS 0x50
#define DEVICE_SEGMENT_ADDRESS 0x30

/* How many address bytes the chip has been shown to take. Only WIDTH_TWO sends two. */
enum width {
	WIDTH_UNKNOWN,
	WIDTH_UNIFORM, /* every cell reads the same, so reading cannot tell */
	WIDTH_ONE,
	WIDTH_TWO,
};

struct device {
	struct i2c_bus *bus; /* NULL without SCL and SDA */
	struct pins *pins; /* NULL without GPIO lines */
	struct clock *clock;
	struct log *log; /* may be NULL */
	const struct chip *chip; /* NULL: do what is safe for any */
	const char *adapter; /* its name, for messages; NULL on lines that we clock ourselves */
	const char *asleep; /* the sysfs folder of a card that did not wake up, or NULL */
	bool foreign_adapter; /* this bus is never a monitor's */
	uint32_t speed_hz; /* for what the core clocks itself; 0 for the default */

	/* Both may be NULL. */
	bool (*interrupted)(void);
	void (*progress)(const char *step, size_t done, size_t total);

	bool was_on; /* power_up() found the supply on already, or vcc is not wired */

	bool start_inferred; /* ddc1_read() found byte 0 by the contents, and not by a restart */

	/* What eeprom.c has learnt. Start at zero. */
	enum width width;
	bool answered;
	bool saw_data; /* some byte was not FFh, so somebody drives the bus */
	bool polls; /* the adapter reports a busy chip */
	bool asked_nack, hides_nack;
	bool reports_nack; /* the adapter gave a NACK for an unused address */
	bool wanders; /* reads of one offset had next to nothing in common */
	bool disagreed; /* some two reads of one offset differed */
	bool fades; /* long reads turned to FFh where short ones did not */
	int failure; /* the last transfer's negative errno, or 0 */
	bool saw_busy; /* the chip was busy after the last write, so a write cycle ran */
	bool was_ever_busy;
	bool saw_cycle; /* it was busy for as long as an EEPROM is; RAM never is */
	bool committed; /* a write is under way: signals wait */
	size_t read_limit;
	uint64_t written_at, cycle_ns;
	size_t witness; /* a cell of the last write that is not FFh, or SIZE_MAX */
};

/* STATUS_FAILED if a signal asks to stop, unless a write is under way. */
enum status device_check_interrupt(const struct device *device, struct error *err);

void device_progress(const struct device *device, const char *step, size_t done, size_t total);

/* Whether the chip is named, and has @layout. */
static inline bool device_is(const struct device *device, enum chip_layout layout)
{
	return device->chip && device->chip->layout == layout;
}
