#include "edid/fields/named.h"

#include "base/self_check.h"
#include "base/text.h"
#include "edid/fields/build.h"
#include "edid/fields/families.h"
#include "edid/fields/value.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct item named_block(const struct edid *edid, size_t start)
{
	return (struct item){ start ? ITEM_EXTENSION | edid->bytes[start] : ITEM_BASE, start,
			      EDID_BLOCK, 0 };
}

static const struct family *family_of(const struct item *item)
{
	if (item_is_descriptor(item))
		return &family_descriptors;
	return item_is_displayid(item) ? &family_displayid : &family_cta;
}

const struct layout *named_layout(const struct item *item)
{
	if (item->tag == ITEM_BASE)
		return &layout_base;
	if ((item->tag & ~0xffU) == ITEM_EXTENSION)
		return family_kind(&family_extensions, item->tag & 0xff);
	return family_kind(family_of(item), item->tag);
}

static void check_any_table_has(const char *key)
{
	static const struct family *const families[] = { &family_cta, &family_displayid,
							 &family_descriptors, &family_extensions,
							 &family_base };

	if (!self_check_is_on)
		return;
	for (size_t n = 0; n < COUNT_OF(families); n++)
		for (const struct layout *const *kind = families[n]->kinds; *kind; kind++)
			if (layout_find(*kind, NULL, key))
				return;
	self_check_fail("no table has the key '%s'", key);
}

/* @words has spaces between them. */
static void check_words(const struct field *f, const char *words)
{
	char word[VALUE_SIZE];
	struct error err;
	uint32_t bits;

	if (!self_check_is_on || !f || !words)
		return;
	for (int length; sscanf(words, "%47s%n", word, &length) == 1; words += length)
		if (f->type == FIELD_FLAGS ?
			    value_parse_flag(f, word, f->bits->count, &bits, &err) :
			    value_parse(f, word, &bits, &err))
			self_check_fail("%s", err.cause);
}

static const struct field *declared(const struct edid *edid, const struct item *item,
				    const char *key)
{
	if (item->size)
		return layout_field(named_layout(item), edid->bytes + item->at, key);
	check_any_table_has(key);
	return NULL;
}

const struct field *named_find(const struct edid *edid, const struct item *item, const char *key)
{
	if (layout_find(named_layout(item), NULL, key))
		return named_field(edid, item, key);
	check_any_table_has(key);
	return NULL;
}

const struct field *named_field(const struct edid *edid, const struct item *item, const char *key)
{
	const struct field *f = declared(edid, item, key);

	return f && field_end(f) <= item->size ? f : NULL;
}

uint32_t named_bits(const struct edid *edid, const struct item *item, const char *key)
{
	const struct field *f = named_field(edid, item, key);

	return f ? field_get(f, edid->bytes + item->at) : 0;
}

double named_value(const struct edid *edid, const struct item *item, const char *key)
{
	const struct field *f = named_field(edid, item, key);
	const uint32_t bits = named_bits(edid, item, key);
	char word[VALUE_SIZE];

	return !f || (f->words && value_word(f, bits, word)) ? 0 : value_of(f, bits);
}

static bool has_word(const char *words, const char *word)
{
	const size_t length = strlen(word);

	for (const char *at = words; length && (at = strstr(at, word)); at++)
		if ((at == words || at[-1] == ' ') && (!at[length] || at[length] == ' '))
			return true;
	return false;
}

bool named_is(const struct edid *edid, const struct item *item, const char *key, const char *word)
{
	const struct field *f = named_field(edid, item, key);
	char own[VALUE_SIZE];

	check_words(f, word);
	if (f && f->type != FIELD_FLAGS)
		return value_word(f, named_bits(edid, item, key), own) && !strcmp(own, word);
	for (uint32_t n = 0; f && n < f->bits->count; n++)
		if (value_word(f, n, own) && !strcmp(own, word))
			return bits_get(edid->bytes + item->at, field_flag(f, 0, n));
	return false;
}

uint32_t named_highest(const struct edid *edid, const struct item *item, const char *key)
{
	const struct field *f = named_field(edid, item, key);
	char word[VALUE_SIZE];

	for (uint32_t n = f ? f->bits->count : 0; n--;)
		if (bits_get(edid->bytes + item->at, field_flag(f, 0, n)) && value_word(f, n, word))
			return (uint32_t)strtoul(word, NULL, 10);
	return 0;
}

static bool reach(struct edid *edid, struct item *item, const struct field *f)
{
	static const uint8_t zeros[EDID_BLOCK];

	return f && (field_end(f) <= item->size ||
		     item_splice(edid, item, item->size, 0, zeros, field_end(f) - item->size));
}

/* Whether @value is less than a step from what @bits stand for. Steps may grow with the value. */
static bool is_within_a_step(const struct field *f, uint32_t bits, double value)
{
	const double stored = value_of(f, bits);
	const uint32_t next = value > stored && bits < field_max(f) ? bits + 1 : bits ^ 1;

	return fabs(stored - value) <= 0.99 * fabs(value_of(f, next) - stored);
}

bool named_set(struct edid *edid, struct item *item, const char *key, double value)
{
	const struct field *f = declared(edid, item, key);
	const uint32_t bits = f ? value_nearest(f, value) : 0;

	if (!f || !is_within_a_step(f, bits, value) || !reach(edid, item, f))
		return false;
	field_put(f, edid->bytes + item->at, bits);
	return true;
}

static void put_flags(uint8_t *bytes, const struct field *f, const char *words, bool on)
{
	char word[VALUE_SIZE];

	for (uint32_t n = 0; n < f->bits->count; n++)
		if (value_word(f, n, word) && has_word(words, word))
			bits_put(bytes, field_flag(f, 0, n), on);
}

bool named_set_words(struct edid *edid, struct item *item, const char *key, const char *words)
{
	const struct field *f = declared(edid, item, key);
	uint32_t bits = 0;

	check_words(f, words);
	if (!f || (f->type != FIELD_FLAGS && value_parse(f, words, &bits, &(struct error){ 0 })) ||
	    !reach(edid, item, f))
		return false;
	if (f->type == FIELD_FLAGS)
		put_flags(edid->bytes + item->at, f, words, true);
	else
		field_put(f, edid->bytes + item->at, bits);
	return true;
}

bool named_set_between(struct edid *edid, struct item *item, const char *key, uint32_t low,
		       uint32_t high, bool on)
{
	const struct field *f = declared(edid, item, key);
	char word[VALUE_SIZE];
	uint32_t number;

	if (!reach(edid, item, f))
		return false;
	for (uint32_t n = 0; n < f->bits->count; n++)
		if (value_word(f, n, word) && text_to_u32(word, high, &number) && number >= low)
			bits_put(edid->bytes + item->at, field_flag(f, 0, n), on);
	return true;
}

void named_clear(struct edid *edid, const struct item *item, const char *key, const char *words)
{
	const struct field *f = named_field(edid, item, key);

	check_words(f, words);
	if (f && words)
		put_flags(edid->bytes + item->at, f, words, false);
	else if (f)
		field_put(f, edid->bytes + item->at, 0);
}

size_t named_blank(uint32_t tag, uint8_t bytes[EDID_BLOCK])
{
	const struct item item = { .tag = tag };
	const struct family *family = family_of(&item);
	struct built built;

	build_defaults(family, named_layout(&item), NULL, &built);
	memcpy(bytes, built.bytes, EDID_BLOCK);
	return family->head ? max_size(named_layout(&item)->size, family->head) : family->max;
}
