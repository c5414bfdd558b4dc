/* A USB-to-I2C bridge, emulated from its protocol, in front of the test module's board. */
#pragma once

#include "base/util.h"

#include <stdbool.h>

#define REPORT_SIZE 64

struct control {
	uint8_t type, request;
	uint16_t value, index, length;
};

struct bridge {
	const char *name;
	uint16_t vendor, product;
	/* A HID device has @output, and its input reports have the IDs in between these, or 0. */
	uint8_t first_input, last_input;
	void (*output)(const uint8_t *report);
	/* A feature report, which starts with its ID. May be NULL. */
	void (*feature)(uint8_t *report, bool sets);
	/* Any other device has vendor requests. */
	void (*vendor_request)(const struct control *control, uint8_t *data);
};

extern const struct bridge cp2112, cp2112_first, mcp2221, ft260, tiny_usb;

/* Queues an input report of REPORT_SIZE bytes. */
void usb_send(const uint8_t *report);

/*
 * One message on the wire. Without @stop, the next follows after a repeated START. False on a NACK.
 */
bool wire_message(uint8_t address, bool reads, uint8_t *data, size_t size, bool stop);

/* The bridge's GPIO 0 is wired to WP, with a pull-up, and its GPIO 1 to VCLK, with a pull-down. */
void wire_gpio(uint8_t outputs, uint8_t levels);

/* The plug is pulled after that many writes of data; 0 for never. */
extern uint32_t wire_unplug_after;
