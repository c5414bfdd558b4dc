#include "core/writer.h"

#include "core/eeprom.h"

#include <string.h>

/* Enough to halve a page of 16 down to single bytes. */
#define ATTEMPTS 5
#define DEFAULT_PAGE ((size_t)8)
#define LAST_PAGE (EDID_BLOCK - DEFAULT_PAGE)
/* No single flipped bit turns this offset into one in the fuse's page. */
#define SCRATCH EDID_SERIAL

size_t writer_page_size(const struct device *device)
{
	return device->chip ? device->chip->page : DEFAULT_PAGE;
}

void writer_init(struct writer *w, struct device *device, const struct edid *old)
{
	w->device = device;
	w->old = old->bytes;
	edid_set(&w->have, old->bytes, old->size);
	w->page = writer_page_size(device);
	w->stale = w->careful = w->took = w->touched_fuse = false;
	w->writes = 0;
}

size_t writer_next_run(const struct edid *have, const uint8_t *want, size_t page, size_t *offset)
{
	size_t first = *offset;

	while (first < have->size && (have->bytes[first] == want[first] || first == EDID_CHECKSUM))
		first++;
	if (first >= have->size)
		return 0;

	size_t last = first | (page - 1);

	while (have->bytes[last] == want[last] || last == EDID_CHECKSUM)
		last--;
	*offset = first;
	return last - first + 1;
}

static void shrink_page(struct writer *w)
{
	w->page = max_size(w->page / 2, 1);
}

/* Whether a write took is for reading back to say, so its failure is only noted in @err. */
static bool put(struct writer *w, size_t offset, const uint8_t *data, size_t size,
		struct error *err)
{
	w->stale = true;
	w->writes++;
	return !eeprom_write(w->device, offset, data, size, err);
}

/* Updates @have from the wire. A read that does not show @expected is confirmed. */
static enum status look(struct writer *w, size_t offset, const uint8_t *expected, size_t size,
			struct error *err)
{
	uint8_t seen[EDID_BLOCK];

	if (eeprom_read(w->device, offset, seen, size, err))
		return err->status;
	if ((w->careful || memcmp(seen, expected, size) != 0) &&
	    eeprom_confirm(w->device, offset, seen, size, err))
		return err->status;
	memcpy(w->have.bytes + offset, seen, size);
	w->took |= memcmp(seen, w->old + offset, size) != 0;
	w->touched_fuse |= w->have.bytes[EDID_CHECKSUM] != w->old[EDID_CHECKSUM];
	return STATUS_OK;
}

static enum status read_back(struct writer *w, const uint8_t *want, struct error *err)
{
	uint8_t expected[EDID_BLOCK];

	for (size_t at = 0; w->stale && at < w->have.size; at += EDID_BLOCK) {
		memcpy(expected, want + at, EDID_BLOCK);
		if (!at)
			expected[EDID_CHECKSUM] = w->have.bytes[EDID_CHECKSUM];
		if (look(w, at, expected, EDID_BLOCK, err))
			return err->status;
		device_progress(w->device, "verifying", at + EDID_BLOCK, w->have.size);
	}
	w->stale = false;
	return STATUS_OK;
}

/*
 * A bit is set in *@periods for each size at which the chip may wrap around. Clears those where
 * the cell that would be the alias of @offset differs from it.
 */
static enum status rule_out_periods(struct writer *w, size_t offset, size_t *periods,
				    struct error *err)
{
	for (size_t period = EDID_BLOCK; period < w->have.size; period *= 2) {
		uint8_t alias;

		if (!(*periods & period))
			continue;
		if (eeprom_read_sure(w->device, period + offset, &alias, 1, err))
			return err->status;
		if (alias != w->have.bytes[offset])
			*periods &= ~period;
	}
	return STATUS_OK;
}

enum status writer_first_page(struct writer *w, const uint8_t *want, struct error *err)
{
	size_t periods = 0;
	bool accepted = false;

	/* What repeats at one size repeats at twice that too. */
	for (size_t period = edid_period(w->old, w->have.size, EDID_BLOCK); period < w->have.size;
	     period *= 2)
		periods |= period;
	for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
		size_t offset = 0;
		const size_t size = writer_next_run(&w->have, want, w->page, &offset);

		if (!size)
			return STATUS_OK;
		accepted |= put(w, offset, want + offset, size, err);
		if (look(w, offset, want + offset, size, err))
			return err->status;
		if (memcmp(w->have.bytes + offset, want + offset, size) != 0)
			shrink_page(w);
		while (w->took && w->have.bytes[offset] == w->old[offset])
			offset++;
		if (rule_out_periods(w, offset, &periods, err))
			return err->status;
		if (w->took && periods)
			w->have.size = periods & -periods;
		if (w->took)
			return STATUS_OK;
	}
	return error_set(err, STATUS_PROTECTED, "%s",
			 accepted ? "the chip accepted the data but did not store it" :
				    "the chip, or the adapter, turns every write down");
}

static void write_body(struct writer *w, const uint8_t *want, struct error *err)
{
	size_t offset = 0, size;

	while ((size = writer_next_run(&w->have, want, w->page, &offset)) &&
	       put(w, offset, want + offset, size, err)) {
		offset += size;
		device_progress(w->device, "writing", offset, w->have.size);
	}
}

/* Writes 7Fh. *@proven: there is evidence that the write reached that cell. */
static enum status write_last(struct writer *w, const uint8_t *want, bool *proven,
			      struct error *err)
{
	const bool changes = w->have.bytes[EDID_CHECKSUM] != want[EDID_CHECKSUM];

	put(w, EDID_CHECKSUM, want + EDID_CHECKSUM, 1, err);
	/* Poll at once: where the value stays, the chip's silence is all that shows. */
	if (!changes)
		w->device->cycle_ns = 0;
	if (look(w, LAST_PAGE, want + LAST_PAGE, DEFAULT_PAGE, err))
		return err->status;
	*proven = changes || w->device->saw_busy;
	w->touched_fuse |= w->device->saw_busy;
	/* A byte that changed 7Fh as it should went nowhere else. */
	w->stale = !changes || memcmp(w->have.bytes, want, EDID_BLOCK) != 0;
	if (read_back(w, want, err))
		return err->status;
	*proven &= !memcmp(w->have.bytes, want, w->have.size);
	return STATUS_OK;
}

enum status writer_scratch(struct writer *w, bool *took, struct error *err)
{
	const uint8_t before = w->have.bytes[SCRATCH], other = (uint8_t)~before;

	/* Twice, since one write may be lost. */
	*took = false;
	for (int attempt = 0; attempt < 2 && !*took; attempt++) {
		put(w, SCRATCH, &other, 1, err);
		if (look(w, SCRATCH, &other, 1, err))
			return err->status;
		*took = w->have.bytes[SCRATCH] != before;
	}
	return STATUS_OK;
}

static enum status explain_mismatch(const struct writer *w, const uint8_t *want, struct error *err)
{
	size_t at = 0;

	if (!writer_next_run(&w->have, want, 1, &at))
		at = EDID_CHECKSUM;
	if (!w->took)
		return error_set(err, STATUS_PROTECTED,
				 "the chip accepted the data but did not store it");
	return error_set(err, STATUS_FAILED, "byte 0x%02zx reads 0x%02x after 0x%02x was written",
			 at, w->have.bytes[at], want[at]);
}

enum status writer_converge(struct writer *w, const uint8_t *want, bool force_last,
			    struct error *err)
{
	if (w->careful && read_back(w, want, err))
		return err->status;
	for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
		bool proven = false;

		write_body(w, want, err);
		if (read_back(w, want, err))
			return err->status;
		if (writer_next_run(&w->have, want, 1, &(size_t){ 0 })) {
			shrink_page(w);
			continue;
		}
		if (!force_last && w->have.bytes[EDID_CHECKSUM] == want[EDID_CHECKSUM])
			return STATUS_OK;
		if (write_last(w, want, &proven, err))
			return err->status;
		if (memcmp(w->have.bytes, want, w->have.size) != 0)
			continue;
		if (proven || (attempt && w->took)) {
			w->touched_fuse = true;
			return STATUS_OK;
		}
		/* Twice no sign of a write cycle: a protected chip, or a slow host? */
		if (attempt && writer_scratch(w, &(bool){ false }, err))
			return err->status;
	}
	return explain_mismatch(w, want, err);
}
