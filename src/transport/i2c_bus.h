/* A bus that carries I2C messages. */
#pragma once

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define I2C_BUS_MAX_MESSAGES 3

/* Errors that name a line, or an adapter that has been unplugged. No driver uses these. */
#define I2C_BUS_GONE ENOMEDIUM
#define I2C_BUS_SCL_STUCK ENOLINK
#define I2C_BUS_SDA_STUCK ECOMM
#define I2C_BUS_OWNED EADDRINUSE /* a kernel driver has one of the addresses */

struct i2c_message {
	uint8_t address;
	bool read;
	uint16_t length; /* never 0: adapters mishandle empty messages */
	uint8_t *data;
};

struct i2c_bus {
	/*
	 * Sends the messages between one START and one STOP. Returns 0, -EOPNOTSUPP if the bus
	 * cannot carry a transfer of that shape, or another negative errno. Adapters disagree on
	 * the errno of a NACK, so any other may mean one.
	 */
	int (*transfer)(struct i2c_bus *bus, const struct i2c_message *messages, size_t count);
	uint8_t owned; /* the address of the last I2C_BUS_OWNED, or 0 */
};
