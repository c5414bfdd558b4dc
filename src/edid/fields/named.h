/*
 * The fields of an item, by the names that its layout gives them. In the tests, these abort for a
 * key that the item's kind does not declare, or a word that the field does not have.
 */
#pragma once

#include "edid/blocks/item.h"
#include "edid/fields/layout.h"

/* The block at @start as an item, for the fields that stand outside of its items. */
struct item named_block(const struct edid *edid, size_t start);

const struct layout *named_layout(const struct item *item);

/* NULL if the field does not apply to @item's bytes, or @item is too short for it. */
const struct field *named_field(const struct edid *edid, const struct item *item, const char *key);

/* The same for an item of any kind: NULL too if only other kinds have that key. */
const struct field *named_find(const struct edid *edid, const struct item *item, const char *key);

/* These give 0 or false for a field that is not there. */
uint32_t named_bits(const struct edid *edid, const struct item *item, const char *key);

/* In the field's unit. 0 too where the bits stand for a word, such as "unspecified". */
double named_value(const struct edid *edid, const struct item *item, const char *key);

/* Whether the field has the value @word, or among its flags the flag @word. */
bool named_is(const struct edid *edid, const struct item *item, const char *key, const char *word);

/* The largest of the flags that are set, where each is a number. */
uint32_t named_highest(const struct edid *edid, const struct item *item, const char *key);

/*
 * Sets the nearest value, and makes a data block longer if it has to. False if @item has no such
 * field, the value is out of its range, or there is no room.
 */
bool named_set(struct edid *edid, struct item *item, const char *key, double value);

/* The same for a word, or to turn the flags in @words on, which have spaces between them. */
bool named_set_words(struct edid *edid, struct item *item, const char *key, const char *words);

/* The same to turn those flags on or off that are numbers from @low to @high. */
bool named_set_between(struct edid *edid, struct item *item, const char *key, uint32_t low,
		       uint32_t high, bool on);

/* Turns the flags in @words off; or with NULL, sets all of the field's bits to 0. */
void named_clear(struct edid *edid, const struct item *item, const char *key, const char *words);

/* Makes an empty data block or descriptor of @tag in @bytes, and returns its size. */
size_t named_blank(uint32_t tag, uint8_t bytes[EDID_BLOCK]);
