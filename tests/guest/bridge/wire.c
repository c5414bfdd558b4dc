#include "bridge.h"

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

uint32_t wire_unplug_after;

static bool transfer(struct i2c_msg *messages, uint32_t count)
{
	static int fd = -1;

	if (fd < 0)
		fd = open("/dev/i2c-0", O_RDWR);
	return ioctl(fd, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ messages, count }) >= 0;
}

/* i2c-dev takes whole transfers, so a message with no STOP waits, and only its address is tried. */
bool wire_message(uint8_t address, bool reads, uint8_t *data, size_t size, bool stop)
{
	static struct i2c_msg messages[4];
	static uint8_t held[4][REPORT_SIZE];
	static uint32_t count;

	messages[count] = (struct i2c_msg){ address, reads ? I2C_M_RD : 0, (uint16_t)size, NULL };
	messages[count].buf = data;
	if (!stop && !reads && size <= REPORT_SIZE && count + 1 < COUNT_OF(messages)) {
		messages[count].buf = memcpy(held[count], data, size);
		count = transfer(&(struct i2c_msg){ .addr = address }, 1) ? count + 1 : 0;
		return count;
	}

	const bool acknowledged = transfer(messages, count + 1);

	count = 0;

	const bool wrote_data = acknowledged && !reads && size > 1;

	if (wrote_data && wire_unplug_after && !--wire_unplug_after)
		exit(0);
	return acknowledged;
}

static void strap(const char *path, bool level)
{
	const int fd = open(path, O_WRONLY);

	if (write(fd, level ? "1" : "0", 1) != 1)
		abort();
	close(fd);
}

void wire_gpio(uint8_t outputs, uint8_t levels)
{
	strap("/sys/kernel/debug/ddctest/wp/strap", !(outputs & 1) || levels & 1);
	strap("/sys/kernel/debug/ddctest/vclk/strap", outputs & levels & 2);
}
