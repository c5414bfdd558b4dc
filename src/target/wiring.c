/*
 * A write cycle needs an address, an offset and a data byte with no START or STOP between them. The
 * tests of single lines make a few edges only. On swapped lines, each of our clock pulses is a STOP
 * and a START to the chip whenever its own clock is high, so it never gathers a byte.
 */
#include "target/wiring.h"

#include "core/eeprom.h"

/* A host's own pull-up, of about 50k, takes this long to raise a long cable. */
#define SETTLE_NS (1 * MS)

const char *wiring_name(enum wiring wiring)
{
	return (const char *const[]){ NULL, "ok", "swapped", "shorted", "no-pull-up" }[wiring];
}

/* The level of @pin once the lines have settled, or a negative errno. */
static int level_of(const struct device *d, enum pin pin)
{
	clock_sleep(d->clock, SETTLE_NS);
	return d->pins->get(d->pins, pin);
}

/* Whether @pin, which is released and low, rises with the host's own pull-up. */
static bool floats(const struct device *d, enum pin pin)
{
	const bool rises = !d->pins->bias(d->pins, pin, true) && level_of(d, pin) == 1;

	d->pins->bias(d->pins, pin, false);
	return rises;
}

struct findings {
	bool floats[PIN_SDA + 1], is_low[PIN_SDA + 1];
	bool shorted;
};

/* SDA is tried while SCL is low: otherwise its rise would be a STOP, which stores half a page. */
static struct findings try_lines(const struct device *d)
{
	struct findings f = { 0 };

	d->pins->set(d->pins, PIN_SCL, DRIVE_LOW);
	level_of(d, PIN_SCL);
	d->pins->set(d->pins, PIN_SDA, DRIVE_RELEASE);
	f.is_low[PIN_SDA] = level_of(d, PIN_SDA) == 0;
	f.floats[PIN_SDA] = f.is_low[PIN_SDA] && floats(d, PIN_SDA);
	d->pins->set(d->pins, PIN_SCL, DRIVE_RELEASE);
	f.is_low[PIN_SCL] = level_of(d, PIN_SCL) == 0;
	f.floats[PIN_SCL] = f.is_low[PIN_SCL] && floats(d, PIN_SCL);
	/* No chip releases SDA because SCL rises, so if SDA follows SCL, the two are joined. */
	f.shorted = f.is_low[PIN_SDA] && !f.floats[PIN_SDA] && level_of(d, PIN_SDA) == 1;
	return f;
}

struct swapped {
	struct pins pins, *inner;
};

static enum pin other_line(enum pin pin)
{
	return pin == PIN_SCL ? PIN_SDA : PIN_SCL;
}

static int set_other(struct pins *pins, enum pin pin, enum drive drive)
{
	struct pins *inner = ((struct swapped *)pins)->inner;

	return inner->set(inner, other_line(pin), drive);
}

static int get_other(struct pins *pins, enum pin pin)
{
	struct pins *inner = ((struct swapped *)pins)->inner;

	return inner->get(inner, other_line(pin));
}

/* Only reads. Noise could look like an acknowledge, so an unused address must also stay silent. */
static bool answers_swapped(const struct target *t)
{
	struct swapped lines = { { .set = set_other, .get = get_other }, t->master.pins };
	struct bitbang master;
	struct device device = { .bus = &master.bus, .clock = t->device.clock };
	unsigned int answers = 0;

	bitbang_init(&master, &lines.pins, device.clock,
		     t->device.speed_hz ? t->device.speed_hz : BITBANG_DEFAULT_HZ);
	/* The first access after power-up may get a NACK. */
	for (int tries = 0; tries < 3; tries++)
		answers += eeprom_answers_at(&device, DEVICE_ADDRESS);

	const bool found = answers >= 2 && !eeprom_hides_nack(&device);

	bitbang_release(&master);
	log_note(t->device.log, "with SCL and SDA exchanged, 0x50 answers %u of 3 reads", answers);
	return found;
}

static const char *which_lines(const bool is_one[PIN_SDA + 1])
{
	if (is_one[PIN_SCL] && is_one[PIN_SDA])
		return "SCL and SDA have";
	return is_one[PIN_SCL] ? "SCL has" : "SDA has";
}

enum wiring wiring_check(struct target *t, struct error *err)
{
	if (!t->master.pins)
		return WIRING_UNKNOWN;
	if (t->device.answered)
		return t->device.hides_nack && !t->device.saw_data ? WIRING_UNKNOWN : WIRING_OK;
	if (err->kind != ERROR_LINE_STUCK && err->kind != ERROR_NO_ANSWER)
		return WIRING_UNKNOWN;

	const struct findings f = try_lines(&t->device);

	/* Both lines are released now, and the master must not move them again. */
	t->master.scl = true;
	if (f.shorted) {
		error_set(err, STATUS_NO_DEVICE,
			  "SCL and SDA are shorted together: SDA follows SCL");
		error_hint(err, "look for a solder bridge or a crushed cable between the two");
		return WIRING_SHORTED;
	}
	if (f.floats[PIN_SCL] || f.floats[PIN_SDA]) {
		error_set(err, STATUS_NO_DEVICE,
			  "%s no pull-up: only the host's own weak one brings a high level",
			  which_lines(f.floats));
		error_hint(err, "add 4.7k from each line to the chip's supply");
		return WIRING_NO_PULL_UP;
	}
	if (f.is_low[PIN_SCL] || f.is_low[PIN_SDA] || !answers_swapped(t))
		return WIRING_UNKNOWN;
	error_set(err, STATUS_NO_DEVICE,
		  "SCL and SDA are swapped: a chip answers with the two exchanged");
	error_hint(err, "exchange the two wires, or the values of scl and sda in the target");
	return WIRING_SWAPPED;
}
