/* The first writes, which prove harmlessly what the rest of a write takes for granted. */
#pragma once

#include "core/writer.h"

/* One write within a page. */
struct page_write {
	size_t offset, size; /* size 0: none */
	uint8_t data[CHIP_MAX_PAGE];
};

struct proofs {
	/* Shows that the chip takes one address byte, that it takes writes, and where it wraps. */
	struct page_write first;
	/* Shows that a write past 256 bytes lands there. */
	struct page_write far;
};

/* A bit for each size at which @old repeats itself, so that the chip may wrap around there. */
size_t proof_periods(const struct edid *old);

/*
 * Plans the first writes. Where it can, it picks bytes that must change to @want anyway, so that
 * they cost few extra write cycles. It never picks 7Fh or its aliases. With @size_unproven, it
 * plans a write to the base block even if that block is to stay as it is.
 */
void proofs_plan(struct proofs *proofs, const struct device *device, const struct edid *old,
		 const uint8_t *want, bool size_unproven);

/*
 * Makes the first write: STATUS_PROTECTED if nothing is stored, STATUS_REFUSED if the chip takes
 * another number of address bytes than expected. Shrinks @writer->have to the size at which the
 * chip wraps around.
 */
enum status proof_first(struct writer *writer, const struct page_write *piece, struct error *err);

/* STATUS_REFUSED if the adapter sends the write to the first 256 bytes. */
enum status proof_far(struct writer *writer, const struct page_write *piece, struct error *err);
