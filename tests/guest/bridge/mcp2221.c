/*
 * Microchip's MCP2221: each command of 64 bytes gets a reply. A NACK stands until it is cancelled.
 */
#include "bridge.h"

#include <string.h>

#define ADDRESS_NACK 0x25

static uint8_t received[512], outputs, levels;
static size_t size, taken;
static bool stuck;

static void set_gpio(const uint8_t *command)
{
	for (size_t n = 0; n < 4; n++) {
		const uint8_t *pin = command + 2 + 4 * n, bit = (uint8_t)(1U << n);

		if (pin[0])
			levels = pin[1] ? levels | bit : levels & (uint8_t)~bit;
		if (pin[2])
			outputs = pin[3] ? outputs & (uint8_t)~bit : outputs | bit;
	}
	wire_gpio(outputs, levels);
}

static void get_data(uint8_t *reply)
{
	reply[3] = stuck ? 127 : (uint8_t)min_size(size - taken, 60);
	reply[2] = stuck ? ADDRESS_NACK : taken + reply[3] < size ? 0x54 : 0x55;
	if (stuck)
		return;
	memcpy(reply + 4, received + taken, reply[3]);
	taken += reply[3];
}

static void output(const uint8_t *report)
{
	const size_t length = report[1] | (size_t)report[2] << 8;
	uint8_t data[REPORT_SIZE], reply[REPORT_SIZE] = { report[0] };

	memcpy(data, report, sizeof(data));
	switch (report[0]) {
	case 0x10: /* status, cancel, speed */
		stuck &= report[2] != 0x10;
		reply[3] = report[3];
		reply[8] = stuck ? ADDRESS_NACK : 0;
		reply[20] = stuck ? 0x40 : 0;
		break;
	case 0x90: /* write */
	case 0x94: /* with no STOP */
		stuck = stuck || !wire_message(report[3] >> 1, false, data + 4,
					       min_size(length, 60), report[0] == 0x90);
		break;
	case 0x91: /* read */
	case 0x93: /* after a repeated START */
		size = min_size(length, sizeof(received));
		taken = 0;
		stuck = stuck || !wire_message(report[3] >> 1, true, received, size, true);
		break;
	case 0x40:
		get_data(reply);
		break;
	case 0x50:
		set_gpio(report);
		break;
	case 0x51:
		for (size_t n = 0; n < 4; n++)
			memcpy(reply + 2 + 2 * n,
			       (uint8_t[]){ levels >> n & 1, !(outputs >> n & 1) }, 2);
		break;
	default:
		break;
	}
	usb_send(reply);
}

const struct bridge mcp2221 = { "mcp2221", 0x04d8, 0x00dd, 0, 0, output, NULL, NULL };
