#include "transport/bitbang.h"

/* VESA lets a display stretch the clock for 2 ms, and SMBus for 35 ms. */
#define STRETCH_LIMIT_NS (100 * MS)

static void fail(struct bitbang *m, int fault)
{
	if (!m->fault)
		m->fault = fault;
}

static bool get_line(struct bitbang *m, enum pin pin)
{
	const int level = m->pins->get(m->pins, pin);

	if (level < 0)
		fail(m, level);
	return level != 0;
}

static void set_sda(struct bitbang *m, bool high)
{
	if (m->sda == high)
		return;
	fail(m, m->pins->set(m->pins, PIN_SDA, high ? DRIVE_RELEASE : DRIVE_LOW));
	m->sda = high;
	m->sda_at = clock_now(m->clock);
}

/*
 * The high time is not shortened for the calls' own time: SCL may have risen only as it was read.
 */
static void lower_scl(struct bitbang *m, uint64_t not_before)
{
	fail(m, pacer_set(&m->pacer, PIN_SCL, DRIVE_LOW,
			  max_u64(not_before, m->rose_at + m->high_ns), &m->fell_at));
	m->scl = false;
}

static void await_stretch(struct bitbang *m)
{
	const uint64_t since = m->rose_at;
	bool high;

	do {
		const uint64_t waited = clock_now(m->clock) - since;

		if (waited > 200 * US)
			clock_sleep(m->clock, waited / 8);
		else
			m->clock->wait_until(m->clock, since + waited + m->setup_ns);
		high = get_line(m, PIN_SCL);
		if (!high && waited > STRETCH_LIMIT_NS)
			fail(m, -I2C_BUS_SCL_STUCK);
	} while (!high && !m->fault);
	m->rose_at = clock_now(m->clock);
}

static void raise_scl(struct bitbang *m)
{
	const uint64_t due = max_u64(pacer_due(&m->pacer, m->fell_at, m->low_ns),
				     pacer_due(&m->pacer, m->rose_at, m->period_ns));

	fail(m, pacer_set(&m->pacer, PIN_SCL, DRIVE_RELEASE, max_u64(due, m->sda_at + m->setup_ns),
			  &m->rose_at));
	m->scl = true;
	if (!get_line(m, PIN_SCL))
		await_stretch(m);
}

/* Bits start and end with SCL low. */
static void put_zero(struct bitbang *m)
{
	set_sda(m, false);
	raise_scl(m);
	lower_scl(m, 0);
}

static bool get_bit(struct bitbang *m)
{
	set_sda(m, true);
	raise_scl(m);

	const bool bit = get_line(m, PIN_SDA);

	lower_scl(m, 0);
	return bit;
}

static void put_byte(struct bitbang *m, uint8_t byte, int nack_errno)
{
	/* A stuck SDA looks like zeros and acknowledges, so each 1 that is sent is read back. */
	for (int bit = 7; bit >= 0 && !m->fault; bit--) {
		if (!(byte >> bit & 1))
			put_zero(m);
		else if (!get_bit(m))
			fail(m, -I2C_BUS_SDA_STUCK);
	}
	if (!m->fault && get_bit(m))
		fail(m, -nack_errno);
}

static uint8_t get_byte(struct bitbang *m, bool last)
{
	uint8_t byte = 0;

	for (int bit = 0; bit < 8 && !m->fault; bit++)
		byte = (uint8_t)(byte << 1 | get_bit(m));
	if (m->fault)
		return byte;
	if (!last)
		put_zero(m);
	else if (!get_bit(m))
		fail(m, -I2C_BUS_SDA_STUCK);
	return byte;
}

static void start(struct bitbang *m)
{
	if (!m->scl) {
		set_sda(m, true);
		raise_scl(m);
	}
	m->clock->wait_until(m->clock,
			     max_u64(m->rose_at + m->condition_ns, m->sda_at + m->low_ns));
	set_sda(m, false);
	lower_scl(m, m->sda_at + m->high_ns);
}

static void stop(struct bitbang *m)
{
	set_sda(m, false);
	raise_scl(m);
	m->clock->wait_until(m->clock, m->rose_at + m->condition_ns);
	set_sda(m, true);
}

/*
 * Ends DDC1 mode, and clocks a chip out of a byte that it was sending. SDA is judged while SCL
 * is low, and a START follows, never a STOP: that would store a half-sent page.
 */
static void clear_bus(struct bitbang *m)
{
	if (m->scl) {
		if (!get_line(m, PIN_SCL)) {
			m->rose_at = clock_now(m->clock);
			await_stretch(m);
		}
		lower_scl(m, 0);
	}
	for (int pulses = 0; !m->fault; pulses++) {
		set_sda(m, true);
		m->clock->wait_until(m->clock, m->fell_at + m->low_ns);
		if (get_line(m, PIN_SDA))
			return;
		if (pulses == 9)
			fail(m, -I2C_BUS_SDA_STUCK);
		else
			put_zero(m);
	}
}

static int transfer(struct i2c_bus *bus, const struct i2c_message *messages, size_t count)
{
	struct bitbang *m = (struct bitbang *)bus;

	m->fault = 0;
	m->clock->wait_until(m->clock, m->sda_at + m->low_ns);
	if (!m->idle || !get_line(m, PIN_SDA))
		clear_bus(m);
	for (const struct i2c_message *msg = messages; msg < messages + count && !m->fault; msg++) {
		start(m);
		put_byte(m, (uint8_t)(msg->address << 1 | msg->read), ENXIO);
		for (size_t i = 0; i < msg->length && !m->fault; i++) {
			if (msg->read)
				msg->data[i] = get_byte(m, i + 1 == msg->length);
			else
				put_byte(m, msg->data[i], EIO);
		}
	}
	/* After a line fault SCL stays low, so that SDA coming free is not taken for a STOP. */
	m->idle = !m->fault || m->fault == -ENXIO || m->fault == -EIO;
	if (m->idle)
		stop(m);
	return m->fault;
}

/* The shortest times that I2C allows in a mode, in nanoseconds. */
struct mode_limits {
	uint64_t period, low, high, condition, setup;
};

static const struct mode_limits standard_mode = {
	.period = 10000, .low = 4700, .high = 4000, .condition = 4700, .setup = 250
};
static const struct mode_limits fast_mode = {
	.period = 2500, .low = 1300, .high = 600, .condition = 600, .setup = 100
};

void bitbang_init(struct bitbang *master, struct pins *pins, struct clock *clock, uint32_t hz)
{
	const struct mode_limits *min = hz > BITBANG_DEFAULT_HZ ? &fast_mode : &standard_mode;
	const uint64_t period = (SECOND + hz - 1) / hz, now = clock_now(clock);
	/* A clock below its mode's limit is chosen to help slow edges, so scale every time. */
	const uint64_t scale = max_u64(period, min->period);

	*master = (struct bitbang){
		.bus.transfer = transfer,
		.pins = pins,
		.clock = clock,
		.period_ns = period,
		.low_ns = min->low * scale / min->period,
		.high_ns = min->high * scale / min->period,
		.condition_ns = min->condition * scale / min->period,
		.setup_ns = min->setup * scale / min->period,
		.rose_at = now,
		.sda_at = now,
		.pacer = { .pins = pins, .clock = clock },
		.scl = true,
		/*
		 * An earlier run may have left SDA low. The first transfer releases it while SCL is
		 * low.
		 */
		.sda = pins->get(pins, PIN_SDA) > 0,
	};
}

void bitbang_release(struct bitbang *master)
{
	if (master->scl)
		return;
	set_sda(master, true);
	raise_scl(master);
}
