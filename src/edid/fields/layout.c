#include "edid/fields/layout.h"

#include "base/self_check.h"
#include "base/text.h"

#include <string.h>

uint32_t bits_get(const uint8_t *bytes, struct bits bits)
{
	uint64_t value = 0;

	for (size_t n = bits.count ? (bits.shift + bits.count + 7U) / 8 : 0; n--;)
		value = value << 8 | bytes[bits.at + n];
	return (uint32_t)(value >> bits.shift & ((1ULL << bits.count) - 1));
}

void bits_put(uint8_t *bytes, struct bits bits, uint32_t value)
{
	for (size_t n = bits.shift; n < (size_t)bits.shift + bits.count; n++, value >>= 1)
		bytes[bits.at + n / 8] =
			(uint8_t)((bytes[bits.at + n / 8] & ~(1U << n % 8)) | (value & 1) << n % 8);
}

uint32_t field_get(const struct field *f, const uint8_t *bytes)
{
	uint64_t value = 0;

	for (size_t n = COUNT_OF(f->bits); n--;)
		value = value << f->bits[n].count | bits_get(bytes, f->bits[n]);
	return (uint32_t)value;
}

void field_put(const struct field *f, uint8_t *bytes, uint32_t value)
{
	uint64_t rest = value;

	for (size_t n = 0; n < COUNT_OF(f->bits); rest >>= f->bits[n++].count)
		bits_put(bytes, f->bits[n], (uint32_t)rest);
}

uint32_t field_max(const struct field *f)
{
	return (uint32_t)((1ULL << (f->bits[0].count + f->bits[1].count + f->bits[2].count)) - 1);
}

struct bits field_flag(const struct field *f, size_t base, size_t n)
{
	const size_t bit = f->bits->shift + n;

	return (struct bits){ (uint8_t)(base + f->bits->at + bit / 8),
			      (uint8_t)(f->flags & FIELD_TOP_FIRST ? 7 - bit % 8 : bit % 8), 1 };
}

size_t field_start(const struct field *f)
{
	return f->bits[1].count ? min_size(f->bits[0].at, f->bits[1].at) : f->bits[0].at;
}

size_t field_end(const struct field *f)
{
	size_t end = f->type == FIELD_HEX ? f->end : 0;

	for (const struct bits *b = f->bits; b < f->bits + COUNT_OF(f->bits); b++)
		end = max_size(end, b->at + (b->shift + b->count + 7U) / 8);
	return end;
}

bool field_applies(const struct field *f, const uint8_t *bytes)
{
	for (const struct condition *c = f->when; c < f->when + COUNT_OF(f->when); c++)
		if (bits_get(bytes, c->bits) < c->min || bits_get(bytes, c->bits) > c->max)
			return false;
	return true;
}

const struct layout *family_kind(const struct family *family, uint32_t tag)
{
	const struct layout *const *kind = family->kinds;

	while ((*kind)->tag != tag && (*kind)->tag != LAYOUT_ANY)
		kind++;
	return *kind;
}

/* A group that is always present, and whose fields have the same base offset as its parent's. */
static bool is_inline_group(const struct field *f)
{
	return f->type == FIELD_GROUP && !f->count.count && !f->bits->at;
}

/* NOLINTBEGIN(misc-no-recursion): the tables bound the depth. */
const struct field *layout_find(const struct layout *layout, const uint8_t *bytes, const char *key)
{
	for (const struct field *f = layout->fields; f && f->key; f++) {
		const struct field *inner =
			is_inline_group(f) ? layout_find(f->layout, bytes, key) : NULL;

		if (inner)
			return inner;
		if (*f->key == *key && !strcmp(f->key, key) && (!bytes || field_applies(f, bytes)))
			return f;
	}
	return NULL;
}

const char *layout_title(const struct layout *layout, size_t offset)
{
	const char *title = layout->title;

	for (const struct field *f = layout->fields; f && f->key; f++) {
		const char *own = field_start(f) <= offset ? f->title : NULL;

		if (is_inline_group(f))
			own = layout_title(f->layout, offset);

		title = own ? own : title;
	}
	return title;
}
/* NOLINTEND(misc-no-recursion) */

static void check_key(const struct layout *layout, const char *key)
{
	if (self_check_is_on && !layout_find(layout, NULL, key))
		self_check_fail("the table '%s' has no key '%s'", text_or(layout->key, "?"), key);
}

const struct field *layout_field(const struct layout *layout, const uint8_t *bytes, const char *key)
{
	const struct field *f = layout_find(layout, bytes, key);

	if (!f)
		check_key(layout, key);
	return f;
}

size_t layout_group_start(const struct layout *layout, const uint8_t *bytes, size_t size,
			  const char *key)
{
	size_t cursor = 0;

	check_key(layout, key);
	for (const struct field *f = layout->fields; f->key && cursor <= size; f++) {
		if (f->type != FIELD_GROUP)
			cursor = max_size(cursor, field_end(f));
		else if (field_applies(f, bytes) && bits_get(bytes, f->count) &&
			 !strcmp(f->key, key))
			return cursor + f->layout->size <= size ? cursor : 0;
		else if (field_applies(f, bytes) && bits_get(bytes, f->count))
			cursor += f->layout->size;
	}
	return 0;
}

uint32_t layout_get(const struct layout *layout, const uint8_t *bytes, const char *key)
{
	const struct field *f = layout_field(layout, bytes, key);

	return f ? field_get(f, bytes) : 0;
}

bool layout_put(const struct layout *layout, uint8_t *bytes, const char *key, uint32_t bits)
{
	const struct field *f = layout_field(layout, bytes, key);

	if (!f || bits > field_max(f))
		return false;
	field_put(f, bytes, bits);
	return true;
}

bool layout_put_all(const struct layout *layout, uint8_t *bytes, const struct stored *fields)
{
	while (fields->key && layout_put(layout, bytes, fields->key, fields->bits))
		fields++;
	return !fields->key;
}
