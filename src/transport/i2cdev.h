/* /dev/i2c-N, by whichever calls its adapter supports. */
#pragma once

#include "base/error.h"
#include "transport/i2c_bus.h"

struct i2cdev {
	struct i2c_bus bus;
	int fd;
	uint8_t address;
	unsigned long functions;
	size_t read_way; /* the first way to read that has not been turned down */
};

/* Opens and locks @path, and makes sure that no kernel driver owns @address on bus @number. */
enum status i2cdev_open(struct i2cdev *dev, const char *path, uint32_t number, uint8_t address,
			struct error *err);
void i2cdev_close(struct i2cdev *dev);
