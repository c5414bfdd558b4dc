#include "core/probe.h"

#include "base/text.h"
#include "core/ddc1.h"
#include "core/eeprom.h"
#include "core/read.h"
#include "core/width.h"

#include <string.h>

static enum status read_levels(const struct device *d, struct probe *probe, struct error *err)
{
	for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
		bool high = false;

		if (pins_has(d->pins, pin) && line_get(d->pins, pin, &high, err))
			return err->status;
		probe->levels |= (uint32_t)high << pin;
	}
	return STATUS_OK;
}

/* Uses one-byte reads, since an empty message or a write upsets some adapters and chips. */
static void scan_addresses(struct device *d, struct probe *probe)
{
	probe->hides_nack = eeprom_hides_nack(d);
	for (uint8_t n = 1; n < 8 && !probe->hides_nack; n++)
		if (eeprom_answers_at(d, (uint8_t)(DEVICE_ADDRESS + n)))
			probe->answers |= (uint8_t)(1U << n);
}

static enum status compare_reads(struct device *d, struct probe *probe, struct error *err)
{
	struct edid *first = &probe->contents;
	bool unstable[EEPROM_SEGMENT] = { false };
	uint8_t block[EDID_BLOCK] = { 0 };

	for (; probe->reads < PROBE_READS; probe->reads++) {
		const uint64_t began = clock_now(d->clock);

		for (size_t at = 0; at < EEPROM_SEGMENT; at += EDID_BLOCK) {
			if (eeprom_read(d, at, probe->reads ? block : first->bytes + at, EDID_BLOCK,
					err))
				return err->status;
			probe->answers |= 1;
			for (size_t i = 0; probe->reads && i < EDID_BLOCK; i++)
				unstable[at + i] |= block[i] != first->bytes[at + i];
		}
		first->size = EEPROM_SEGMENT;
		probe->read_ns = min_u64(clock_now(d->clock) - began,
					 probe->reads ? probe->read_ns : UINT64_MAX);
	}
	for (size_t at = 0; at < EEPROM_SEGMENT; at++)
		probe->unstable_bytes += unstable[at];
	if (!probe->unstable_bytes)
		return STATUS_OK;
	error_set(err, STATUS_DIFFERENT, "repeated reads disagree in %u byte%s",
		  probe->unstable_bytes, text_plural(probe->unstable_bytes));
	return error_hint(err, d->adapter ?
				       "shorten the cable, and check the pull-ups" :
				       "shorten the cable, check the pull-ups, or lower --speed");
}

static enum status probe_i2c(struct device *d, struct probe *probe, struct error *err)
{
	struct edid *contents = &probe->contents;
	enum status status = width_prepare(d, err);
	struct error why;

	if (!status)
		status = compare_reads(d, probe, err);
	/* Reads that fade agree with each other too. */
	for (size_t at = 0; !status && at < contents->size; at += EDID_BLOCK)
		if (contents->bytes[at + EDID_CHECKSUM] == 0xff &&
		    !edid_is_blank(contents->bytes + at, EDID_BLOCK))
			status = eeprom_confirm(d, at, contents->bytes + at, EDID_BLOCK, err);
	scan_addresses(d, probe);
	/*
	 * Given one address byte, a chip that takes two returns other bytes each time, or seems
	 * blank.
	 */
	if (contents->size &&
	    width_find(d, contents->bytes, contents->size, &why) == STATUS_REFUSED) {
		contents->size = 0;
		*err = why;
		return err->status;
	}
	if (status ||
	    read_within_reach(d, contents, read_span(d, read_believed_size(contents)), false, err))
		return err->status;
	if (edid_is_blank(contents->bytes, contents->size))
		return STATUS_OK;
	contents->size = edid_period(contents->bytes, contents->size, EDID_BLOCK);
	contents->out_of_reach &= contents->size > EDID_BLOCK;
	probe->apparent_size = contents->out_of_reach ? 0 : contents->size;
	return STATUS_OK;
}

enum status probe_run(struct device *d, struct probe *probe, struct error *err)
{
	memset(probe, 0, sizeof(*probe));
	if (read_levels(d, probe, err))
		return err->status;
	if (d->bus)
		return probe_i2c(d, probe, err);
	if (pins_has(d->pins, PIN_VCLK) && pins_has(d->pins, PIN_SDA)) {
		const enum status status = ddc1_read(d, DDC1_GENTLE, &probe->contents, err);

		probe->ddc1 = !status || status == STATUS_INVALID;
		probe->apparent_size = probe->contents.size;
		probe->reads = probe->ddc1 ? 2 : 0;
		return probe->ddc1 ? STATUS_OK : status;
	}
	return error_set(err, STATUS_NO_DEVICE, "nothing answers on these lines");
}
