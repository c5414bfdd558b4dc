/* /dev/i2c-N, by whichever calls its adapter supports. */
#pragma once

#include "base/error.h"
#include "transport/i2c_bus.h"
#include "transport/log.h"
#include "transport/sysfs.h"

struct i2cdev {
	struct i2c_bus bus;
	int fd;
	uint8_t address; /* the one that I2C_SLAVE has set */
	bool stops_in_writes; /* MST takes a write only with a STOP after each message */
	unsigned long functions;
	size_t read_method; /* the first method of reading that the adapter has not refused */
	const struct method *last_method; /* the slowest method that has carried a read, or NULL */
	struct log *log; /* may be NULL */
	/* For the log: a bit for each method that has carried a read or a write, or was refused. */
	uint32_t logged[2][2];
};

/* Opens and locks @path, and makes sure that no kernel driver owns @address on that bus. */
enum status i2cdev_open(struct i2cdev *dev, const char *path, const struct bus_info *info,
			uint8_t address, struct error *err);
/* Says in @log what the adapter can do, and from now on which calls carry the transfers. */
void i2cdev_log_to(struct i2cdev *dev, struct log *log);

void i2cdev_close(struct i2cdev *dev);

/* The names in reports of the kinds of transfer: i2c, read-write, smbus-block and smbus-byte. */
#define I2CDEV_KINDS 4

/* The kind that reads have fallen back to, and its longest read. NULL before the first read. */
const char *i2cdev_read_kind(const struct i2cdev *dev, size_t *longest);

/* The kinds that the adapter says it can read with, or write with. The list ends with NULL. */
void i2cdev_claimed_kinds(const struct i2cdev *dev, bool writes, const char *kinds[I2CDEV_KINDS]);

/* The most bytes that a read is known to take in one piece, going by the reads so far. */
size_t i2cdev_longest_read(const struct i2cdev *dev);
