/*
 * The model of an EDID: blocks, which hold items. An item is a descriptor, or a data block of
 * CTA-861 or DisplayID. It is a view of the EDID's own bytes, so what is not understood stays.
 */
#pragma once

#include "edid/blocks/tag.h"

/*
 * Moves to the next item, in the order of the bytes. Start with a zeroed @item. False after the
 * last.
 */
bool item_next(const struct edid *edid, struct item *item);

/* Like item_next(), but only for items with @tag. */
bool item_find(const struct edid *edid, struct item *item, uint32_t tag);

/* The first item with @tag, or one whose @at is 0. */
struct item item_first(const struct edid *edid, uint32_t tag);

/*
 * Finds the data block that overruns the collection of the CTA block at @start. item_next() does
 * not visit it. False if there is none.
 */
bool item_overrun(const struct edid *edid, size_t start, struct item *item);

/*
 * Replaces @removed bytes at offset @from of a data block with @added ones, and moves what follows
 * in its block. False, with nothing changed, if there is no room. No function here updates a
 * checksum.
 */
bool item_splice(struct edid *edid, struct item *item, size_t from, size_t removed,
		 const void *bytes, size_t added);

/* Adds a data block right behind the data block @item. False if there is no room. */
bool item_insert_after(struct edid *edid, const struct item *item, const uint8_t *bytes,
		       size_t size);

/* Removes @item. In the base block, the descriptors after it move up and the last becomes free. */
void item_remove(struct edid *edid, const struct item *item);

/*
 * Adds an item of the kind of @tag to the block at @start: a data block after the others, and a
 * detailed timing after the other timings. False if that block has no room for such an item.
 */
bool item_insert(struct edid *edid, size_t start, uint32_t tag, const uint8_t *bytes, size_t size);
