/*
 * i2c-dev. /machine/i2c-N has a file for each address that answers, named in hex, and may have:
 *
 *   protected  the EEPROM takes a write and keeps its bytes
 *   noisy      no two reads agree
 *   owned      a kernel driver has the EEPROM's address
 *   smbus      the adapter has only SMBus's block and byte transfers
 */
#include "machine/machine.h"

#include "edid/edid.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define BUSES 16
#define SEGMENT_ADDRESS 0x30
#define SEGMENT_SIZE 256U
#define PAGE_MASK 7U
#define STATE(file) PATH("/machine/i2c-%u/" file, number)

/* ddctool's lock keeps each bus to one thread. */
static struct bus {
	uint16_t address;
	uint8_t offset, noise;
} buses[BUSES];

static int fail(int number)
{
	errno = number;
	return -1;
}

static bool exchange(unsigned int number, const struct i2c_msg *m, size_t segment)
{
	const char *path = PATH("/machine/i2c-%u/%02x", number, m->addr);
	struct bus *bus = &buses[number];
	uint8_t cells[EDID_MAX_SIZE];
	const size_t size = machine_load(path, cells, sizeof(cells)), base = segment * SEGMENT_SIZE;

	machine_log("i2c-%u %02x %s %u", number, m->addr, m->flags & I2C_M_RD ? "read" : "write",
		    m->len);
	if (!size)
		return false;
	if (m->flags & I2C_M_RD) {
		for (size_t n = 0; n < m->len; n++)
			m->buf[n] = cells[(base + bus->offset++) % size];
		if (machine_has(STATE("noisy")))
			m->buf[m->len - 1] ^= ++bus->noise;
		return true;
	}
	bus->offset = m->buf[0];
	for (size_t n = 1; n < m->len; n++) {
		cells[(base + bus->offset) % size] = m->buf[n];
		bus->offset =
			(uint8_t)((bus->offset & ~PAGE_MASK) | ((bus->offset + 1U) & PAGE_MASK));
	}
	if (m->len > 1 && !machine_has(STATE("protected")))
		machine_store(path, cells, size);
	return true;
}

static int transfer(unsigned int number, const struct i2c_msg *messages, uint32_t count)
{
	size_t segment = 0;

	for (const struct i2c_msg *m = messages; m < messages + count; m++)
		if (m->addr == SEGMENT_ADDRESS && !(m->flags & I2C_M_RD))
			segment = m->buf[0];
		else if (!exchange(number, m, segment))
			return fail(ENXIO);
	return (int)count;
}

static int transfer_smbus(unsigned int number, const struct i2c_smbus_ioctl_data *request)
{
	const uint16_t address = buses[number].address;
	const bool is_block = request->size >= I2C_SMBUS_I2C_BLOCK_BROKEN;
	uint8_t *data = request->data->block + is_block,
		sent[I2C_SMBUS_BLOCK_MAX + 1] = { request->command };
	const uint16_t length = is_block ? request->data->block[0] : 1;
	struct i2c_msg messages[] = { { address, 0, 1, sent },
				      { address, I2C_M_RD, length, data } };

	if (request->size == I2C_SMBUS_BYTE)
		return transfer(number, &messages[1], 1) < 0 ? -1 : 0;
	if (request->read_write == I2C_SMBUS_READ)
		return transfer(number, messages, 2) < 0 ? -1 : 0;
	memcpy(sent + 1, data, length);
	messages[0].len += length;
	return transfer(number, messages, 1) < 0 ? -1 : 0;
}

static int control(unsigned int number, unsigned long request, void *argument)
{
	const struct i2c_rdwr_ioctl_data *combined = argument;

	switch (request) {
	case I2C_FUNCS:
		*(unsigned long *)argument =
			I2C_FUNC_SMBUS_EMUL | (machine_has(STATE("smbus")) ? 0 : I2C_FUNC_I2C);
		return 0;
	case I2C_SLAVE:
		buses[number].address = (uint16_t)(uintptr_t)argument;
		return machine_has(STATE("owned")) ? fail(EBUSY) : 0;
	case I2C_RDWR:
		return transfer(number, combined->msgs, combined->nmsgs);
	case I2C_SMBUS:
		return transfer_smbus(number, argument);
	default:
		return fail(ENOTTY);
	}
}

/* It takes the place of the C library's, so that libi2c calls it too. */
int ioctl(int fd, unsigned long request, ...)
{
	va_list args;

	va_start(args, request);

	void *argument = va_arg(args, void *);

	va_end(args);
	for (unsigned int number = 0; number < BUSES; number++)
		if (machine_is_open_as(fd, PATH("/dev/i2c-%u", number)))
			return control(number, request, argument);
	return (int)syscall(SYS_ioctl, fd, request, argument);
}
