/* Brings a chip's cells to wanted values, and knows at each step what they hold. */
#pragma once

#include "core/device.h"
#include "edid/edid.h"

/* Enough to halve the largest page down to single bytes. */
#define WRITER_ATTEMPTS 6
/* No single flipped bit turns this offset into one in the fuse's page. */
#define WRITER_SCRATCH ((size_t)EDID_SERIAL)

struct writer {
	struct device *device;
	const uint8_t *old;
	struct edid have; /* the chip's contents, unless @stale; only this size is verified */
	size_t page;
	bool stale; /* written to since it was last read back */
	bool careful; /* trust no single read, even one that shows what was wanted */
	bool took; /* some cell was seen to change */
	bool touched_fuse; /* 7Fh was written, or was seen to change */
	bool accepted; /* some write was acknowledged */
	unsigned int writes;
};

void writer_init(struct writer *writer, struct device *device, const struct edid *old);

/* The largest page that is safe on @device's chip. */
size_t writer_page_size(const struct device *device);

/*
 * Finds the next write from *@offset on: the bytes from the first to the last that differ within
 * one page, 7Fh left out. Returns their number, or 0.
 */
size_t writer_next_run(const struct edid *have, const uint8_t *want, size_t page, size_t *offset);

/*
 * Where the last write starts, which ends at 7Fh. That byte goes alone, unless the chip is named
 * and has no fuse.
 */
size_t writer_last_run(const struct device *device, const struct edid *have, const uint8_t *want,
		       size_t page);

/*
 * Sends one write. Only reading back shows whether it was stored, so a failure is just noted in
 * @err.
 */
bool writer_put(struct writer *writer, size_t offset, const uint8_t *data, size_t size,
		struct error *err);

/*
 * Reads a part of the chip into @have. One read is enough if it shows @expected and the chip is
 * known to store writes. Otherwise, and always with NULL, two reads must agree.
 */
enum status writer_reread(struct writer *writer, size_t offset, const uint8_t *expected,
			  size_t size, struct error *err);

/* Reads all of @have again in that way, if it is stale. */
enum status writer_read_back(struct writer *writer, const uint8_t *want, struct error *err);

/* After a write that went wrong: halves the page, and doubts that the adapter can poll. */
void writer_take_care(struct writer *writer);

/* Gives STATUS_PROTECTED, with a message that says whether the chip acknowledged the data. */
enum status writer_explain_protected(const struct writer *writer, struct error *err);

/*
 * Writes what differs and verifies it, with retries and ever smaller pages. 7Fh comes last, once
 * all else has been read back: if it differs, or always with @force_last.
 */
enum status writer_converge(struct writer *writer, const uint8_t *want, bool force_last,
			    struct error *err);

/* Tries to change one byte, and says whether that @took. writer_converge() puts it back. */
enum status writer_scratch(struct writer *writer, bool *took, struct error *err);
