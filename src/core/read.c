#include "core/read.h"

#include "core/eeprom.h"
#include "core/width.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"

#include <string.h>

/* The extension count of a damaged base block is trusted up to this size. */
#define PLAUSIBLE_SIZE ((1 + EDID_PLAUSIBLE_EXTENSIONS) * EDID_BLOCK)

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
	if (device->chip && !device_is(device, CHIP_SEGMENTS))
		return device->chip->size;
	size = (size + EEPROM_SEGMENT - 1) / EEPROM_SEGMENT * EEPROM_SEGMENT;
	return device->chip ? min_size(size, device->chip->size) : size;
}

/*
 * Whether one read of the block at @at is enough. The checksum alone does not tell: it is also
 * right if SDA is stuck low, or if the offset was lost and another block was read.
 */
static bool looks_sound(const struct edid *edid, size_t at)
{
	const uint8_t *block = edid->bytes + at;

	return edid_block_sums(block) &&
	       (at ? edid_tag_name(block[0]) != NULL : edid_has_header(block));
}

/* How far a read is trusted. */
enum trust {
	TRUST_SOUND_BLOCKS,
	TRUST_AGREEING_READS,
	TRUST_REPEATS_TOO,
};

/*
 * If the segment pointer is lost, segment 0 is read again, with right checksums. No read can tell
 * that from a chip that holds the same bytes twice. A blank segment does not count as a repeat.
 */
static enum status check_repeat(struct device *device, const struct edid *image, struct error *err)
{
	const size_t at = image->size;
	uint8_t second[EDID_BLOCK];

	if (!at || at % EEPROM_SEGMENT || device_is(device, CHIP_TWO_BYTES))
		return STATUS_OK;
	if (memcmp(image->bytes + at, image->bytes, EDID_BLOCK) != 0 ||
	    edid_is_blank(image->bytes, EEPROM_SEGMENT))
		return STATUS_OK;
	if (eeprom_read_sure(device, at + EDID_BLOCK, second, EDID_BLOCK, err))
		return err->status;
	if (memcmp(second, image->bytes + EDID_BLOCK, EDID_BLOCK) != 0)
		return STATUS_OK;
	error_set(err, STATUS_NO_DEVICE,
		  "block %zu is a repeat of block 0: %sthe chip wraps around", at / EDID_BLOCK,
		  device_is(device, CHIP_BANKS) ? "" : "the segment pointer is lost, or ");
	return error_hint(err,
			  device_is(device, CHIP_BANKS) ?
				  "check --chip" :
				  "an adapter that sends a STOP between messages, as NVIDIA's do, "
				  "cannot reach past 256 bytes: use another, or GPIO lines");
}

static enum status append_block(struct device *device, struct edid *image, enum trust trust,
				struct error *err)
{
	const size_t at = image->size;
	uint8_t *block = image->bytes + at;

	if (!at)
		image->out_of_reach = false;
	if (at == EEPROM_SEGMENT && contents_classify(image->bytes, at) == CONTENTS_SPD)
		return error_set_unchanged(err, STATUS_REFUSED,
					   "this is a memory module's SPD, which the segment "
					   "pointer at 0x30 could lock for good");
	if (width_prepare(device, err) || eeprom_read(device, at, block, EDID_BLOCK, err))
		return err->status;
	if ((trust != TRUST_SOUND_BLOCKS || !looks_sound(image, at)) &&
	    eeprom_confirm(device, at, block, EDID_BLOCK, err))
		return err->status;
	if (trust != TRUST_REPEATS_TOO && check_repeat(device, image, err))
		return err->status;
	image->size += EDID_BLOCK;
	return STATUS_OK;
}

/*
 * After a failed read, returns whether only the next segment is unreadable. If not, @err says what
 * is wrong. It sets @image->out_of_reach unless the chip is known to end here: by its name, or
 * because it answers neither at 0x30 nor at 0x51.
 */
static bool ends_at_segment(struct device *device, struct edid *image, struct error *err)
{
	const bool unanswered = device->failure && device->failure != -EOPNOTSUPP &&
				device->failure != -I2C_BUS_OWNED;

	if (image->size < EEPROM_SEGMENT || err->status != STATUS_NO_DEVICE ||
	    eeprom_read(device, 0, &(uint8_t){ 0 }, 1, err))
		return false;
	if (device->chip) {
		image->out_of_reach = image->size < device->chip->size;
	} else if (unanswered && !edid_repeats_every(image->bytes, image->size, EDID_BLOCK) &&
		   eeprom_answers_at(device, DEVICE_ADDRESS + 1)) {
		image->out_of_reach = true;
		error_hint(err,
			   "0x51 answers: if this is a 24C04, 24C08 or 24C16, name it with --chip");
	} else {
		image->out_of_reach = !unanswered;
	}
	return true;
}

static enum status explain_end(const struct edid *edid, struct error *err)
{
	return error_reword(
		err, STATUS_INVALID,
		edid->out_of_reach ? "only %zu of the EDID's %zu blocks are within reach, and the "
				     "rest unknown: %s" :
				     "the EDID is truncated after %zu of %zu blocks: %s",
		edid->size / EDID_BLOCK, read_believed_size(edid) / EDID_BLOCK, err->cause);
}

enum status read_edid(struct device *device, struct edid *edid, struct error *err)
{
	bool repeats = false;

	edid->size = 0;
	do {
		if (device->chip && !device_is(device, CHIP_SEGMENTS) &&
		    edid->size == device->chip->size) {
			error_set(err, STATUS_INVALID, "the %s has no more", device->chip->name);
			return explain_end(edid, err);
		}
		if (append_block(device, edid, TRUST_SOUND_BLOCKS, err))
			return ends_at_segment(device, edid, err) ? explain_end(edid, err) :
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

enum status read_within_reach(struct device *device, struct edid *image, size_t size,
			      bool with_repeats, struct error *err)
{
	const enum trust trust = with_repeats ? TRUST_REPEATS_TOO : TRUST_AGREEING_READS;

	while (image->size < size) {
		if (append_block(device, image, trust, err))
			return ends_at_segment(device, image, err) ? STATUS_OK : err->status;
		device_progress(device, "reading", image->size, size);
	}
	return STATUS_OK;
}

enum status read_raw(struct device *device, size_t size, struct edid *image, struct error *err)
{
	const struct chip *chip = device->chip;

	if (chip && !device_is(device, CHIP_SEGMENTS) && size > chip->size)
		return error_set(err, STATUS_USAGE, "the %s has only %u bytes", chip->name,
				 chip->size);
	size = size || !chip ? size : chip->size;
	image->size = 0;
	/* Nothing here has a checksum to show that the offsets were followed. */
	if (read_within_reach(device, image, size ? min_size(size, EEPROM_SEGMENT) : EEPROM_SEGMENT,
			      false, err) ||
	    width_find(device, image->bytes, image->size, err))
		return err->status;
	if (read_within_reach(device, image,
			      size ? size : read_span(device, read_believed_size(image)), false,
			      err))
		return err->status;
	if (image->size < size)
		return error_reword(err, STATUS_NO_DEVICE,
				    "the bytes from %zu on are out of reach: %s", image->size,
				    err->cause);
	return edid_unknown_size(image) ? explain_end(image, err) : STATUS_OK;
}

enum status read_spare(struct device *device, struct edid *edid, size_t *spare, struct error *err)
{
	const size_t size = edid->size, max = device->chip ?
						      min_size(device->chip->size, PLAUSIBLE_SIZE) :
						      PLAUSIBLE_SIZE;
	const bool out_of_reach = edid->out_of_reach;
	enum status status = STATUS_OK;

	/*
	 * If block 0 is sound, address 0x30 is used only after a block beyond its count was found.
	 */
	for (size_t at = size; at < max && at == edid->size && !status && !out_of_reach;
	     at += EDID_BLOCK) {
		if (contents_classify(edid->bytes, at) != CONTENTS_EDID ||
		    (at > size ? !looks_sound(edid, at - EDID_BLOCK) :
				 at >= EEPROM_SEGMENT && edid_block_sums(edid->bytes)))
			break;
		status = read_within_reach(device, edid, at + EDID_BLOCK, false, err);
	}
	*spare = edid->size - size;
	edid->size = size;
	edid->out_of_reach = out_of_reach;
	return status;
}

enum status read_like(struct device *device, const struct edid *model, struct edid *image,
		      struct error *err)
{
	const bool bounded = device->chip && !device_is(device, CHIP_SEGMENTS);

	image->size = 0;
	if (read_within_reach(device, image, min_size(model->size, EEPROM_SEGMENT), false, err))
		return err->status;
	/* Do not send address 0x30 to a chip that holds neither an EDID nor the bytes of @model. */
	if (contents_classify(image->bytes, image->size) != CONTENTS_EDID &&
	    memcmp(image->bytes, model->bytes, image->size) != 0)
		return STATUS_OK;
	/* A model that repeats itself is the backup of a chip that wraps around. */
	return read_within_reach(
		device, image, bounded ? min_size(model->size, device->chip->size) : model->size,
		edid_repeats_every(model->bytes, model->size, EEPROM_SEGMENT), err);
}

enum status read_unless_same(struct device *device, struct edid *image, struct error *err)
{
	uint8_t block[EDID_BLOCK];

	if (width_prepare(device, err))
		return err->status;
	for (size_t at = 0; at < image->size; at += EDID_BLOCK) {
		if (eeprom_read(device, at, block, EDID_BLOCK, err) ||
		    (memcmp(block, image->bytes + at, EDID_BLOCK) != 0 &&
		     eeprom_confirm(device, at, block, EDID_BLOCK, err)))
			return err->status;
		memcpy(image->bytes + at, block, EDID_BLOCK);
	}
	return STATUS_OK;
}
