/* Brings a chip's cells to wanted values, and knows at each step what they hold. */
#pragma once

#include "core/device.h"
#include "edid/edid.h"

struct writer {
	struct device *device;
	const uint8_t *old;
	struct edid
		have; /* the chip's contents, unless @stale; its size is the span looked after */
	size_t page;
	bool stale; /* written to since it was last read back */
	bool careful; /* trust no single read, even one that shows what was wanted */
	bool took; /* some cell was seen to change */
	bool touched_fuse; /* 7Fh was written, or was seen to change */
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
 * Makes the first write towards @want and reads it back: STATUS_PROTECTED if nothing takes. If
 * the old contents repeat, it also watches where the write shows up, and shrinks @have to the
 * size at which the chip wraps around. Then @want must differ somewhere in 00h-7Eh.
 */
enum status writer_first_page(struct writer *writer, const uint8_t *want, struct error *err);

/*
 * Writes what differs and verifies it, with retries and ever smaller pages. 7Fh comes last, once
 * all else has been read back: if it differs, or always with @force_last.
 */
enum status writer_converge(struct writer *writer, const uint8_t *want, bool force_last,
			    struct error *err);

/* Tries to change one byte, and says whether that @took. writer_converge() puts it back. */
enum status writer_scratch(struct writer *writer, bool *took, struct error *err);
