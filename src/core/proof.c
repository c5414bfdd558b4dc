#include "core/proof.h"

#include "base/text.h"
#include "core/eeprom.h"
#include "core/width.h"

#include <string.h>

#define TRIES 3

static void set_byte(struct page_write *piece, size_t offset, uint8_t value)
{
	*piece = (struct page_write){ offset, 1, { value } };
}

/* A value that is neither @a nor @b, nor the FFh of an idle bus or the 00h of a stuck one. */
static uint8_t unlike(uint8_t a, uint8_t b)
{
	uint8_t value = 0x5a;

	while (value == a || value == b)
		value++;
	return value;
}

/*
 * Picks one byte to write first. Its new value must be easy to recognise when it is read back. The
 * best is the only change in its page, since that costs no extra write cycle.
 */
static void plan_single_byte(struct page_write *piece, const struct edid *old, const uint8_t *want,
			     size_t page)
{
	size_t at = 0, size;

	piece->size = 0;
	for (; (size = writer_next_run(old, want, page, &at)) && at < EDID_CHECKSUM - page;
	     at += size) {
		const bool is_distinct =
			want[at] != 0x00 && want[at] != 0xff && want[at] != old->bytes[at + 1];

		if (is_distinct && (size == 1 || !piece->size))
			set_byte(piece, at, want[at]);
	}
	if (!piece->size)
		set_byte(piece, WRITER_SCRATCH,
			 unlike(old->bytes[WRITER_SCRATCH], old->bytes[WRITER_SCRATCH + 1]));
}

static void plan_far(struct page_write *piece, const struct edid *old, const uint8_t *want,
		     const struct page_write *first)
{
	size_t at = EEPROM_SEGMENT;

	if (!writer_next_run(old, want, 1, &at))
		return;

	const size_t start = at - at % EEPROM_SEGMENT;

	/*
	 * The value must also differ from the cell in segment 0, so that a write that lands there
	 * shows.
	 */
	for (; at < start + EEPROM_SEGMENT; at++) {
		const size_t alias = at - start;
		const bool is_distinct = want[at] != old->bytes[at] &&
					 want[at] != old->bytes[alias] && want[at] != 0xff;
		const bool alias_is_safe =
			alias % EDID_BLOCK < EDID_CHECKSUM && alias != first->offset;

		if (is_distinct && alias_is_safe) {
			set_byte(piece, at, want[at]);
			return;
		}
	}
	at = first->offset == WRITER_SCRATCH ? WRITER_SCRATCH + 1 : WRITER_SCRATCH;
	set_byte(piece, start + at, unlike(old->bytes[start + at], old->bytes[at]));
}

void proofs_plan(struct proofs *proofs, const struct device *device, const struct edid *old,
		 const uint8_t *want, bool size_unproven)
{
	const size_t page = writer_page_size(device);
	const bool two_bytes = device_is(device, CHIP_TWO_BYTES);
	const bool has_far =
		!two_bytes && writer_next_run(old, want, 1, &(size_t){ EEPROM_SEGMENT });
	struct page_write *first = &proofs->first;

	memset(proofs, 0, sizeof(*proofs));
	first->size = writer_next_run(old, want, page, &first->offset);
	memcpy(first->data, want + first->offset, first->size);
	if (!first->size && !size_unproven)
		return;
	const bool width_unproven = device->width != WIDTH_ONE && !two_bytes;
	/* An adapter that misplaces segments may have no page writes either. */
	const bool pages_unproven = has_far && first->offset < EEPROM_SEGMENT;
	const bool starts_in_block_0 = first->size && first->offset < EDID_BLOCK;

	if (width_unproven || pages_unproven || (size_unproven && !starts_in_block_0))
		plan_single_byte(first, old, want, page);
	if (first->offset >= EEPROM_SEGMENT && has_far)
		first->size = 0;
	if (has_far)
		plan_far(&proofs->far, old, want, first);
}

size_t proof_periods(const struct edid *old)
{
	size_t periods = 0;

	/* Compare only two periods, since further addresses may not answer at all. */
	for (size_t period = EDID_BLOCK; period < old->size; period *= 2)
		if (edid_repeats_every(old->bytes, min_size(2 * period, old->size), period))
			periods |= period;
	return periods;
}

/* Clears the @periods for which the cell that would be the alias of @offset differs from it. */
static enum status rule_out_periods(struct writer *w, size_t offset, size_t *periods,
				    struct error *err)
{
	for (size_t period = EDID_BLOCK; period < w->have.size; period *= 2) {
		uint8_t alias;

		if (!(*periods & period) || (offset ^ period) >= w->have.size)
			continue;
		if (eeprom_read_sure(w->device, offset ^ period, &alias, 1, err))
			return err->status;
		if (alias != w->have.bytes[offset])
			*periods &= ~period;
	}
	return STATUS_OK;
}

/*
 * Writes a single data byte. A chip with two address bytes takes that as an address, and is
 * unharmed.
 */
static enum status try_one_address_byte(struct writer *w, const struct page_write *piece,
					size_t *periods, struct error *err)
{
	struct device *device = w->device;

	for (size_t tries = 0; tries < TRIES && device->width != WIDTH_ONE; tries++) {
		/* The last try is elsewhere, in case that one cell is worn. */
		const size_t offset = tries + 1 < TRIES ? piece->offset : piece->offset ^ 4;
		const uint8_t window[WIDTH_WINDOW] = { piece->data[0], w->old[offset + 1],
						       w->old[offset + 2] };

		writer_put(w, offset, window, 1, err);
		if (width_try(device, offset, window, err))
			return err->status;
		if (device->width == WIDTH_ONE) {
			w->have.bytes[offset] = window[0];
			w->took = true;
			return rule_out_periods(w, offset, periods, err);
		}
		/* A write that went astray must be found before another hides it. */
		if (width_glance(device, err))
			return err->status;
	}
	if (width_find(device, NULL, 0, err) || writer_read_back(w, w->old, err))
		return err->status;
	for (size_t at = 0; at < w->have.size; at++)
		if (w->have.bytes[at] != w->old[at] && rule_out_periods(w, at, periods, err))
			return err->status;
	return w->took ? STATUS_OK : writer_explain_protected(w, err);
}

/* Every cell reads the same. If a write with one address byte takes, the name is wrong. */
static enum status try_two_address_bytes(struct writer *w, struct error *err)
{
	struct device *device = w->device;
	bool took;

	if (writer_scratch(w, &took, err))
		return err->status;
	if (took) {
		device->width = WIDTH_ONE;
		w->have.size = EEPROM_SEGMENT;
		return width_refuse(device, WIDTH_ONE, err);
	}
	device->width = WIDTH_TWO;
	w->writes = 0;
	/* The earlier reads may have missed a part of a chip that is larger than the named one. */
	if (!writer_read_back(w, w->old, err) && !w->took)
		return STATUS_OK;
	w->stale = false;
	if (!w->took)
		return error_add_unchanged(err);
	w->took = false;
	error_set_unchanged(err, STATUS_REFUSED,
			    "the chip is not blank as it seemed, and larger than a %s",
			    device->chip->name);
	return error_hint(err, "check --chip");
}

static enum status try_piece(struct writer *w, const struct page_write *piece, size_t *periods,
			     struct error *err)
{
	for (int attempt = 0; attempt < WRITER_ATTEMPTS; attempt++) {
		const size_t size = min_size(piece->size, w->page - piece->offset % w->page);
		size_t changed = piece->offset;

		writer_put(w, piece->offset, piece->data, size, err);
		if (writer_reread(w, piece->offset, piece->data, size, err))
			return err->status;
		if (size > 1 && memcmp(w->have.bytes + piece->offset, piece->data, size) != 0)
			writer_take_care(w);
		while (w->took && w->have.bytes[changed] == w->old[changed])
			changed++;
		if (rule_out_periods(w, changed, periods, err))
			return err->status;
		if (w->took)
			return STATUS_OK;
	}
	return writer_explain_protected(w, err);
}

enum status proof_first(struct writer *w, const struct page_write *piece, struct error *err)
{
	const struct device *device = w->device;
	size_t periods = proof_periods(&w->have);

	if (device_is(device, CHIP_TWO_BYTES) && device->width != WIDTH_TWO &&
	    try_two_address_bytes(w, err))
		return err->status;
	if (piece->size && (device->width >= WIDTH_ONE ? try_piece : try_one_address_byte)(
				   w, piece, &periods, err))
		return err->status;
	if (periods)
		w->have.size = periods & -periods;
	return STATUS_OK;
}

enum status proof_far(struct writer *w, const struct page_write *piece, struct error *err)
{
	const size_t alias = piece->offset % EEPROM_SEGMENT;
	const uint8_t before = w->have.bytes[alias];
	const char *adapter = w->device->adapter;
	bool strayed = false;

	if (!piece->size || piece->offset >= w->have.size)
		return STATUS_OK;
	for (int tries = 0; tries < TRIES; tries++) {
		writer_put(w, piece->offset, piece->data, 1, err);
		/*
		 * Read twice: a single read could lose its segment too, and find the byte in
		 * segment 0.
		 */
		if (writer_reread(w, piece->offset, NULL, 1, err))
			return err->status;
		if (w->have.bytes[piece->offset] == piece->data[0])
			return STATUS_OK;
		if (writer_reread(w, alias, &before, 1, err))
			return err->status;
		strayed |= w->have.bytes[alias] != before;
	}
	if (!strayed && !w->took)
		return writer_explain_protected(w, err);
	if (!strayed)
		return error_set(err, STATUS_FAILED, "a write to byte 0x%zx has no effect",
				 piece->offset);
	error_set(
		err, STATUS_REFUSED,
		"the adapter '%s' honours the segment pointer for reads but not for writes, so it "
		"cannot write past 256 bytes",
		text_or(adapter, "on these lines"));
	return error_hint(err, "the chip is not at fault: use another adapter, or GPIO lines");
}
