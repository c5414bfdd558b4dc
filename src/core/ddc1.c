#include "core/ddc1.h"

#include "core/ddc1_frame.h"
#include "core/power.h"
#include "edid/blocks/inspect.h"
#include "transport/pacer.h"

#include <string.h>

#define STARTUP_PULSES 9
#define RECOVERY_NS (3500 * MS)
#define PASSES 6

#define SECOND_SUPPLY \
	"vcc does not restart a chip that has a second supply, as in a monitor: unplug its mains"

/* The quality of a capture, from worst to best. */
enum worth {
	WORTH_NOTHING, /* blank, or no stream */
	WORTH_UNFRAMED,
	WORTH_FRAMED, /* byte 0 was found by the contents */
	WORTH_RESTARTED, /* it was seen to begin with the first bit of byte 0 */
	WORTH_SOUND, /* framed in either way, with a right checksum */
};

struct stream {
	struct device *device;
	struct pacer pacer;
	uint64_t period_ns, high_ns, low_ns, rose_at, fell_at;
	bool bits[DDC1_BITS]; /* the last pass */
	/* The best capture so far. */
	enum worth worth;
	bool restarted;
	uint8_t block[EDID_BLOCK];
};

/* Gives one pulse on VCLK, and reads SDA at its end. */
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
		if (count == DDC1_BITS && i % 72 == 71)
			device_progress(s->device, "reading", (i + 1) / 9, EDID_BLOCK);
	}
	return STATUS_OK;
}

static bool is_all(const bool *bits, size_t count, bool level)
{
	return !memchr(bits, !level, count);
}

static enum status explain_empty(const struct device *d, const bool *bits, struct error *err)
{
	if (is_all(bits, DDC1_BITS, false)) {
		error_set(err, STATUS_NO_DEVICE, "SDA is stuck low");
		return error_hint(
			err,
			"check its pull-up, and that the chip has power: 'ddctool program' leaves "
			"a socket off until vcc is named again. After a run "
			"that was killed, 'ddctool probe' with scl wired frees it");
	}
	if (!is_all(bits, DDC1_BITS, true)) {
		error_set(err, STATUS_INVALID, "the chip is blank");
		return error_hint(err, "program it with 'ddctool write'");
	}
	if (pins_has(d->pins, PIN_VCC)) {
		error_set(err, STATUS_NO_DEVICE, "no DDC1 stream after a power cycle: the chip %s",
			  d->answered ? "has kept its power, or VCLK does not reach it" :
					"has kept its power in I2C mode, or is blank or absent");
		return error_hint(
			err, SECOND_SUPPLY ". Check VCLK too; %s",
			pins_has(d->pins, PIN_SCL) ?
				"'ddctool probe' tells whether the chip is there, and blank" :
				"name scl, since its pull-up can keep the chip alive, and 'ddctool "
				"program' may have left it low");
	}
	error_set(err, STATUS_NO_DEVICE,
		  "no DDC1 stream: the chip is locked in I2C mode, blank or absent");
	return error_hint(err,
			  "any I2C access locks it: switch its power off and on, or wire vcc; with "
			  "scl wired, 'ddctool probe' tells whether it is there, and blank");
}

/* Keeps the last pass, whose byte 0 is at bit @start, if it is the best so far. */
static void keep_if_best(struct stream *s, size_t start, bool restarted)
{
	uint8_t block[EDID_BLOCK];
	enum worth worth = restarted ? WORTH_RESTARTED : WORTH_FRAMED;

	ddc1_frame(s->bits, start, block);
	log_bytes(s->device->log, "two DDC1 passes agree", block, EDID_BLOCK);
	if (ddc1_is_blank(s->bits))
		return;
	log_note(s->device->log, "the stream %s; its byte 0 is at bit %zu of %zu",
		 restarted ? "began at power-up" : "was running", start, DDC1_BITS);
	if (start == DDC1_BITS)
		worth = WORTH_UNFRAMED;
	else if (edid_block_sums(block))
		worth = WORTH_SOUND;
	if (worth <= s->worth)
		return;
	s->worth = worth;
	s->restarted = restarted;
	memcpy(s->block, block, EDID_BLOCK);
}

/* Clocks in whole passes until two agree. @before is the pass before a power cycle, or NULL. */
static enum status capture(struct stream *s, const bool *before, struct error *err)
{
	bool startup[STARTUP_PULSES] = { 0 }, first[DDC1_BITS] = { 0 }, last[DDC1_BITS];

	s->fell_at = clock_now(s->device->clock);
	if (clock_in(s, startup, STARTUP_PULSES, err) || clock_in(s, first, DDC1_BITS, err))
		return err->status;
	memcpy(last, first, sizeof(last));
	for (size_t n = 1; n < PASSES; n++) {
		if (clock_in(s, s->bits, DDC1_BITS, err))
			return err->status;

		/* A chip that restarts leaves SDA high where a running one would send a byte. */
		const bool broke_off =
			!is_all(s->bits + DDC1_BITS - STARTUP_PULSES, 8, true) ||
			(before && !ddc1_agree_somehow(before, STARTUP_PULSES, s->bits));
		const bool restarted = is_all(startup, STARTUP_PULSES, true) && broke_off &&
				       ddc1_differences(first, 0, s->bits, 0) <= 1;

		if (ddc1_agree_somehow(last, 0, s->bits)) {
			const size_t start = restarted ? 0 : ddc1_find_start(s->bits);

			if (start == DDC1_BITS || !ddc1_differences(last, 0, s->bits, start)) {
				keep_if_best(s, start, restarted);
				return STATUS_OK;
			}
		}
		log_note(s->device->log, "two DDC1 passes disagree, so taking another");
		memcpy(last, s->bits, sizeof(last));
	}
	error_set(err, STATUS_FAILED, "no two of %d passes over the DDC1 stream agree", PASSES);
	return error_hint(err,
			  "check the pull-up on SDA, lower --speed, and make sure that nothing "
			  "else drives VCLK");
}

static enum status cycle_and_capture(struct stream *s, enum power_bus bus, struct error *err)
{
	bool before[DDC1_BITS];

	memcpy(before, s->bits, sizeof(before));
	return power_cycle(s->device, bus, NULL, err) ? err->status : capture(s, before, err);
}

/* Captures the stream. It cycles the power or waits for recovery only if byte 0 cannot be found. */
static enum status listen(struct stream *s, enum ddc1_effort effort, struct error *err)
{
	const struct device *d = s->device;
	const enum worth enough = effort == DDC1_EXACT ? WORTH_RESTARTED : WORTH_FRAMED;

	/* A chip that has answered over I2C is known to be silent. */
	memset(s->bits, true, sizeof(s->bits));
	if (!d->answered && capture(s, NULL, err))
		return err->status;
	if (pins_has(d->pins, PIN_VCC)) {
		if (s->worth && s->worth < enough && cycle_and_capture(s, POWER_SPARES_BUS, err))
			return err->status;
		if (s->worth >= WORTH_FRAMED)
			return STATUS_OK;
		return cycle_and_capture(s, POWER_DROPS_BUS, err);
	}
	if (!is_all(s->bits, DDC1_BITS, true) || (d->chip && d->chip->ddc1 != CHIP_DDC1_RECOVERS))
		return STATUS_OK;
	/* The pulses did not bring the chip back to DDC1, so wait for its own time-out. */
	for (int step = 0; step < 35 && !device_check_interrupt(d, err); step++)
		clock_sleep(d->clock, RECOVERY_NS / 35);
	return capture(s, NULL, err);
}

static enum status deliver(const struct stream *s, struct edid *edid, struct error *err)
{
	const bool has_vcc = pins_has(s->device->pins, PIN_VCC);

	if (s->worth == WORTH_NOTHING)
		return explain_empty(s->device, s->bits, err);
	if (s->worth == WORTH_UNFRAMED) {
		error_set(err, STATUS_INVALID,
			  "the stream has no EDID header, so its offsets are unknown");
		return error_hint(err, "%s, or use 'ddctool read'",
				  has_vcc ? SECOND_SUPPLY :
					    "wire vcc so that it can be read from power-up");
	}
	memcpy(edid->bytes, s->block, EDID_BLOCK);
	s->device->start_inferred = !s->restarted;
	edid->size = EDID_BLOCK;
	edid->out_of_reach = true;
	/* DDC1 carries the base block alone, so missing extensions are no fault of a sound one. */
	if ((edid_has_header(edid->bytes) && edid_block_sums(edid->bytes)) ||
	    !edid_validate(edid, err))
		return STATUS_OK;
	if (has_vcc && s->worth == WORTH_FRAMED)
		error_hint(err, "the stream did not restart, so the offsets were taken from its "
				"contents. " SECOND_SUPPLY);
	return err->status;
}

enum status ddc1_read(struct device *d, enum ddc1_effort effort, struct edid *edid,
		      struct error *err)
{
	const uint32_t hz = d->speed_hz ? d->speed_hz : DDC1_DEFAULT_HZ;
	const uint64_t period = (SECOND + hz - 1) / hz;
	const uint64_t high_percent = hz > 100000 ? 24 : 40;
	const uint64_t low_percent = hz > 100000 ? 52 : 47;
	struct stream s = { .device = d,
			    .pacer = { .pins = d->pins, .clock = d->clock },
			    .period_ns = period,
			    .high_ns = period * high_percent / 100,
			    .low_ns = period * low_percent / 100 };
	bool scl = true;

	edid->size = 0;
	if (!d->pins)
		return error_set(err, STATUS_USAGE, "DDC1 needs GPIO lines");
	if (d->chip && d->chip->ddc1 == CHIP_DDC1_NONE)
		return error_set(err, STATUS_USAGE, "the %s does not send DDC1", d->chip->name);
	if (pins_has(d->pins, PIN_SCL) && line_get(d->pins, PIN_SCL, &scl, err))
		return err->status;
	if (!scl) {
		error_set(err, STATUS_NO_DEVICE, "SCL is stuck low, which ends DDC1 mode");
		return error_hint(err, "check its pull-up");
	}
	/* A capture that has been framed is kept, even if a later step fails. */
	if (listen(&s, effort, err) && s.worth < WORTH_FRAMED)
		return err->status;
	return deliver(&s, edid, err);
}
