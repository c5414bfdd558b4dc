#include "transport/log.h"

#include "base/log_file.h"
#include "base/text.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define LINE_SIZE 2048
/* The longest transfer has a segment, two address bytes and a page. */
#define TRANSFER_BYTES 260

/* A transfer and how it ended. A repeat of the last one is only counted. */
struct transfer {
	int result;
	size_t count;
	struct {
		uint8_t address;
		bool read;
		uint16_t length;
	} messages[I2C_BUS_MAX_MESSAGES];
	uint8_t bytes[TRANSFER_BYTES];
};

struct log {
	struct i2c_bus bus, *inner_bus;
	struct pins pins, *inner_pins;
	struct clock *clock;
	uint32_t number;
	uint64_t began;

	char *text;
	size_t size, room;

	int drives[PIN_COUNT]; /* as last set, or -1 */
	struct transfer last; /* its count is 0 if something else came since */
	bool follows_vclk; /* the last line was a change of VCLK */
	uint32_t repeats; /* of either */
	uint64_t repeated_at;
};

const char *log_errno_name(int negative_errno, char buffer[16])
{
#define NAMED(name)         \
	{                   \
		name, #name \
	}
	static const struct {
		int number;
		const char *name;
	} names[] = { NAMED(ENXIO),
		      NAMED(EIO),
		      NAMED(EREMOTEIO),
		      NAMED(ETIMEDOUT),
		      NAMED(EAGAIN),
		      NAMED(EBUSY),
		      NAMED(EINVAL),
		      NAMED(EOPNOTSUPP),
		      NAMED(ENOTTY),
		      NAMED(EMSGSIZE),
		      NAMED(EPROTO),
		      NAMED(EBADMSG),
		      NAMED(ENODEV),
		      NAMED(ESHUTDOWN),
		      NAMED(EPIPE),
		      NAMED(EINTR),
		      NAMED(ENOMEM),
		      NAMED(EPERM),
		      NAMED(EACCES),
		      NAMED(EOVERFLOW),
		      NAMED(EAFNOSUPPORT),
		      NAMED(ENOENT),
		      NAMED(EFAULT),
		      NAMED(E2BIG),
		      NAMED(ETIME),
		      { I2C_BUS_GONE, "ENOMEDIUM (the adapter has gone)" },
		      { I2C_BUS_SCL_STUCK, "ENOLINK (SCL is stuck low)" },
		      { I2C_BUS_SDA_STUCK, "ECOMM (SDA is stuck low)" },
		      { I2C_BUS_OWNED, "EADDRINUSE (a kernel driver has the address)" } };

	for (size_t n = 0; n < COUNT_OF(names); n++)
		if (names[n].number == -negative_errno)
			return names[n].name;
	snprintf(buffer, 16, "errno %d", -negative_errno);
	return buffer;
}

/* A line that finds no memory is lost. */
static void add_line(struct log *log, uint64_t at, const char *text)
{
	const uint64_t us = (at - log->began) / US;
	const size_t needed = log->size + strlen(text) + 48;

	if (needed > log->room) {
		char *larger = realloc(log->text, 2 * needed);

		if (!larger)
			return;
		log->text = larger;
		log->room = 2 * needed;
	}

	char *line = log->text + log->size;
	const size_t length =
		(size_t)snprintf(line, log->room - log->size, "[%u] %6llu.%03u  %s\n", log->number,
				 (unsigned long long)(us / 1000), (unsigned int)(us % 1000), text);

	log->size += length;
	log_file_add(line, length);
}

static const char *drive_name(int drive)
{
	return (const char *const[]){ "low", "high", "released" }[drive];
}

static void end_repeats(struct log *log)
{
	char text[80];

	if (log->repeats && log->follows_vclk)
		snprintf(text, sizeof(text), "vclk changed %u more time%s, and is now %s",
			 log->repeats, text_plural(log->repeats),
			 drive_name(log->drives[PIN_VCLK]));
	else if (log->repeats)
		snprintf(text, sizeof(text), "the same %u more time%s", log->repeats,
			 text_plural(log->repeats));
	if (log->repeats)
		add_line(log, log->repeated_at, text);
	log->repeats = 0;
	log->last.count = 0;
	log->follows_vclk = false;
}

void log_note(struct log *log, const char *format, ...)
{
	char text[LINE_SIZE];
	va_list args;

	if (!log)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	/* Names come from users and drivers. */
	for (char *c = text; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
	end_repeats(log);
	add_line(log, clock_now(log->clock), text);
}

/* What a failed read left in its buffer means nothing. */
static size_t known_bytes(const struct transfer *t, size_t n)
{
	return t->result && t->messages[n].read ? 0 : t->messages[n].length;
}

static void copy_transfer(struct transfer *t, const struct i2c_message *messages, size_t count,
			  int result)
{
	size_t used = 0;

	memset(t, 0, sizeof(*t));
	t->result = result;
	t->count = count;
	for (size_t n = 0; n < count; n++) {
		t->messages[n].address = messages[n].address;
		t->messages[n].read = messages[n].read;
		t->messages[n].length = messages[n].length;

		const size_t size = min_size(known_bytes(t, n), TRANSFER_BYTES - used);

		memcpy(t->bytes + used, messages[n].data, size);
		used += size;
	}
}

static char *put_hex(char *at, uint8_t byte)
{
	*at++ = "0123456789abcdef"[byte >> 4];
	*at++ = "0123456789abcdef"[byte & 15];
	return at;
}

void log_bytes(struct log *log, const char *label, const uint8_t *bytes, size_t size)
{
	char text[3 * TRANSFER_BYTES + 1] = "", *at = text;

	for (size_t n = 0; log && n < min_size(size, TRANSFER_BYTES); n++) {
		*at++ = ' ';
		at = put_hex(at, bytes[n]);
	}
	log_note(log, "%s:%s", label, text);
}

/* As "write 0x50: 00; read 0x50 (2): 00 ff -> ok, 412 us". */
static void describe(const struct transfer *t, uint64_t took_ns, char text[LINE_SIZE])
{
	char *at = text;
	size_t used = 0;

	for (size_t n = 0; n < t->count; n++) {
		at = stpcpy(at, n ? "; " : "");
		at = stpcpy(at, t->messages[n].read ? "read 0x" : "write 0x");
		at = put_hex(at, t->messages[n].address);
		if (t->messages[n].read)
			at += snprintf(at, 16, " (%u)", t->messages[n].length);
		if (known_bytes(t, n))
			*at++ = ':';
		for (size_t i = 0; i < known_bytes(t, n) && used < TRANSFER_BYTES; i++) {
			*at++ = ' ';
			at = put_hex(at, t->bytes[used++]);
		}
	}
	snprintf(at, 96, " -> %s, %llu us",
		 t->result ? log_errno_name(t->result, (char[16]){ 0 }) : "ok",
		 (unsigned long long)(took_ns / US));
}

static int transfer(struct i2c_bus *bus, const struct i2c_message *messages, size_t count)
{
	struct log *log = (struct log *)bus;
	const uint64_t began = clock_now(log->clock);
	const size_t size = log->size;
	const int result = log->inner_bus->transfer(log->inner_bus, messages, count);
	const uint64_t ended = clock_now(log->clock);
	struct transfer now;
	char text[LINE_SIZE];

	bus->owned = log->inner_bus->owned;
	copy_transfer(&now, messages, count, result);
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the padding is zeroed. */
	if (!memcmp(&now, &log->last, sizeof(now))) {
		log->repeats++;
		log->repeated_at = began;
		return result;
	}
	/* The adapter's own notes on this transfer have come first, and the times must not go back.
	 */
	const uint64_t at = log->size == size ? began : ended;

	end_repeats(log);
	describe(&now, ended - began, text);
	add_line(log, at, text);
	memcpy(&log->last, &now, sizeof(now));
	return result;
}

struct i2c_bus *log_watch_bus(struct log *log, struct i2c_bus *inner)
{
	if (!log)
		return inner;
	log->inner_bus = inner;
	return &log->bus;
}

static struct log *log_of(struct pins *pins)
{
	return (struct log *)(void *)((char *)pins - offsetof(struct log, pins));
}

static int set_pin(struct pins *pins, enum pin pin, enum drive drive)
{
	struct log *log = log_of(pins);
	const int result = log->inner_pins->set(log->inner_pins, pin, drive);

	if (result) {
		log_note(log, "%s %s -> %s", pin_name(pin), drive_name((int)drive),
			 log_errno_name(result, (char[16]){ 0 }));
		return result;
	}
	/* The STV0502's lines carry data, which its own notes show. */
	if (log->drives[pin] == (int)drive || pin == PIN_SCLK || pin == PIN_SDATA)
		return 0;
	if (pin == PIN_VCLK && log->follows_vclk) {
		log->repeats++;
		log->repeated_at = clock_now(log->clock);
	} else {
		log_note(log, "%s %s", pin_name(pin), drive_name((int)drive));
		log->follows_vclk = pin == PIN_VCLK;
	}
	log->drives[pin] = (int)drive;
	return 0;
}

static int get_pin(struct pins *pins, enum pin pin)
{
	struct pins *inner = log_of(pins)->inner_pins;

	return inner->get(inner, pin);
}

static int bias_pin(struct pins *pins, enum pin pin, bool pulls_up)
{
	struct log *log = log_of(pins);

	log_note(log, "%s released, %s the host's pull-up", pin_name(pin),
		 pulls_up ? "with" : "without");
	log->drives[pin] = DRIVE_RELEASE;
	return log->inner_pins->bias(log->inner_pins, pin, pulls_up);
}

struct pins *log_watch_pins(struct log *log, struct pins *inner)
{
	if (!log || !inner)
		return inner;
	log->inner_pins = inner;
	log->pins = (struct pins){ inner->wired, set_pin, get_pin, bias_pin };
	return &log->pins;
}

struct log *log_new(struct clock *clock)
{
	static atomic_uint count;
	struct log *log = calloc(1, sizeof(*log));

	if (!log)
		return NULL;
	log->bus.transfer = transfer;
	log->number = ++count;
	for (enum pin pin = 0; pin < PIN_COUNT; pin++)
		log->drives[pin] = -1;
	log_set_clock(log, clock);
	return log;
}

void log_set_clock(struct log *log, struct clock *clock)
{
	if (!log)
		return;
	log->clock = clock;
	log->began = clock_now(clock);
}

const char *log_text(struct log *log, size_t *size)
{
	if (log)
		end_repeats(log);
	*size = log ? log->size : 0;
	return *size ? log->text : "";
}

void log_free(struct log *log)
{
	if (!log)
		return;
	end_repeats(log);
	free(log->text);
	free(log);
}
