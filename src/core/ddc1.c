#include "core/ddc1.h"

#include "core/protection.h"
#include "edid/contents.h"
#include "edid/inspect.h"
#include "transport/pacer.h"

#include <string.h>

#define BITS (9 * EDID_BLOCK)
#define STARTUP_PULSES 9
#define RECOVERY_PULSES 128
#define RECOVERY_NS (3500 * MS)
#define POWER_OFF_NS (100 * MS)
#define STEP_NS (10 * US)
#define PASSES 6

struct stream {
	struct device *device;
	struct pacer pacer;
	bool cycles; /* the power is cycled first */
	uint64_t period_ns, high_ns, low_ns, rose_at, fell_at;
};

/* One pulse, and SDA at its end. */
static enum status pulse(struct stream *s, bool *bit, struct error *err)
{
	struct device *d = s->device;
	struct pacer *p = &s->pacer;
	const uint64_t due = max_u64(pacer_due(p, s->rose_at, s->period_ns),
				     pacer_due(p, s->fell_at, s->low_ns));
	int ret = pacer_set(p, PIN_VCLK, DRIVE_HIGH, due, &s->rose_at);

	if (!ret)
		ret = pacer_set(p, PIN_VCLK, DRIVE_LOW, pacer_due(p, s->rose_at, s->high_ns),
				&s->fell_at);
	if (ret)
		return error_set(err, STATUS_NO_DEVICE, "cannot set the line vclk: %s",
				 strerror(-ret));
	/* Data lasts until VCLK rises again, and is valid 1 us after it rose in fast mode. */
	d->clock->wait_until(d->clock, s->rose_at + 1 * US);
	return line_get(d->pins, PIN_SDA, bit, err);
}

static enum status clock_in(struct stream *s, bool *bits, size_t count, struct error *err)
{
	for (size_t i = 0; i < count; i++) {
		if (device_check_interrupt(s->device, err) || pulse(s, &bits[i], err))
			return err->status;
		if (count == BITS && i % 72 == 71)
			device_progress(s->device, "reading", (i + 1) / 9, EDID_BLOCK);
	}
	return STATUS_OK;
}

static void frame(const bool *bits, size_t start, uint8_t *block)
{
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		block[i] = 0;
		for (size_t bit = 0; bit < 8; bit++)
			block[i] = (uint8_t)(block[i] << 1 | bits[(start + 9 * i + bit) % BITS]);
	}
}

/*
 * The bit at which the stream is most like an EDID, or BITS. The header alone does not decide:
 * it also shows one bit late if the ninth bit repeats the eighth.
 */
static size_t find_start(const bool *bits)
{
	uint8_t bytes[BITS], block[EDID_BLOCK];
	unsigned int best = CONTENTS_LIKE_EDID - 1;
	size_t start = BITS;

	for (size_t phase = 0; phase < 9; phase++)
		frame(bits, phase, bytes + phase * EDID_BLOCK);
	for (size_t at = 0; at < BITS; at++) {
		const uint8_t *framed = bytes + at % 9 * EDID_BLOCK;

		memcpy(block, framed + at / 9, EDID_BLOCK - at / 9);
		memcpy(block + EDID_BLOCK - at / 9, framed, at / 9);

		const unsigned int points = contents_likeness(block);

		/* Descriptors are 18 bytes apart, so a likeness needs the header or the version. */
		if (points > best && (edid_has_header(block) || block[EDID_VERSION] == 1)) {
			best = points;
			start = at;
		}
	}
	return start;
}

static bool is_sound(const uint8_t *block)
{
	return edid_has_header(block) && edid_block_sums(block);
}

/* After a power cycle the stream starts at byte 0, unless the chip has a second supply. */
static size_t choose_start(const struct stream *s, const bool *bits)
{
	const size_t start = find_start(bits);
	uint8_t block[EDID_BLOCK];

	if (!s->cycles)
		return start;
	frame(bits, start, block);
	return start % 9 && is_sound(block) ? start : 0;
}

static bool is_blank(const bool *bits)
{
	uint8_t block[EDID_BLOCK];

	for (size_t phase = 0; phase < 9; phase++) {
		frame(bits, phase, block);
		if (edid_is_blank(block, EDID_BLOCK))
			return true;
	}
	return false;
}

static bool is_all(const bool *bits, bool level)
{
	return !memchr(bits, !level, BITS);
}

static enum status explain_empty(const struct device *d, const bool *bits, struct error *err)
{
	if (is_all(bits, false)) {
		error_set(err, STATUS_NO_DEVICE, "SDA is stuck low");
		return error_hint(err, "check its pull-up, and that the chip has power");
	}
	if (!is_all(bits, true)) {
		error_set(err, STATUS_INVALID, "the chip is blank");
		return error_hint(err, "program it with 'ddctool write'");
	}
	if (pins_has(d->pins, PIN_VCC)) {
		error_set(err, STATUS_NO_DEVICE,
			  "no DDC1 stream after a power cycle: the chip is blank or absent");
		return error_hint(
			err, pins_has(d->pins, PIN_SCL) ?
				     "check VCLK and power; 'ddctool probe' tells the two apart" :
				     "check VCLK and power; wire scl too, since its pull-up can "
				     "keep the chip alive");
	}
	error_set(err, STATUS_NO_DEVICE,
		  "no DDC1 stream: the chip is locked in I2C mode, blank or absent");
	return error_hint(err, "any I2C access locks it: switch its power off and on, or wire vcc; "
			       "with scl wired, "
			       "'ddctool probe' tells whether it is there, and blank");
}

/*
 * While any line is high, the chip can live on through that input's diode. SDA moves only while
 * SCL is low, so that the chip sees no START or STOP, and SCL does not fall once power is back.
 */
static enum status cycle_power(const struct device *d, struct error *err)
{
	const struct {
		enum pin pin;
		enum drive drive;
		uint64_t then_ns;
	} steps[] = {
		{ PIN_VCLK, DRIVE_LOW, STEP_NS },
		{ PIN_VCC, DRIVE_LOW, STEP_NS },
		{ PIN_SCL, DRIVE_LOW, STEP_NS },
		{ PIN_WP, DRIVE_LOW, STEP_NS },
		{ PIN_SDA, DRIVE_LOW, POWER_OFF_NS },
		{ PIN_VCC, DRIVE_HIGH, STEP_NS },
		{ PIN_SDA, DRIVE_RELEASE, STEP_NS },
		{ PIN_SCL, DRIVE_RELEASE, STEP_NS },
		{ PIN_WP, protection_level(d->chip), DEVICE_POWER_UP_NS },
	};
	enum status status = STATUS_OK;

	/* A line that fails must not leave the others low. */
	for (size_t i = 0; i < COUNT_OF(steps); i++) {
		if (line_set(d->pins, steps[i].pin, steps[i].drive, err))
			status = err->status;
		clock_sleep(d->clock, steps[i].then_ns);
	}
	return status;
}

/* Brings the chip to where it streams: with vcc, to the first bit of byte 0. */
static enum status wake(struct stream *s, bool *bits, struct error *err)
{
	struct device *d = s->device;
	bool scl = true;

	if (s->cycles && cycle_power(d, err))
		return err->status;
	if (pins_has(d->pins, PIN_SCL) && line_get(d->pins, PIN_SCL, &scl, err))
		return err->status;
	if (!scl) {
		error_set(err, STATUS_NO_DEVICE, "SCL is stuck low, which ends DDC1 mode");
		return error_hint(err, "check its pull-up");
	}
	s->fell_at = clock_now(d->clock);
	if (clock_in(s, bits, STARTUP_PULSES + (s->cycles ? 0 : RECOVERY_PULSES), err) ||
	    clock_in(s, bits, BITS, err))
		return err->status;
	if (!is_all(bits, true) || pins_has(d->pins, PIN_VCC) ||
	    (d->chip && d->chip->ddc1 != CHIP_DDC1_RECOVERS))
		return STATUS_OK;
	/* The pulses did not bring it back; the time-out may. */
	for (int step = 0; step < 35 && !device_check_interrupt(d, err); step++)
		clock_sleep(d->clock, RECOVERY_NS / 35);
	if (clock_in(s, bits, STARTUP_PULSES, err))
		return err->status;
	return clock_in(s, bits, BITS, err);
}

/* Whether two passes carry the same bytes from @start on. The ninth bits do not count. */
static bool agree(const bool *a, const bool *b, size_t start)
{
	for (size_t i = 0; i < BITS; i++)
		if (a[i] != b[i] && (i + 9 - start % 9) % 9 != 8)
			return false;
	return true;
}

static bool agree_somehow(const bool *a, const bool *b)
{
	for (size_t phase = 0; phase < 9; phase++)
		if (agree(a, b, phase))
			return true;
	return false;
}

static enum status deliver(const bool *bits, size_t start, struct edid *edid, struct error *err)
{
	frame(bits, start, edid->bytes);
	edid->size = EDID_BLOCK;
	edid->out_of_reach = true;
	/* DDC1 carries the base block alone, so missing extensions are no fault of a sound one. */
	return is_sound(edid->bytes) ? STATUS_OK : edid_validate(edid, err);
}

static enum status listen(struct device *d, bool cycles, struct edid *edid, struct error *err)
{
	const uint32_t hz = d->speed_hz ? d->speed_hz : DDC1_DEFAULT_HZ;
	const uint64_t period = (SECOND + hz - 1) / hz;
	struct stream s = { .device = d,
			    .cycles = cycles,
			    .pacer = { .pins = d->pins, .clock = d->clock },
			    .period_ns = period,
			    .high_ns = period * (hz > 100000 ? 24 : 40) / 100,
			    .low_ns = period * (hz > 100000 ? 52 : 47) / 100 };
	bool passes[2][BITS] = { 0 };

	if (wake(&s, passes[0], err))
		return err->status;
	for (size_t n = 1; n < PASSES; n++) {
		const bool *before = passes[(n - 1) % 2];
		bool *bits = passes[n % 2];

		if (clock_in(&s, bits, BITS, err))
			return err->status;
		if (!agree_somehow(before, bits))
			continue;
		if (is_blank(bits))
			return explain_empty(d, bits, err);

		const size_t start = choose_start(&s, bits);

		if (start == BITS) {
			error_set(err, STATUS_INVALID,
				  "the stream has no EDID header, so its offsets are unknown");
			return error_hint(err,
					  "wire vcc so that it can be read from power-up, or use "
					  "'ddctool read'");
		}
		if (agree(before, bits, start))
			return deliver(bits, start, edid, err);
	}
	error_set(err, STATUS_FAILED, "no two of %d passes over the DDC1 stream agree", PASSES);
	return error_hint(err,
			  "check the pull-up on SDA, lower --speed, and make sure that nothing "
			  "else drives VCLK");
}

enum status ddc1_read(struct device *d, struct edid *edid, struct error *err)
{
	const bool cycles = pins_has(d->pins, PIN_VCC);

	edid->size = 0;
	if (!d->pins)
		return error_set(err, STATUS_USAGE, "DDC1 needs GPIO lines");
	if (d->chip && d->chip->ddc1 == CHIP_DDC1_NONE)
		return error_set(err, STATUS_USAGE, "the %s does not send DDC1", d->chip->name);
	/* A chip with a second supply outlives the cycle, and falls silent as SCL goes low. */
	const bool streamed = cycles && pins_has(d->pins, PIN_SCL) && !listen(d, false, edid, err);

	if (!streamed)
		edid->size = 0;

	const enum status status = listen(d, cycles, edid, err);

	return streamed && status == STATUS_NO_DEVICE ? STATUS_OK : status;
}
