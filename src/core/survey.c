#include "core/survey.h"

#include "core/eeprom.h"
#include "core/read.h"
#include "core/width.h"
#include "edid/blocks/contents.h"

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

	old->size = min_size(read_span(device, 1), EEPROM_SEGMENT);
	old->out_of_reach = false;
	if (width_prepare(device, err))
		return err->status;
	for (size_t at = 0; at < old->size; at += EDID_BLOCK)
		if (eeprom_read(device, at, old->bytes + at, EDID_BLOCK, err))
			return err->status;
	if (confirm_blank(device, old, &blank, err))
		return err->status;
	for (size_t at = 0; at < old->size && (!blank || eeprom_hides_nack(device));
	     at += EDID_BLOCK)
		if (eeprom_confirm(device, at, old->bytes + at, EDID_BLOCK, err))
			return device->wanders ? width_refuse(device, WIDTH_TWO, err) : err->status;
	/*
	 * On a blank chip, the first write shows the number of address bytes faster than reading.
	 */
	return blank && edid_is_blank(old->bytes, old->size) ?
		       STATUS_OK :
		       width_find(device, old->bytes, old->size, err);
}

static enum status guard_contents(const uint8_t *bytes, size_t size, struct error *err)
{
	switch (contents_classify(bytes, size)) {
	case CONTENTS_SPD:
		error_set_unchanged(
			err, STATUS_REFUSED,
			"the chip holds a memory module's SPD, without which the PC does not boot");
		return error_hint(err,
				  "this is a memory bus; 'ddctool list' shows the displays' buses");
	case CONTENTS_FOREIGN:
		error_set_unchanged(err, STATUS_REFUSED,
				    "the chip is not blank and holds nothing like an EDID");
		return error_hint(err, FORCE_HINT);
	default:
		return STATUS_OK;
	}
}

static enum status read_segments(struct device *device, size_t size, bool force, struct edid *old,
				 struct error *err)
{
	const size_t needed = read_span(device, size);
	const size_t span = read_span(device, max_size(size, read_believed_size(old)));

	/* Repeats are accepted here. The first write shows whether the chip wraps around. */
	if (read_within_reach(device, old, needed, true, err))
		return err->status;
	if (old->size < needed) {
		error_reword(err, STATUS_REFUSED,
			     "only %zu of the %zu bytes that this takes are within reach: %s",
			     old->size, needed, err->cause);
		return error_add_unchanged(err);
	}
	/* What was named as the banks of one chip may be a row of memory modules. */
	for (size_t at = 0; device_is(device, CHIP_BANKS) && !force && at < needed;
	     at += EEPROM_SEGMENT)
		if (contents_classify(old->bytes + at, EEPROM_SEGMENT) == CONTENTS_SPD)
			return guard_contents(old->bytes + at, EEPROM_SEGMENT, err);
	return read_within_reach(device, old, span, false, err);
}

enum status survey_chip(struct device *device, size_t size, bool force, struct edid *old,
			struct error *err)
{
	if (device->foreign_adapter && !force) {
		error_set_unchanged(err, STATUS_REFUSED,
				    "the adapter '%s' is never a monitor's bus", device->adapter);
		return error_hint(err, FORCE_HINT);
	}
	if (read_first_segment(device, old, err) ||
	    (!force && guard_contents(old->bytes, old->size, err)))
		return err->status;
	return read_segments(device, size, force, old, err);
}
