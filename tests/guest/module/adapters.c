/* Bus 0 is i2c-algo-bit on the board's wires. The others add a real adapter's quirks to it. */
#include "ddctest.h"

#include <linux/delay.h>
#include <linux/i2c-algo-bit.h>
#include <linux/pci.h>

static void set_sda(void *data, int high)
{
	ddctest_drive(PIN_SDA, high ? DRIVE_RELEASE : DRIVE_LOW);
}

static void set_scl(void *data, int high)
{
	ddctest_drive(PIN_SCL, high ? DRIVE_RELEASE : DRIVE_LOW);
}

bool ddctest_sample_sda(void)
{
	static u32 seed;

	seed = seed * 1664525 + 1013904223;
	return ddctest_level(PIN_SDA) ^ (ddctest.noise && (seed >> 8) % ddctest.noise == 0);
}

static int get_sda(void *data)
{
	return ddctest_sample_sda();
}

static int get_scl(void *data)
{
	return ddctest_level(PIN_SCL);
}

static struct i2c_algo_bit_data wires = {
	.setsda = set_sda,
	.setscl = set_scl,
	.getsda = get_sda,
	.getscl = get_scl,
	.udelay = 5,
	.timeout = HZ / 10,
};

module_param_named(udelay, wires.udelay, int, 0600);

static struct i2c_adapter plain = { .name = "algo-bit", .algo_data = &wires, .nr = 0 };

struct i2c_adapter *ddctest_wires(void)
{
	return &plain;
}

int ddctest_half_bit_us(void)
{
	return wires.udelay;
}

struct quirky {
	const char *name;
	int nack; /* the errno of a NACK, if not algo-bit's own */
	u32 smbus; /* does SMBus alone, with these functions */
	struct i2c_adapter_quirks limits;
	bool stop_between, one_address, no_rdwr, byte_length, keeps_offset, refuses_writes;
	bool hides_nack, needs_stops, unplugged;
	u16 fails_above; /* a longer read fails like a NACK */
	struct i2c_adapter adapter;
};

#define SMBUS_BLOCK (I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_I2C_BLOCK)

static struct quirky quirkies[] = {
	{ "mcp2221", ENXIO, .limits.flags = I2C_AQ_COMB_WRITE_THEN_READ },
	{ "amdgpu", EIO },
	{ "DPDDC-B", EREMOTEIO, .limits = { .max_read_len = 16, .max_write_len = 16 } },
	{ "DPMST", EREMOTEIO, .refuses_writes = true, .limits.max_read_len = 255 },
	{ "nouveau", EIO, .byte_length = true },
	{ "NVIDIA", EIO, .stop_between = true },
	{ "NVIDIA old", EIO, .no_rdwr = true },
	{ "bcm2835", EREMOTEIO, .limits.flags = I2C_AQ_NO_ZERO_LEN },
	{ "Synopsys DesignWare", EREMOTEIO, .one_address = true,
	  .limits.flags = I2C_AQ_NO_ZERO_LEN },
	{ "dw-hdmi", EAGAIN, .keeps_offset = true },
	{ "CP2112 SMBus Bridge", ETIMEDOUT, .limits.flags = I2C_AQ_COMB_WRITE_THEN_READ },
	{ "ch341", .hides_nack = true },
	{ "one message", ENXIO, .limits = { .max_num_msgs = 1, .max_write_len = 5 } },
	{ "block only", .smbus = SMBUS_BLOCK },
	{ "byte only", .smbus = I2C_FUNC_SMBUS_BYTE_DATA },
	{ "quick only", .smbus = I2C_FUNC_SMBUS_QUICK },
	{ "SMBus I801 adapter at efa0", .smbus = SMBUS_BLOCK },
	{ "AMDGPU SMU 0" },
	{ "DPMST hub", EREMOTEIO, .needs_stops = true },
	{ "short reads", ETIMEDOUT, .stop_between = true, .fails_above = 32 },
	{ "empty AUX", EREMOTEIO, .unplugged = true },
};

static int objection(const struct quirky *q, const struct i2c_msg *msgs, int count)
{
	const struct i2c_msg *last = &msgs[count - 1];
	const bool reads = last->flags & I2C_M_RD;

	/* i2c-dev marks the messages of I2C_RDWR so, and not those of read() and write(). */
	if (q->no_rdwr && (count > 1 || (last->flags & I2C_M_DMA_SAFE)))
		return -EINVAL;
	if (q->unplugged)
		return -q->nack;
	if (q->needs_stops && !reads && count > 1 && !(msgs[0].flags & I2C_M_STOP))
		return -EIO;
	if (q->one_address && msgs[0].addr != last->addr)
		return -EINVAL;
	if (reads)
		return q->fails_above && last->len > q->fails_above ? -q->nack : 0;
	if ((q->refuses_writes && last->len > 1) || (q->keeps_offset && last->len > 2))
		return -q->nack;
	return 0;
}

static void linger(void)
{
	static u32 waiting;

	if (++waiting > ddctest.max_at_once)
		ddctest.max_at_once = waiting;
	if (ddctest.linger_ms)
		msleep(ddctest.linger_ms);
	waiting--;
}

static int quirky_transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	const struct quirky *q = container_of(adapter, struct quirky, adapter);
	const int step = q->stop_between ? 1 : count;
	int ret = objection(q, msgs, count);

	linger();
	if (q->byte_length && msgs[count - 1].len > 255)
		return count;
	if (q->keeps_offset && count == 1 && msgs[0].len == 1 && !(msgs[0].flags & I2C_M_RD))
		return count;
	for (int i = 0; i < count && q->hides_nack; i++)
		msgs[i].flags |= I2C_M_IGNORE_NAK;
	/* All adapters share the wires, and a kernel may preempt a transfer. */
	i2c_lock_bus(&plain, I2C_LOCK_SEGMENT);
	/* dw-hdmi sends the segment for reads only. */
	if (q->keeps_offset && ret >= 0 && !(msgs[count - 1].flags & I2C_M_RD))
		ret = plain.algo->master_xfer(&plain, msgs + count - 1, 1);
	else
		for (int i = 0; i < count && ret >= 0; i += step)
			ret = plain.algo->master_xfer(&plain, msgs + i, step);
	i2c_unlock_bus(&plain, I2C_LOCK_SEGMENT);
	if (q->nack && (ret == -ENXIO || ret == -EIO))
		return -q->nack;
	return ret < 0 ? ret : count;
}

static u32 functions(struct i2c_adapter *adapter)
{
	const struct quirky *q = container_of(adapter, struct quirky, adapter);

	return q->smbus ? q->smbus : I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static int smbus_transfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			  char direction, u8 command, int size, union i2c_smbus_data *data)
{
	if (!(functions(adapter) & (size == I2C_SMBUS_I2C_BLOCK_DATA ? I2C_FUNC_SMBUS_I2C_BLOCK :
								       I2C_FUNC_SMBUS_BYTE_DATA)))
		return -EOPNOTSUPP;
	return i2c_smbus_xfer(&plain, address, flags, direction, command, size, data);
}

static const struct i2c_algorithm i2c = { .master_xfer = quirky_transfer,
					  .functionality = functions };
static const struct i2c_algorithm smbus = { .smbus_xfer = smbus_transfer,
					    .functionality = functions };

int ddctest_add_adapters(void)
{
	struct pci_dev *card = pci_get_class(PCI_CLASS_DISPLAY_OTHER << 8, NULL);
	int ret = i2c_bit_add_numbered_bus(&plain);

	for (struct quirky *q = quirkies; !ret && q < quirkies + ARRAY_SIZE(quirkies); q++) {
		strscpy(q->adapter.name, q->name, sizeof(q->adapter.name));
		q->adapter.algo = q->smbus ? &smbus : &i2c;
		q->adapter.quirks = &q->limits;
		if (card && !strncasecmp(q->name, "amdgpu", 6))
			q->adapter.dev.parent = &card->dev;
		ret = i2c_add_adapter(&q->adapter);
	}
	return ret;
}
