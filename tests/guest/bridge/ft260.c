/*
 * FTDI's FT260. A read that is not acknowledged is assumed to deliver FFh, with the error in the
 * status.
 */
#include "bridge.h"

#include <string.h>

#define START 0x02
#define STOP 0x04

static bool failed;

static void read_request(const uint8_t *report)
{
	/* A read in parts has one START, so all that can follow is read with the first. */
	static uint8_t received[512];
	static size_t taken;
	size_t left = report[3] | (size_t)report[4] << 8;

	if (report[2] & START) {
		memset(received, 0xff, sizeof(received));
		failed = !wire_message(report[1], true, received, report[2] & STOP ? left : 256,
				       true);
		taken = 0;
	}
	for (size_t size; left && taken + left <= sizeof(received); left -= size, taken += size) {
		size = min_size(left, 60);

		uint8_t reply[REPORT_SIZE] = { (uint8_t)(0xd0 + (size - 1) / 4), (uint8_t)size };

		memcpy(reply + 2, received + taken, size);
		usb_send(reply);
	}
}

static void output(const uint8_t *report)
{
	uint8_t data[REPORT_SIZE];

	memcpy(data, report, sizeof(data));
	if (report[0] == 0xc2)
		read_request(report);
	else
		failed = !wire_message(report[1], false, data + 4, report[3], report[2] & STOP);
}

static void feature(uint8_t *report, bool sets)
{
	/* Idle, with an error and an address NACK; at 100 kHz. */
	if (report[0] == 0xc0)
		memcpy(report + 1, (uint8_t[]){ failed ? 0x26 : 0x20, 100 }, 2);
	/* The I2C controller's reset. */
	if (sets && report[0] == 0xa1 && report[1] == 0x20)
		failed = false;
}

const struct bridge ft260 = { "ft260", 0x0403, 0x6030, 0xd0, 0xde, output, feature, NULL };
