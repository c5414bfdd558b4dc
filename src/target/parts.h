/* What an open target is made of, and the options for opening one. */
#pragma once

#include "core/device.h"
#include "sim/sim.h"
#include "target/pairing.h"
#include "transport/bitbang.h"
#include "transport/card.h"
#include "transport/gpio.h"
#include "transport/i2cdev.h"
#include "transport/sysfs.h"
#include "transport/trace.h"

/* What the command needs of the wiring. */
enum target_use {
	TARGET_I2C,
	TARGET_DDC1,
	TARGET_STV0502,
	TARGET_ANY,
};

enum target_log {
	TARGET_LOG_IF_ASKED, /* by --log */
	TARGET_LOG_ALWAYS, /* for a write, which keeps its log if it fails */
	TARGET_LOG_NEVER, /* for a poll that opens the target anew each time */
};

struct target_options {
	enum target_use use;
	enum target_log log;
	const struct chip *chip;
	const char *pins; /* control lines beside i2c-dev, or NULL */
	const char *trace; /* a VCD file to record, or NULL */
	uint32_t speed_hz; /* 0: the default */
	bool dry_run; /* nothing will be written */
	bool force; /* open even a bus on which traffic can do harm */
	bool writes; /* the search below is for a write, or for its dry run */
	bool needs_connector; /* the search below also finds the connector of a bus */
	/* If set, the bus of a connector that names none is searched for; see pairing.h. */
	override_test *is_overridden;
	bool (*interrupted)(void);
	void (*progress)(const char *step, size_t done, size_t total);
};

struct target {
	struct device device;
	struct bus_info info; /* of an i2c-dev bus */
	bool paired; /* the connector in @info was found by reading, and not in sysfs */
	bool pairing_is_old; /* that pairing rests on the driver's last probe */
	struct sim *sim; /* NULL unless simulated */
	struct i2cdev i2cdev;
	struct card_wake wake;
	struct gpio gpio;
	struct trace trace;
	struct bitbang master;
};
