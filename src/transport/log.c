#include "transport/log.h"

#include "base/log_file.h"
#include "base/text.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define NOTE_SIZE 1024
#define LINE_SIZE (3 * NOTE_SIZE + 256)
#define MAX_NOTED_BYTES 256

/*
 * Every write has a log, and few are ever read. So an entry is kept as it is, and turned into text
 * only for the file of --log or after a failure.
 */
struct entry {
	uint64_t at, took_ns;
	/* The members from here on are compared to find a repeated transfer. */
	int32_t result;
	uint16_t count; /* of messages; 0 for a note, whose text is in @bytes */
	uint16_t size; /* of @bytes */
	struct {
		uint8_t address, reads;
		uint16_t length;
	} messages[I2C_BUS_MAX_MESSAGES];
	uint8_t bytes[NOTE_SIZE];
};

#define ENTRY_HEAD offsetof(struct entry, bytes)
#define ENTRY_TIMES offsetof(struct entry, result)

struct log {
	struct i2c_bus bus, *inner_bus;
	struct pins pins, *inner_pins;
	struct clock *clock;
	uint32_t number;
	uint64_t began;

	uint8_t *entries; /* each cut to its size */
	size_t size, room;
	size_t last; /* where the last entry starts */

	int drives[PIN_COUNT]; /* as last set, or -1 */
	bool follows_vclk; /* the last entry is a change of VCLK */
	uint32_t repeats; /* repeats of that change, or of the last transfer */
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

static char *put_hex(char *at, uint8_t byte)
{
	*at++ = "0123456789abcdef"[byte >> 4];
	*at++ = "0123456789abcdef"[byte & 15];
	return at;
}

static char *put_bytes(char *at, const uint8_t *bytes, size_t size)
{
	for (size_t n = 0; n < size; n++) {
		*at++ = ' ';
		at = put_hex(at, bytes[n]);
	}
	return at;
}

/* What a failed read left in its buffer means nothing. */
static size_t known_bytes(const struct entry *e, size_t n)
{
	return e->result && e->messages[n].reads ?
		       0 :
		       min_size(e->messages[n].length, NOTE_SIZE / I2C_BUS_MAX_MESSAGES);
}

/* As "write 0x50: 00; read 0x50 (2): 00 ff -> ok, 412 us". */
static char *put_transfer(char *at, const struct entry *e)
{
	const uint8_t *bytes = e->bytes;

	for (size_t n = 0; n < e->count; n++) {
		at = stpcpy(at, n ? "; " : "");
		at = stpcpy(at, e->messages[n].reads ? "read 0x" : "write 0x");
		at = put_hex(at, e->messages[n].address);
		if (e->messages[n].reads)
			at += snprintf(at, 16, " (%u)", e->messages[n].length);
		if (known_bytes(e, n))
			*at++ = ':';
		at = put_bytes(at, bytes, known_bytes(e, n));
		bytes += known_bytes(e, n);
	}
	return at + snprintf(at, 96, " -> %s, %llu us",
			     e->result ? log_errno_name(e->result, (char[16]){ 0 }) : "ok",
			     (unsigned long long)(e->took_ns / US));
}

/* Returns the length of the line. */
static size_t describe(const struct log *log, const struct entry *e, char line[LINE_SIZE])
{
	const unsigned long long us = e->at / US;
	char *at =
		line + snprintf(line, 48, "[%u] %6llu.%03llu  ", log->number, us / 1000, us % 1000);

	if (e->count)
		at = put_transfer(at, e);
	/* A note may hold names from users and drivers, so replace what is not printable. */
	for (size_t n = 0; !e->count && n < e->size; n++)
		*at++ = (char)(e->bytes[n] < ' ' || e->bytes[n] > '~' ? '?' : e->bytes[n]);
	*at++ = '\n';
	return (size_t)(at - line);
}

/* An entry that finds no memory is lost. */
static void add(struct log *log, const struct entry *e)
{
	const size_t size = ENTRY_HEAD + e->size;
	char line[LINE_SIZE];

	if (log_file_is_open())
		log_file_add(line, describe(log, e, line));
	if (log->size + size > log->room) {
		const size_t room = 2 * (log->size + size) + 16 * sizeof(*e);
		uint8_t *larger = realloc(log->entries, room);

		if (!larger)
			return;
		log->entries = larger;
		log->room = room;
	}
	memcpy(log->entries + log->size, e, size);
	log->last = log->size;
	log->size += size;
}

static void add_note(struct log *log, uint64_t at, const char *text)
{
	struct entry e;

	memset(&e, 0, ENTRY_HEAD);
	e.at = at - log->began;
	e.size = (uint16_t)strnlen(text, NOTE_SIZE);
	memcpy(e.bytes, text, e.size);
	add(log, &e);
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
		add_note(log, log->repeated_at, text);
	log->repeats = 0;
	log->follows_vclk = false;
}

void log_note(struct log *log, const char *format, ...)
{
	char text[NOTE_SIZE];
	va_list args;

	if (!log)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	end_repeats(log);
	add_note(log, clock_now(log->clock), text);
}

void log_bytes(struct log *log, const char *label, const uint8_t *bytes, size_t size)
{
	char text[3 * MAX_NOTED_BYTES + 1];

	if (!log)
		return;
	*put_bytes(text, bytes, min_size(size, MAX_NOTED_BYTES)) = '\0';
	log_note(log, "%s:%s", label, text);
}

static void copy_transfer(struct entry *e, const struct i2c_message *messages, size_t count,
			  int result)
{
	memset(e, 0, ENTRY_HEAD);
	e->result = result;
	e->count = (uint16_t)count;
	for (size_t n = 0; n < count; n++) {
		e->messages[n].address = messages[n].address;
		e->messages[n].reads = messages[n].read;
		e->messages[n].length = messages[n].length;
		memcpy(e->bytes + e->size, messages[n].data, known_bytes(e, n));
		e->size += (uint16_t)known_bytes(e, n);
	}
}

static bool repeats_last(const struct log *log, const struct entry *e)
{
	const size_t size = ENTRY_HEAD + e->size;

	return log->size - log->last == size &&
	       !memcmp(log->entries + log->last + ENTRY_TIMES, (const uint8_t *)e + ENTRY_TIMES,
		       size - ENTRY_TIMES);
}

static int transfer(struct i2c_bus *bus, const struct i2c_message *messages, size_t count)
{
	struct log *log = (struct log *)bus;
	const uint64_t began = clock_now(log->clock);
	const size_t size = log->size;
	const int result = log->inner_bus->transfer(log->inner_bus, messages, count);
	struct entry e;

	bus->owned = log->inner_bus->owned;
	copy_transfer(&e, messages, count, result);
	if (repeats_last(log, &e)) {
		log->repeats++;
		log->repeated_at = began;
		return result;
	}

	const uint64_t ended = clock_now(log->clock);

	/* If the adapter added notes during the transfer, use its end, so that times only rise. */
	e.at = (log->size == size ? began : ended) - log->began;
	e.took_ns = ended - began;
	end_repeats(log);
	add(log, &e);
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

void log_print(struct log *log, FILE *out)
{
	char line[LINE_SIZE];
	struct entry e;

	end_repeats(log);
	for (size_t at = 0; at < log->size; at += ENTRY_HEAD + e.size) {
		memcpy(&e, log->entries + at, ENTRY_HEAD);
		memcpy(e.bytes, log->entries + at + ENTRY_HEAD, e.size);
		fwrite(line, 1, describe(log, &e, line), out);
	}
}

void log_free(struct log *log)
{
	if (!log)
		return;
	end_repeats(log);
	free(log->entries);
	free(log);
}
