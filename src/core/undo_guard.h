/*
 * The command that undoes a write may be run days later, when its bus leads to another monitor. So
 * it names the unit that the write put on the chip, and the backup shows the unit that was there
 * before.
 */
#pragma once

#include "base/error.h"
#include "edid/edid.h"

/* The bytes of block 0's checksum, maker, product, serial, week and year. */
#define UNDO_GUARD_NUMBERS 11
/* The serial text follows them, padded with zeros. */
#define UNDO_GUARD_SIZE (UNDO_GUARD_NUMBERS + 32)
#define UNDO_GUARD_TEXT (2 * UNDO_GUARD_SIZE + 1)

struct undo_guard {
	uint8_t bytes[UNDO_GUARD_SIZE];
};

/* The value of --undo for a write of @image: those bytes in hex. */
const char *undo_guard_text(const struct edid *image, char text[UNDO_GUARD_TEXT]);

bool undo_guard_parse(struct undo_guard *guard, const char *text);

/*
 * STATUS_REFUSED if @chip is a valid EDID of a unit that is neither @written nor that of @backup,
 * nor a mix of their bytes.
 */
enum status undo_guard_check(const struct undo_guard *written, const struct edid *backup,
			     const struct edid *chip, struct error *err);
