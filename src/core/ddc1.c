#include "core/ddc1.h"

#include "core/ddc1_frame.h"
#include "core/power.h"
#include "edid/inspect.h"
#include "transport/pacer.h"

#include <string.h>

#define STARTUP_PULSES 9
#define RECOVERY_NS (3500 * MS)
#define PASSES 6

#define SECOND_SUPPLY \
	"vcc does not restart a chip that has a second supply, as in a monitor: unplug its mains"

struct stream {
	struct device *device;
	struct pacer pacer;
	uint64_t period_ns, high_ns, low_ns, rose_at, fell_at;
	bool bits[DDC1_BITS]; /* the last pass */
	bool restarted; /* it was seen to begin with the first bit of byte 0 */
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
		return error_hint(err,
				  "check its pull-up, and that the chip has power. After a run "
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
				"wire scl, since its pull-up can keep the chip alive");
	}
	error_set(err, STATUS_NO_DEVICE,
		  "no DDC1 stream: the chip is locked in I2C mode, blank or absent");
	return error_hint(err,
			  "any I2C access locks it: switch its power off and on, or wire vcc; with "
			  "scl wired, 'ddctool probe' tells whether it is there, and blank");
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

		s->restarted = is_all(startup, STARTUP_PULSES, true) && broke_off &&
			       ddc1_differences(first, 0, s->bits, 0) <= 1;
		if (ddc1_agree_somehow(last, 0, s->bits)) {
			const size_t start = s->restarted ? 0 : ddc1_find_start(s->bits);

			if (start == DDC1_BITS || !ddc1_differences(last, 0, s->bits, start))
				return STATUS_OK;
		}
		memcpy(last, s->bits, sizeof(last));
	}
	error_set(err, STATUS_FAILED, "no two of %d passes over the DDC1 stream agree", PASSES);
	return error_hint(err,
			  "check the pull-up on SDA, lower --speed, and make sure that nothing "
			  "else drives VCLK");
}

static enum status cycle_and_capture(struct stream *s, bool bus_too, struct error *err)
{
	const struct device *d = s->device;
	const enum status down = power_down(d, bus_too, err);
	bool before[DDC1_BITS];

	memcpy(before, s->bits, sizeof(before));
	clock_sleep(d->clock, POWER_OFF_NS);
	/* A line that fails must not leave the others low. */
	return power_up(d, err) || down ? err->status : capture(s, before, err);
}

/* Listens, and does no more to the chip than it takes to learn the stream's offsets. */
static enum status listen(struct stream *s, bool *streamed, struct error *err)
{
	const struct device *d = s->device;

	/* A chip that has answered over I2C is known to be silent. */
	memset(s->bits, true, sizeof(s->bits));
	if (!d->answered && capture(s, NULL, err))
		return err->status;
	*streamed = !ddc1_is_blank(s->bits);
	if (pins_has(d->pins, PIN_VCC)) {
		if (*streamed && !s->restarted && cycle_and_capture(s, false, err))
			return err->status;
		if (s->restarted || ddc1_find_start(s->bits) != DDC1_BITS)
			return STATUS_OK;
		return cycle_and_capture(s, true, err);
	}
	if (!is_all(s->bits, DDC1_BITS, true) || (d->chip && d->chip->ddc1 != CHIP_DDC1_RECOVERS))
		return STATUS_OK;
	/* The pulses did not bring it back; the time-out may. */
	for (int step = 0; step < 35 && !device_check_interrupt(d, err); step++)
		clock_sleep(d->clock, RECOVERY_NS / 35);
	return capture(s, NULL, err);
}

static enum status deliver(const struct stream *s, bool streamed, struct edid *edid,
			   struct error *err)
{
	const bool has_vcc = pins_has(s->device->pins, PIN_VCC), blank = ddc1_is_blank(s->bits);

	if (blank && !streamed)
		return explain_empty(s->device, s->bits, err);

	const size_t start = s->restarted ? 0 : ddc1_find_start(s->bits);

	if (blank || start == DDC1_BITS) {
		error_set(err, STATUS_INVALID,
			  "the stream has no EDID header, so its offsets are unknown");
		return error_hint(err, "%s, or use 'ddctool read'",
				  has_vcc ? SECOND_SUPPLY :
					    "wire vcc so that it can be read from power-up");
	}
	ddc1_frame(s->bits, start, edid->bytes);
	edid->size = EDID_BLOCK;
	edid->out_of_reach = true;
	/* DDC1 carries the base block alone, so missing extensions are no fault of a sound one. */
	if ((edid_has_header(edid->bytes) && edid_block_sums(edid->bytes)) ||
	    !edid_validate(edid, err))
		return STATUS_OK;
	if (has_vcc && !s->restarted)
		error_hint(err, "the stream did not restart, so the offsets were taken from its "
				"contents. " SECOND_SUPPLY);
	return err->status;
}

enum status ddc1_read(struct device *d, struct edid *edid, struct error *err)
{
	const uint32_t hz = d->speed_hz ? d->speed_hz : DDC1_DEFAULT_HZ;
	const uint64_t period = (SECOND + hz - 1) / hz;
	struct stream s = { .device = d,
			    .pacer = { .pins = d->pins, .clock = d->clock },
			    .period_ns = period,
			    .high_ns = period * (hz > 100000 ? 24 : 40) / 100,
			    .low_ns = period * (hz > 100000 ? 52 : 47) / 100 };
	bool scl = true, streamed = false;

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
	return listen(&s, &streamed, err) ? err->status : deliver(&s, streamed, edid, err);
}
