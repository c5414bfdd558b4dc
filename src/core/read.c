#include "core/read.h"

#include "core/eeprom.h"
#include "edid/contents.h"

#include <string.h>

/* Real monitors have up to six blocks. A damaged base block is believed that far. */
#define PLAUSIBLE_SIZE (8 * EDID_BLOCK)

size_t read_believed_size(const struct edid *image)
{
	const size_t declared = edid_declared_size(image->bytes, image->size);

	if (contents_likeness(image->bytes) < CONTENTS_LIKE_EDID)
		return EEPROM_SEGMENT;
	return declared > PLAUSIBLE_SIZE && !edid_block_sums(image->bytes) ? EEPROM_SEGMENT :
									     declared;
}

size_t read_span(const struct device *device, size_t size)
{
	size = (size + EEPROM_SEGMENT - 1) / EEPROM_SEGMENT * EEPROM_SEGMENT;
	return device->chip ? min_size(size, device->chip->size) : size;
}

/* Whether one read of the block at @at is enough. A held SDA and a lost offset sum up too. */
static bool looks_sound(const struct edid *edid, size_t at)
{
	const uint8_t *block = edid->bytes + at;

	return edid_block_sums(block) &&
	       (at ? edid_tag_name(block[0]) != NULL : edid_has_header(block));
}

static enum status append_block(struct device *device, struct edid *image, bool always_confirm,
				struct error *err)
{
	const size_t at = image->size;
	uint8_t *block = image->bytes + at;

	if (at == EEPROM_SEGMENT && contents_classify(image->bytes, at) == CONTENTS_SPD)
		return error_set(err, STATUS_REFUSED,
				 "this is a memory module's SPD, which the segment pointer at 0x30 "
				 "could lock for good; nothing changed");
	if (eeprom_read(device, at, block, EDID_BLOCK, err))
		return err->status;
	if ((always_confirm || !looks_sound(image, at)) &&
	    eeprom_confirm(device, at, block, EDID_BLOCK, err))
		return err->status;
	image->size += EDID_BLOCK;
	return STATUS_OK;
}

/* After a failed read: is it only the segment that is out of reach? If not, @err says what is. */
static bool segment_is_missing(struct device *device, size_t offset, struct error *err)
{
	return offset >= EEPROM_SEGMENT && err->status == STATUS_NO_DEVICE &&
	       !eeprom_read(device, 0, &(uint8_t){ 0 }, 1, err);
}

static enum status explain_missing(const struct edid *edid, struct error *err)
{
	return error_reword(
		err, STATUS_INVALID, "the EDID is truncated after %zu of %zu blocks: %s",
		edid->size / EDID_BLOCK, read_believed_size(edid) / EDID_BLOCK, err->cause);
}

enum status read_edid(struct device *device, struct edid *edid, struct error *err)
{
	bool repeats = false;

	edid->size = 0;
	do {
		if (append_block(device, edid, false, err))
			return segment_is_missing(device, edid->size, err) ?
				       explain_missing(edid, err) :
				       err->status;
		device_progress(device, "reading", edid->size, read_believed_size(edid));
		repeats = edid->size > EDID_BLOCK &&
			  edid_repeats_every(edid->bytes, edid->size, edid->size - EDID_BLOCK);
	} while (!repeats && edid->size < read_believed_size(edid));

	const enum status status = edid_validate(edid, err);

	if (repeats)
		edid->size -= EDID_BLOCK;
	return status;
}

enum status read_more(struct device *device, struct edid *image, size_t size, struct error *err)
{
	while (image->size < size) {
		if (append_block(device, image, true, err))
			return err->status;
		device_progress(device, "reading", image->size, size);
	}
	return STATUS_OK;
}

enum status read_within_reach(struct device *device, struct edid *image, size_t size,
			      struct error *err)
{
	if (read_more(device, image, size, err) && !segment_is_missing(device, image->size, err))
		return err->status;
	return STATUS_OK;
}

enum status read_raw(struct device *device, size_t size, struct edid *image, struct error *err)
{
	image->size = 0;
	if (size || device->chip)
		return read_more(device, image, size ? size : device->chip->size, err);
	if (read_more(device, image, EEPROM_SEGMENT, err))
		return err->status;
	return read_within_reach(device, image, read_span(device, read_believed_size(image)), err);
}

enum status read_like(struct device *device, const struct edid *model, struct edid *image,
		      struct error *err)
{
	image->size = 0;
	if (read_more(device, image, min_size(model->size, EEPROM_SEGMENT), err))
		return err->status;
	/* What is not an EDID, and not the model either, is kept clear of address 0x30. */
	if (contents_classify(image->bytes, image->size) != CONTENTS_EDID &&
	    memcmp(image->bytes, model->bytes, image->size) != 0)
		return STATUS_OK;
	return read_within_reach(device, image, model->size, err);
}
