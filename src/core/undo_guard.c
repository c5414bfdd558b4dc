#include "core/undo_guard.h"

#include "base/text.h"
#include "edid/blocks/identity.h"

#include <string.h>

static struct undo_guard guard_of(const struct edid *edid)
{
	struct undo_guard guard = { 0 };
	struct identity id;

	identity_read(edid, &id);
	guard.bytes[0] = edid->bytes[EDID_CHECKSUM];
	memcpy(guard.bytes + 1, edid->bytes + EDID_MAKER, UNDO_GUARD_NUMBERS - 1);
	memcpy(guard.bytes + UNDO_GUARD_NUMBERS, id.serial_text,
	       strnlen(id.serial_text, UNDO_GUARD_SIZE - UNDO_GUARD_NUMBERS));
	return guard;
}

const char *undo_guard_text(const struct edid *image, char text[UNDO_GUARD_TEXT])
{
	const struct undo_guard guard = guard_of(image);

	for (size_t n = 0; n < UNDO_GUARD_SIZE && (n < UNDO_GUARD_NUMBERS || guard.bytes[n]); n++)
		snprintf(text + 2 * n, 3, "%02x", guard.bytes[n]);
	return text;
}

bool undo_guard_parse(struct undo_guard *guard, const char *text)
{
	*guard = (struct undo_guard){ 0 };

	const size_t size = text_from_hex(text, guard->bytes, UNDO_GUARD_SIZE);

	return size >= UNDO_GUARD_NUMBERS && 2 * size == strlen(text);
}

/* Ignores the checksum, which a later edit of the same unit changes. */
static bool is_same_unit(const struct undo_guard *a, const struct undo_guard *b)
{
	return !memcmp(a->bytes + 1, b->bytes + 1, UNDO_GUARD_SIZE - 1);
}

/*
 * Whether byte @n could be left by an unfinished write from @old to @new. The checksum is among
 * these bytes, so another unit with a similar serial rarely passes for such a mix.
 */
static bool is_mix(const struct undo_guard *found, const struct undo_guard *old,
		   const struct undo_guard *new, size_t n)
{
	const uint8_t byte = found->bytes[n];

	/* A page that lost its power in mid-write is erased. */
	if (byte == old->bytes[n] || byte == new->bytes[n] || byte == 0xff)
		return true;
	if (n < UNDO_GUARD_NUMBERS)
		return false;
	/*
	 * A half-written serial text may be missing, or have its terminator and padding anywhere.
	 */
	if (!memcmp(old->bytes + UNDO_GUARD_NUMBERS, new->bytes + UNDO_GUARD_NUMBERS,
		    UNDO_GUARD_SIZE - UNDO_GUARD_NUMBERS))
		return !found->bytes[UNDO_GUARD_NUMBERS];
	return byte <= ' ';
}

enum status undo_guard_check(const struct undo_guard *written, const struct edid *backup,
			     const struct edid *chip, struct error *err)
{
	const struct undo_guard found = guard_of(chip), old = guard_of(backup);
	struct identity id;
	size_t n = 0;

	if (!edid_has_header(chip->bytes) || !edid_block_sums(chip->bytes))
		return STATUS_OK;
	if (is_same_unit(&found, &old) || is_same_unit(&found, written))
		return STATUS_OK;
	while (n < UNDO_GUARD_SIZE && is_mix(&found, &old, written, n))
		n++;
	if (n == UNDO_GUARD_SIZE)
		return STATUS_OK;
	identity_read(chip, &id);
	error_set_unchanged(err, STATUS_REFUSED,
			    "the chip holds a valid EDID of another unit (%s %04X, serial %u "
			    "\"%s\") than the one that this command is to undo",
			    id.maker, id.product, id.serial, id.serial_text);
	return error_hint(err,
			  "bus numbers change with a reboot, so find the monitor with 'ddctool "
			  "list'; --force overrides");
}
