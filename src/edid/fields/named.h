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

/* Like named_field(), for an item of any kind: also NULL if only other kinds have that key. */
const struct field *named_find(const struct edid *edid, const struct item *item, const char *key);

/* These give 0 or false for a field that is not there. */
uint32_t named_bits(const struct edid *edid, const struct item *item, const char *key);

/* The value in the field's unit. Also 0 if the bits stand for a word, such as "unspecified". */
double named_value(const struct edid *edid, const struct item *item, const char *key);

/* Whether the field has the value @word, or among its flags the flag @word. */
bool named_is(const struct edid *edid, const struct item *item, const char *key, const char *word);

/* For flags whose words are numbers, such as bit depths: the largest that is set. */
uint32_t named_highest(const struct edid *edid, const struct item *item, const char *key);

/*
 * Sets the nearest value, and makes a data block longer if it has to. False if @item has no such
 * field, the value is out of its range, or there is no room.
 */
bool named_set(struct edid *edid, struct item *item, const char *key, double value);

/* Like named_set(), for a word. For flags, sets each of the space-separated @words. */
bool named_set_words(struct edid *edid, struct item *item, const char *key, const char *words);

/* Like named_set(), but sets or clears the flags whose words are numbers from @low to @high. */
bool named_set_between(struct edid *edid, struct item *item, const char *key, uint32_t low,
		       uint32_t high, bool on);

/* Turns the flags in @words off; or with NULL, sets all of the field's bits to 0. */
void named_clear(struct edid *edid, const struct item *item, const char *key, const char *words);

/* Makes an empty data block or descriptor of @tag in @bytes, and returns its size. */
size_t named_blank(uint32_t tag, uint8_t bytes[EDID_BLOCK]);
