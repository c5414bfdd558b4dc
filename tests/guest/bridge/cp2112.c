/* Silicon Labs' CP2112. Its first revision has no repeated START. */
#include "bridge.h"

#include <string.h>

static uint8_t received[512], outputs, levels;
static size_t size, taken;
static bool acknowledged;

static void output(const uint8_t *report)
{
	const uint8_t address = report[1] >> 1;
	uint8_t data[REPORT_SIZE], reply[REPORT_SIZE] = { 0 };

	memcpy(data, report, sizeof(data));
	switch (report[0]) {
	case 0x10: /* read */
	case 0x11: /* write, then read */
		size = min_size((size_t)report[2] << 8 | report[3], sizeof(received));
		taken = 0;
		acknowledged = (report[0] == 0x10 ||
				wire_message(address, false, data + 5, report[4], false)) &&
			       wire_message(address, true, received, size, true);
		break;
	case 0x12: /* send what was read */
		reply[0] = 0x13;
		reply[2] = (uint8_t)min_size(size - taken, 61);
		memcpy(reply + 3, received + taken, reply[2]);
		taken += reply[2];
		usb_send(reply);
		break;
	case 0x14: /* write */
		size = taken = 0;
		acknowledged = wire_message(address, false, data + 3, report[2], true);
		break;
	case 0x15: /* status: complete, or an address that timed out */
		usb_send((uint8_t[REPORT_SIZE]){ 0x16, acknowledged ? 2 : 3, acknowledged ? 5 : 0,
						 0, 0, (uint8_t)(size >> 8), (uint8_t)size });
		break;
	default:
		break;
	}
}

static void feature_of(uint8_t revision, uint8_t *report, bool sets)
{
	if (report[0] == 0x05)
		memcpy(report + 1, (uint8_t[]){ 0x0c, revision }, 2);
	if (!sets && (report[0] == 0x02 || report[0] == 0x03))
		report[1] = report[0] == 0x02 ? outputs : levels;
	if (sets && report[0] == 0x02)
		outputs = report[1];
	if (sets && report[0] == 0x04)
		levels = (uint8_t)((levels & ~report[2]) | (report[1] & report[2]));
	if (sets && outputs)
		wire_gpio(outputs, levels);
}

static void feature(uint8_t *report, bool sets)
{
	feature_of(2, report, sets);
}

static void feature_first(uint8_t *report, bool sets)
{
	feature_of(1, report, sets);
}

const struct bridge cp2112 = { "cp2112", 0x10c4, 0xea90, 0x13, 0x16, output, feature, NULL };
const struct bridge cp2112_first = { "cp2112-first", 0x10c4, 0xea90,	    0x13,
				     0x16,	     output, feature_first, NULL };
