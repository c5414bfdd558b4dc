/* Whole EDIDs and whole chips. Nothing here writes. */
#pragma once

#include "core/device.h"
#include "edid/edid.h"

/*
 * Reads the blocks that the EDID declares. With STATUS_INVALID, @edid holds what is there, up to
 * but not including a repeat of earlier blocks or a block that cannot be reached.
 */
enum status read_edid(struct device *device, struct edid *edid, struct error *err);

/*
 * Reads on from @image->size to @size, which is whole blocks. Each block is read until two reads
 * agree. After a failure @image has the blocks before it. A segment that cannot be reached only
 * ends the read, and leaves the reason in @err; so does one that repeats the first, unless
 * @with_repeats.
 */
enum status read_within_reach(struct device *device, struct edid *image, size_t size,
			      bool with_repeats, struct error *err);

/*
 * Reads @size bytes, without checking that they are an EDID. With 0: all of a named chip, or else
 * 256 bytes and the further segments that an EDID in them declares; STATUS_INVALID if those are out
 * of reach.
 */
enum status read_raw(struct device *device, size_t size, struct edid *image, struct error *err);

/*
 * For a repair: reads the sound blocks that follow @edid into its buffer, and counts their bytes in
 * *@spare. @edid->size stays as it is.
 */
enum status read_spare(struct device *device, struct edid *edid, size_t *spare, struct error *err);

/* Reads as much as @model has, to compare with it. Less if the rest is out of reach or unsafe. */
enum status read_like(struct device *device, const struct edid *model, struct edid *image,
		      struct error *err);

/* Brings @image up to date from the chip. A block that reads as before is read only once. */
enum status read_unless_same(struct device *device, struct edid *image, struct error *err);

/* The size to read of @image's EDID: what it declares, where that can be believed. */
size_t read_believed_size(const struct edid *image);

/*
 * All that a write of @size bytes can reach with a bit of its address flipped: whole segments, but
 * no more than a named chip has, and all of a chip that needs no segment pointer.
 */
size_t read_span(const struct device *device, size_t size);
