#include "transport/i2cdev.h"

#include "base/file.h"
#include "base/text.h"

#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

/*
 * A method of carrying a register access: a write of an offset and data, or of an offset followed
 * by a read. @send takes one such access in @count messages.
 */
struct method {
	int (*send)(const struct i2cdev *dev, const struct i2c_message *messages, size_t count);
	unsigned long read_function, write_function;
	uint16_t max_length;
};

static int whole(ssize_t done, size_t wanted)
{
	if (done < 0)
		return (int)done;
	return (size_t)done == wanted ? 0 : -EIO;
}

static ssize_t or_errno(ssize_t result)
{
	return result < 0 ? -errno : result;
}

static int send_combined(const struct i2cdev *dev, const struct i2c_message *messages, size_t count)
{
	struct i2c_msg raw[I2C_BUS_MAX_MESSAGES] = { 0 };
	struct i2c_rdwr_ioctl_data request = { raw, (uint32_t)count };

	for (size_t i = 0; i < count; i++)
		raw[i] = (struct i2c_msg){ messages[i].address, messages[i].read ? I2C_M_RD : 0,
					   messages[i].length, messages[i].data };
	for (size_t i = 0; i + 1 < count && dev->stops_in_writes && !messages[count - 1].read; i++)
		raw[i].flags |= I2C_M_STOP;
	return whole(or_errno(ioctl(dev->fd, I2C_RDWR, &request)), count);
}

static int send_plain(const struct i2cdev *dev, const struct i2c_message *m, size_t count)
{
	const int ret = whole(or_errno(write(dev->fd, m[0].data, m[0].length)), m[0].length);

	if (ret || count == 1)
		return ret;
	return whole(or_errno(read(dev->fd, m[1].data, m[1].length)), m[1].length);
}

static int send_block(const struct i2cdev *dev, const struct i2c_message *m, size_t count)
{
	if (count == 1)
		return i2c_smbus_write_i2c_block_data(dev->fd, m[0].data[0],
						      (uint8_t)(m[0].length - 1), m[0].data + 1);

	/* libi2c copies as many bytes as the adapter claims to have read. */
	uint8_t block[I2C_SMBUS_BLOCK_MAX + 2];
	const int got =
		i2c_smbus_read_i2c_block_data(dev->fd, m[0].data[0], (uint8_t)m[1].length, block);

	if (got == m[1].length)
		memcpy(m[1].data, block, m[1].length);
	return whole(got, m[1].length);
}

static int send_byte(const struct i2cdev *dev, const struct i2c_message *m, size_t count)
{
	if (count == 1)
		return i2c_smbus_write_byte_data(dev->fd, m[0].data[0], m[0].data[1]);

	const int byte = i2c_smbus_read_byte_data(dev->fd, m[0].data[0]);

	m[1].data[0] = (uint8_t)byte;
	return byte < 0 ? byte : 0;
}

/* Fastest first. No read is above 128 bytes: nouveau keeps a length in 8 bits. */
static const struct method methods[] = {
	{ send_combined, I2C_FUNC_I2C, I2C_FUNC_I2C, 128 },
	{ send_combined, I2C_FUNC_I2C, 0, 32 },
	{ send_combined, I2C_FUNC_I2C, 0, 16 },
	{ send_combined, I2C_FUNC_I2C, 0, 4 },
	{ send_block, I2C_FUNC_SMBUS_READ_I2C_BLOCK, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK, 32 },
	{ send_plain, I2C_FUNC_I2C, I2C_FUNC_I2C, 128 },
	{ send_plain, I2C_FUNC_I2C, 0, 16 },
	{ send_byte, I2C_FUNC_SMBUS_READ_BYTE_DATA, I2C_FUNC_SMBUS_WRITE_BYTE_DATA, 1 },
	{ send_combined, I2C_FUNC_I2C, 0, 1 },
};

/* Quirks do not show in I2C_FUNCS: the adapter turns the transfer down. */
static bool turned_down(int ret)
{
	return ret == -EOPNOTSUPP || ret == -EINVAL || ret == -ENOTTY || ret == -EMSGSIZE;
}

/* Only a combined transfer can have two addresses, and SMBus reads have an offset of one byte. */
static bool method_reaches(const struct method *method, const struct i2c_message *messages,
			   size_t count)
{
	const struct i2c_message *last = &messages[count - 1];

	if (method->send == send_combined)
		return true;
	return messages[0].address == last->address &&
	       (method->send == send_plain || !last->read || messages[0].length == 1);
}

static int read_in_pieces(const struct i2cdev *dev, const struct method *method,
			  const struct i2c_message *messages, size_t count)
{
	const struct i2c_message *all = &messages[count - 1];
	struct i2c_message piece[I2C_BUS_MAX_MESSAGES];
	int ret = 0;

	memcpy(piece, messages, count * sizeof(*piece));
	for (size_t done = 0; done < all->length && !ret; done += method->max_length) {
		/* A read stays within 256 bytes, so only the offset's last byte moves. */
		const struct i2c_message *start = &messages[count - 2];
		uint8_t offset[2] = { start->data[0] };

		offset[start->length - 1] = (uint8_t)(start->data[start->length - 1] + done);
		piece[count - 2].data = offset;
		piece[count - 1].data = all->data + done;
		piece[count - 1].length =
			(uint16_t)min_size(method->max_length, all->length - done);
		ret = method->send(dev, piece, count);
	}
	return ret;
}

/* Fails where a kernel driver owns any address of the transfer: I2C_RDWR would not. */
static int select_chips(struct i2cdev *dev, const struct i2c_message *messages, size_t count)
{
	for (const struct i2c_message *m = messages; m < messages + count; m++) {
		if (m->address != dev->address &&
		    ioctl(dev->fd, I2C_SLAVE, (unsigned long)m->address)) {
			if (errno != EBUSY)
				return -errno;
			dev->bus.owned = m->address;
			return -I2C_BUS_OWNED;
		}
		dev->address = m->address;
	}
	return 0;
}

/* One byte from wherever the chip's counter stands. */
static int receive_byte(const struct i2cdev *dev, const struct i2c_message *message)
{
	const int byte = i2c_smbus_read_byte(dev->fd);

	message->data[0] = (uint8_t)byte;
	if (turned_down(byte) && (dev->functions & I2C_FUNC_I2C))
		return send_combined(dev, message, 1);
	return byte < 0 ? byte : 0;
}

static const char *kind_name(const struct method *method)
{
	if (method->send == send_combined)
		return "i2c";
	if (method->send == send_plain)
		return "read-write";
	return method->send == send_block ? "smbus-block" : "smbus-byte";
}

static void log_first_use(struct i2cdev *dev, size_t index, bool reads, int ret)
{
	const struct method *method = &methods[index];
	uint32_t *logged = &dev->logged[reads][turned_down(ret)];

	if (*logged >> index & 1)
		return;
	*logged |= 1U << index;
	log_note(dev->log, "%s of up to %u byte%s as %s: %s%s", reads ? "reads" : "writes",
		 method->max_length, text_plural(method->max_length), kind_name(method),
		 turned_down(ret) ? "turned down, so falling back; " : "taken",
		 turned_down(ret) ? log_errno_name(ret, (char[16]){ 0 }) : "");
}

static bool method_carries(const struct i2cdev *dev, const struct method *method,
			   const struct i2c_message *last)
{
	if (last->read)
		return dev->functions & method->read_function;
	return dev->functions & method->write_function && last->length - 1 <= method->max_length;
}

static int send_by_any_method(struct i2cdev *dev, const struct i2c_message *messages, size_t count)
{
	const struct i2c_message *last = &messages[count - 1];
	const int refused = select_chips(dev, messages, count);

	if (refused)
		return refused;
	if (count == 1 && last->read)
		return last->length == 1 ? receive_byte(dev, last) : -EOPNOTSUPP;
	for (size_t i = last->read ? dev->read_method : 0; i < COUNT_OF(methods); i++) {
		const struct method *method = &methods[i];

		if (!method_reaches(method, messages, count) || !method_carries(dev, method, last))
			continue;

		const int ret = last->read ? read_in_pieces(dev, method, messages, count) :
					     method->send(dev, messages, count);

		log_first_use(dev, i, last->read, ret);
		if (turned_down(ret))
			continue;
		if (!ret && last->read && method->send == send_combined)
			dev->read_method = i;
		if (!ret && last->read && (!dev->last_method || method > dev->last_method))
			dev->last_method = method;
		return ret;
	}
	return -EOPNOTSUPP;
}

/* An unplugged USB bridge gives another error with each driver, but its device file always goes. */
static int transfer(struct i2c_bus *bus, const struct i2c_message *messages, size_t count)
{
	struct i2cdev *dev = (struct i2cdev *)bus;
	const int ret = send_by_any_method(dev, messages, count);
	struct stat st;

	return ret && !fstat(dev->fd, &st) && S_ISCHR(st.st_mode) && !st.st_nlink ? -I2C_BUS_GONE :
										    ret;
}

static enum status explain_open(int cause, uint32_t number, struct error *err)
{
	if (cause == EACCES || cause == EPERM) {
		error_set(err, STATUS_NO_DEVICE, "no permission to open the bus");
		return error_hint(err, "run as root, or join the group i2c (sudo usermod -aG i2c "
				       "\"$USER\") and log in again");
	}
	if (cause != ENOENT && cause != ENODEV && cause != ENXIO)
		return error_set(err, STATUS_NO_DEVICE, "cannot open the bus: %s", strerror(cause));
	if (!sysfs_has_i2c_dev()) {
		error_set(err, STATUS_NO_DEVICE,
			  "no such device: the i2c-dev module is not loaded");
		return error_hint(err, "load it with: sudo modprobe i2c-dev");
	}
	error_set(err, STATUS_NO_DEVICE, "no such device: there is no I2C bus %u", number);
	return error_hint(err, "'ddctool list' shows the buses");
}

static enum status claim(struct i2cdev *dev, const struct bus_info *info, struct error *err)
{
	const uint32_t number = info->number;

	if (ioctl(dev->fd, I2C_FUNCS, &dev->functions)) {
		error_set(err, STATUS_NO_DEVICE, "not an I2C bus");
		return error_hint(err, "'ddctool list' shows the buses");
	}
	if (file_lock(dev->fd)) {
		error_set(err, STATUS_NO_DEVICE,
			  "the bus is in use: another program has locked it");
		return error_hint(err, "wait for ddcutil or the other ddctool to end, or stop it");
	}
	/* I2C_RDWR would ignore a kernel driver that owns the address. I2C_SLAVE reports one. */
	if (!ioctl(dev->fd, I2C_SLAVE, (unsigned long)dev->address))
		return STATUS_OK;
	if (errno != EBUSY)
		return error_set(err, STATUS_NO_DEVICE, "cannot address 0x%02x: %s", dev->address,
				 strerror(errno));
	error_set(err, STATUS_NO_DEVICE, "address 0x%02x is in use by a kernel driver",
		  dev->address);
	if (info->role != BUS_ANY || sysfs_is_memory_module(number, dev->address))
		return error_hint(err, "that is a memory module, and no monitor; 'ddctool list' "
				       "shows the displays' buses");
	return error_hint(err,
			  "if this is a monitor's bus, unbind the driver: echo %u-%04x | sudo tee "
			  "/sys/bus/i2c/devices/%u-%04x/driver/unbind",
			  number, dev->address, number, dev->address);
}

enum status i2cdev_open(struct i2cdev *dev, const char *path, const struct bus_info *info,
			uint8_t address, struct error *err)
{
	*dev = (struct i2cdev){ .bus.transfer = transfer,
				.address = address,
				.stops_in_writes = text_starts_with(info->adapter, "DPMST") };
	dev->fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY);
	if (dev->fd < 0)
		return explain_open(errno, info->number, err);

	const enum status status = claim(dev, info, err);

	if (status)
		i2cdev_close(dev);
	return status;
}

void i2cdev_log_to(struct i2cdev *dev, struct log *log)
{
	static const struct {
		unsigned long bit;
		const char *name;
	} functions[] = { { I2C_FUNC_I2C, "plain I2C" },
			  { I2C_FUNC_SMBUS_READ_I2C_BLOCK, "SMBus block reads" },
			  { I2C_FUNC_SMBUS_WRITE_I2C_BLOCK, "SMBus block writes" },
			  { I2C_FUNC_SMBUS_READ_BYTE_DATA, "SMBus byte reads" },
			  { I2C_FUNC_SMBUS_WRITE_BYTE_DATA, "SMBus byte writes" },
			  { I2C_FUNC_SMBUS_READ_BYTE, "SMBus receive byte" } };
	char names[160] = "";

	dev->log = log;
	for (size_t n = 0; n < COUNT_OF(functions); n++)
		if (dev->functions & functions[n].bit)
			text_append(names, sizeof(names), ", %s", functions[n].name);
	log_note(log, "abilities: I2C_FUNCS 0x%08lx%s", dev->functions, names);
}

void i2cdev_close(struct i2cdev *dev)
{
	close(dev->fd);
	dev->fd = -1;
}

size_t i2cdev_longest_read(const struct i2cdev *dev)
{
	size_t i = dev->read_method;

	while (i + 1 < COUNT_OF(methods) && !(dev->functions & methods[i].read_function))
		i++;
	return methods[i].max_length;
}

const char *i2cdev_read_kind(const struct i2cdev *dev, size_t *longest)
{
	*longest = dev->last_method ? dev->last_method->max_length : 0;
	return dev->last_method ? kind_name(dev->last_method) : NULL;
}

void i2cdev_claimed_kinds(const struct i2cdev *dev, bool writes, const char *kinds[I2CDEV_KINDS])
{
	/*
	 * Skip write() and read(), which plain I2C implies, and the rows that only shorten a read.
	 */
	for (const struct method *method = methods; method < methods + COUNT_OF(methods);
	     method++) {
		if (method->send == send_plain || !method->write_function)
			continue;
		if (dev->functions & (writes ? method->write_function : method->read_function))
			*kinds++ = kind_name(method);
	}
	*kinds = NULL;
}
