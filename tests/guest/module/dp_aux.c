/*
 * The sink's end of an AUX channel, under the kernel's drm_dp_aux. It is an I2C master on the
 * board's wires, and holds a transfer open for as long as the requests have the MOT bit.
 */
#include "sink.h"

#include <linux/delay.h>

/* At 1 Mbit/s: the preambles, headers and ends of a request and its reply. */
#define OVERHEAD_US 120
#define TIMEOUT_US 400

static struct {
	bool open, reads;
	bool owes_acknowledge; /* only the next request tells whether a byte was a read's last */
	u8 address;
	struct registers *device;
} master;

static bool clock_bit(bool high)
{
	const int half = ddctest_half_bit_us();
	bool level;

	ddctest_drive(PIN_SDA, high ? DRIVE_RELEASE : DRIVE_LOW);
	udelay(half);
	ddctest_drive(PIN_SCL, DRIVE_RELEASE);
	udelay(half);
	level = ddctest_sample_sda();
	ddctest_drive(PIN_SCL, DRIVE_LOW);
	return level;
}

static u8 clock_byte(u8 out)
{
	u8 in = 0;

	for (int bit = 7; bit >= 0; bit--)
		in = in << 1 | clock_bit(out >> bit & 1);
	return in;
}

static bool send(u8 byte)
{
	clock_byte(byte);
	return !clock_bit(true) || master.device;
}

static u8 receive(void)
{
	u8 byte;

	if (master.owes_acknowledge)
		clock_bit(false);
	master.owes_acknowledge = true;
	byte = clock_byte(0xff);
	return master.device ? sink_read(master.device) : byte;
}

/* SDA changes while SCL is high: to low for a START, and to high for a STOP. */
static void condition(enum drive from, enum drive to)
{
	const int half = ddctest_half_bit_us();

	if (master.owes_acknowledge)
		clock_bit(true);
	master.owes_acknowledge = false;
	ddctest_drive(PIN_SDA, from);
	udelay(half);
	ddctest_drive(PIN_SCL, DRIVE_RELEASE);
	udelay(half);
	ddctest_drive(PIN_SDA, to);
	udelay(half);
}

static void stop(void)
{
	if (master.open)
		condition(DRIVE_LOW, DRIVE_RELEASE);
	master.open = false;
}

/* Only another address or direction makes a repeated START. */
static bool start(u8 address, bool reads)
{
	if (master.open && master.address == address && master.reads == reads)
		return true;
	condition(DRIVE_RELEASE, DRIVE_LOW);
	ddctest_drive(PIN_SCL, DRIVE_LOW);
	master.open = true;
	master.address = address;
	master.reads = reads;
	master.device = sink_start(address, reads);
	return send(address << 1 | reads);
}

static ssize_t refuse(struct drm_dp_aux_msg *msg, size_t done)
{
	stop();
	msg->reply = DP_AUX_I2C_REPLY_NACK;
	return (ssize_t)done;
}

/*
 * The kernel follows a deferred or short write with a request for its status, whose buffer is the
 * rest of the data. That stands in for the data that a real sink has kept.
 */
static ssize_t serve_i2c(struct drm_dp_aux_msg *msg)
{
	const bool reads = (msg->request & ~DP_AUX_I2C_MOT) == DP_AUX_I2C_READ;
	const bool goes_on = msg->request & DP_AUX_I2C_MOT;
	const size_t size = min_not_zero(msg->size, (size_t)sink.max_bytes) * !!msg->size;
	u8 *bytes = msg->buffer;

	if ((size || goes_on) && !start(msg->address, reads))
		return refuse(msg, 0);
	for (size_t i = 0; i < size; i++) {
		if (reads)
			bytes[i] = receive();
		else if (!send(bytes[i]))
			return refuse(msg, i);
		else if (master.device)
			sink_write(master.device, bytes[i]);
	}
	sink.shortened += size < msg->size;
	if (!goes_on)
		stop();
	return (ssize_t)size;
}

static ssize_t serve_native(const struct drm_dp_aux_msg *msg)
{
	u8 *bytes = msg->buffer;

	for (size_t i = 0; i < msg->size; i++) {
		if (msg->request == DP_AUX_NATIVE_READ)
			bytes[i] = sink_read_dpcd(msg->address + i);
		else
			sink.dpcd_writes++;
	}
	return (ssize_t)msg->size;
}

ssize_t aux_transfer(struct drm_dp_aux *aux, struct drm_dp_aux_msg *msg)
{
	static u32 waited;
	struct card *card = container_of(aux, struct card, aux);
	const bool native = msg->request & DP_AUX_NATIVE_WRITE;

	/* An eDP panel has no plug, and a broken hotplug pin leaves the channel alive. */
	if (sink.silent || sink.passive || (!card_is_plugged(card) && !ddctest.board.has_eeprom)) {
		ddctest_occupy(TIMEOUT_US);
		sink.timeouts += native;
		stop();
		return -ETIMEDOUT;
	}
	ddctest_occupy(OVERHEAD_US + 8 * msg->size);
	if (waited < sink.defers) {
		msg->reply =
			native || waited % 2 ? DP_AUX_NATIVE_REPLY_DEFER : DP_AUX_I2C_REPLY_DEFER;
		waited++;
		sink.deferred++;
		return 0;
	}
	waited = 0;
	msg->reply = DP_AUX_NATIVE_REPLY_ACK;
	return native ? serve_native(msg) : serve_i2c(msg);
}
