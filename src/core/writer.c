#include "core/writer.h"

#include "core/eeprom.h"

#include <string.h>

#define DEFAULT_PAGE ((size_t)8)
#define LAST_PAGE (EDID_BLOCK - DEFAULT_PAGE)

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
	w->stale = w->careful = w->took = w->accepted = w->touched_fuse = false;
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

size_t writer_last_run(const struct device *device, const struct edid *have, const uint8_t *want,
		       size_t page)
{
	size_t at = EDID_BLOCK - page;

	/* A chip that wraps around at 128 is not the one that was named, and may have a fuse. */
	if (!device->chip || device->chip->fuse || have->size <= EDID_BLOCK ||
	    have->bytes[EDID_CHECKSUM] == want[EDID_CHECKSUM])
		return EDID_CHECKSUM;
	while (have->bytes[at] == want[at])
		at++;
	return at;
}

void writer_take_care(struct writer *w)
{
	w->page = max_size(w->page / 2, 1);
	w->device->polls = false;
	log_note(w->device->log,
		 "the bytes read back wrong, so any retry has a smaller page of %zu", w->page);
}

bool writer_put(struct writer *w, size_t offset, const uint8_t *data, size_t size,
		struct error *err)
{
	const bool accepted = !eeprom_write(w->device, offset, data, size, err);

	w->stale = true;
	w->writes++;
	w->accepted |= accepted;
	return accepted;
}

enum status writer_reread(struct writer *w, size_t offset, const uint8_t *expected, size_t size,
			  struct error *err)
{
	uint8_t seen[EDID_BLOCK];

	if (eeprom_read(w->device, offset, seen, size, err))
		return err->status;
	const bool is_as_expected = expected && !memcmp(seen, expected, size);
	const bool one_read_is_enough = is_as_expected && w->took && !w->careful;

	if (!one_read_is_enough && eeprom_confirm(w->device, offset, seen, size, err))
		return err->status;
	memcpy(w->have.bytes + offset, seen, size);
	w->took |= memcmp(seen, w->old + offset, size) != 0;
	w->touched_fuse |= w->have.bytes[EDID_CHECKSUM] != w->old[EDID_CHECKSUM];
	return STATUS_OK;
}

/*
 * Reads the chip back before the last write. It skips the bytes from @last to 7Fh, which that write
 * covers, unless @last is 7Fh itself.
 */
static enum status read_back_before(struct writer *w, const uint8_t *want, size_t last,
				    struct error *err)
{
	uint8_t expected[EDID_BLOCK];

	for (size_t at = 0; w->stale && at < w->have.size; at += EDID_BLOCK) {
		memcpy(expected, want + at, EDID_BLOCK);
		if (!at)
			expected[EDID_CHECKSUM] = w->have.bytes[EDID_CHECKSUM];
		if (writer_reread(w, at, expected, at || last == EDID_CHECKSUM ? EDID_BLOCK : last,
				  err))
			return err->status;
		device_progress(w->device, "verifying", at + EDID_BLOCK, w->have.size);
	}
	w->stale = w->stale && last < EDID_CHECKSUM;
	return STATUS_OK;
}

enum status writer_read_back(struct writer *w, const uint8_t *want, struct error *err)
{
	return read_back_before(w, want, EDID_CHECKSUM, err);
}

enum status writer_explain_protected(const struct writer *w, struct error *err)
{
	return error_set_kind(err, ERROR_NOT_STORED, STATUS_PROTECTED, "%s",
			      w->accepted ? "the chip accepted the data but did not store it" :
					    "the chip, or the adapter, refuses every write");
}

static void write_body(struct writer *w, const uint8_t *want, struct error *err)
{
	/* To a chip of unknown width, a second data byte could be a write to anywhere. */
	const size_t page = w->device->width >= WIDTH_ONE ? w->page : 1;
	size_t offset = 0, size;

	while ((size = writer_next_run(&w->have, want, page, &offset)) &&
	       writer_put(w, offset, want + offset, size, err)) {
		offset += size;
		device_progress(w->device, "writing", offset, w->have.size);
	}
}

/* Writes from @last up to 7Fh. *@proven: there is evidence that the write reached that cell. */
static enum status write_last(struct writer *w, const uint8_t *want, size_t last, bool *proven,
			      struct error *err)
{
	const bool changes = w->have.bytes[EDID_CHECKSUM] != want[EDID_CHECKSUM];
	const size_t from = min_size(last, LAST_PAGE);

	log_note(w->device->log, "the rest is verified, so byte 0x7f is written now");
	writer_put(w, last, want + last, EDID_BLOCK - last, err);
	/*
	 * If the value stays the same, only the chip's busy time shows the write. So poll at once.
	 */
	if (!changes)
		w->device->cycle_ns = 0;
	if (writer_reread(w, from, want + from, EDID_BLOCK - from, err))
		return err->status;
	*proven = changes || w->device->saw_busy;
	w->touched_fuse |= w->device->saw_busy;
	/* If 7Fh changed as it should, the write cannot have landed elsewhere. */
	w->stale = !changes || memcmp(w->have.bytes, want, EDID_BLOCK) != 0;
	if (writer_read_back(w, want, err))
		return err->status;
	*proven &= !memcmp(w->have.bytes, want, w->have.size);
	return STATUS_OK;
}

enum status writer_scratch(struct writer *w, bool *took, struct error *err)
{
	const uint8_t before = w->have.bytes[WRITER_SCRATCH], other = (uint8_t)~before;

	log_note(w->device->log, "changing one byte, to see whether the chip takes writes");
	/* Twice, since one write may be lost. */
	*took = false;
	for (int attempt = 0; attempt < 2 && !*took; attempt++) {
		writer_put(w, WRITER_SCRATCH, &other, 1, err);
		if (writer_reread(w, WRITER_SCRATCH, &other, 1, err))
			return err->status;
		*took = w->have.bytes[WRITER_SCRATCH] != before;
	}
	return STATUS_OK;
}

static enum status explain_mismatch(const struct writer *w, const uint8_t *want, struct error *err)
{
	size_t at = 0;

	if (!writer_next_run(&w->have, want, 1, &at))
		at = EDID_CHECKSUM;
	if (!w->took)
		return writer_explain_protected(w, err);
	return error_set(err, STATUS_FAILED, "byte 0x%02zx reads 0x%02x after 0x%02x was written",
			 at, w->have.bytes[at], want[at]);
}

enum status writer_converge(struct writer *w, const uint8_t *want, bool force_last,
			    struct error *err)
{
	struct edid body;

	if (w->careful && writer_read_back(w, want, err))
		return err->status;
	for (int attempt = 0; attempt < WRITER_ATTEMPTS; attempt++) {
		/* After any failed attempt, 7Fh gets a write of its own. */
		const size_t last = attempt || w->careful || w->device->width < WIDTH_ONE ?
					    EDID_CHECKSUM :
					    writer_last_run(w->device, &w->have, want, w->page);
		bool proven = false;

		edid_set(&body, want, w->have.size);
		memcpy(body.bytes + last, w->have.bytes + last, EDID_CHECKSUM - last);
		write_body(w, body.bytes, err);
		if (read_back_before(w, body.bytes, last, err))
			return err->status;
		if (writer_next_run(&w->have, body.bytes, 1, &(size_t){ 0 })) {
			writer_take_care(w);
			continue;
		}
		if (!force_last && w->have.bytes[EDID_CHECKSUM] == want[EDID_CHECKSUM])
			return STATUS_OK;
		if (write_last(w, want, last, &proven, err))
			return err->status;
		if (memcmp(w->have.bytes, want, w->have.size) != 0)
			continue;
		if (proven || (attempt && w->took)) {
			w->touched_fuse = true;
			return STATUS_OK;
		}
		/*
		 * No write cycle was seen twice. Another value tells a protected chip from a slow
		 * host.
		 */
		if (attempt && writer_scratch(w, &(bool){ false }, err))
			return err->status;
	}
	return explain_mismatch(w, want, err);
}
