#include "core/survey.h"

#include "core/eeprom.h"
#include "core/read.h"
#include "edid/contents.h"

#include <string.h>

#define FORCE_HINT "check the target with 'ddctool list' and 'ddctool probe'; --force overrides"
#define SAMPLE 4

/*
 * All FFh is also what a read gives when the chip drops out during it, from some byte to the
 * last. Reading each block's end again shows that, at a fraction of a second pass's time.
 */
static enum status confirm_blank(struct device *device, const struct edid *old, bool *blank,
				 struct error *err)
{
	uint8_t tail[SAMPLE];

	*blank = old->bytes[0] == 0xff && edid_is_blank(old->bytes, old->size);
	for (size_t end = EDID_BLOCK; *blank && end <= old->size; end += EDID_BLOCK) {
		if (eeprom_read(device, end - SAMPLE, tail, SAMPLE, err))
			return err->status;
		*blank = !memcmp(tail, old->bytes, SAMPLE);
	}
	return STATUS_OK;
}

static enum status read_first_segment(struct device *device, struct edid *old, struct error *err)
{
	bool blank;

	old->size = read_span(device, 1);
	for (size_t at = 0; at < old->size; at += EDID_BLOCK)
		if (eeprom_read(device, at, old->bytes + at, EDID_BLOCK, err))
			return err->status;
	if (confirm_blank(device, old, &blank, err))
		return err->status;
	for (size_t at = 0; at < old->size && !blank; at += EDID_BLOCK)
		if (eeprom_confirm(device, at, old->bytes + at, EDID_BLOCK, err))
			return err->status;
	return STATUS_OK;
}

static enum status guard_contents(const struct edid *old, struct error *err)
{
	switch (contents_classify(old->bytes, old->size)) {
	case CONTENTS_SPD:
		error_set(
			err, STATUS_REFUSED,
			"the chip holds a memory module's SPD, without which the PC does not boot; "
			"nothing changed");
		return error_hint(err, FORCE_HINT);
	case CONTENTS_FOREIGN:
		error_set(err, STATUS_REFUSED,
			  "the chip is not blank and holds nothing like an EDID; nothing changed");
		return error_hint(err, FORCE_HINT);
	default:
		return STATUS_OK;
	}
}

static enum status read_segments(struct device *device, size_t size, struct edid *old,
				 struct error *err)
{
	const size_t needed = read_span(device, size);
	const size_t span = read_span(device, max_size(size, read_believed_size(old)));
	if (read_within_reach(device, old, span, err))
		return err->status;
	if (old->size < needed)
		return error_reword(
			err, STATUS_REFUSED,
			"%zu bytes do not fit in the %zu within reach: %s; nothing changed", size,
			old->size, err->cause);
	/* What the old EDID declares beyond the write's reach is dropped if it only repeats. */
	old->size = edid_period(old->bytes, old->size, max_size(needed, EEPROM_SEGMENT));
	return STATUS_OK;
}

enum status survey_chip(struct device *device, size_t size, bool force, struct edid *old,
			struct error *err)
{
	if (device->foreign_adapter && !force) {
		error_set(err, STATUS_REFUSED,
			  "the adapter '%s' is never a monitor's bus; nothing changed",
			  device->foreign_adapter);
		return error_hint(err, FORCE_HINT);
	}
	if (read_first_segment(device, old, err) || (!force && guard_contents(old, err)))
		return err->status;
	return read_segments(device, size, old, err);
}
