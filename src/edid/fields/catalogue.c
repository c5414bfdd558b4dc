#include "edid/fields/catalogue.h"

#include "base/text.h"
#include "edid/fields/path.h"
#include "edid/fields/value.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MAX_KINDS 128

struct catalogue {
	void (*put)(const char *path, const char *text);
	const struct layout *listed[MAX_KINDS];
	size_t count;
};

struct description {
	char text[1024];
};

#define add(d, ...) text_append((d)->text, sizeof((d)->text), __VA_ARGS__)

/* Adds the words for the first @count codes or flags, and returns how many there are. */
static size_t add_words(struct description *d, const struct field *f, uint32_t count)
{
	char word[VALUE_SIZE];
	size_t found = 0;

	for (uint32_t n = 0; n < count; n++)
		if (value_word(f, n, word))
			add(d, "%s%s", found++ ? ", " : "", word);
	return found;
}

/* The least and the greatest number, leaving out the codes that stand for a word. */
static void add_range(struct description *d, const struct field *f)
{
	char from[VALUE_SIZE], to[VALUE_SIZE];
	uint32_t min = 0, max = field_max(f);

	while (min < max && value_word(f, min, from))
		min++;
	while (max > min && value_word(f, max, to))
		max--;
	/* In a floating-point number, the top bit is the sign. */
	if (value_of(f, max) < value_of(f, min))
		max /= 2;
	value_format(f, min, from);
	value_format(f, max, to);
	add(d, "a number from %s to %s", from, to);
	if (f->flags & FIELD_ROUNDS)
		add(d, " (rounded)");
	else if (f->scale > 0 && fabs(f->scale - 1) > 1e-9)
		add(d, " in steps of %g", f->scale);
}

static void describe_number(struct description *d, const struct field *f)
{
	struct description words = { 0 };

	if (f->codec && f->codec->example) {
		add(d, "%s", f->codec->example);
		return;
	}

	/* A codec with few codes may have uneven steps between their values, so list them all. */
	if (f->codec && field_max(f) < 16) {
		char value[VALUE_SIZE];

		for (uint32_t bits = 0; bits <= field_max(f); bits++) {
			value_format(f, bits, value);
			add(d, "%s%s", bits ? ", " : "one of ", value);
		}
		return;
	}

	const size_t count = f->words ? add_words(&words, f, field_max(f) + 1) : 0;

	if (count > 1 && !f->codec && f->scale <= 0) {
		add(d, "one of %s", words.text);
		return;
	}
	add_range(d, f);
	if (count)
		add(d, ", or %s", words.text);
}

static void describe(struct description *d, const struct field *f)
{
	if (f->type == FIELD_ENTRIES) {
		add(d, "a list; each element is ");
		f = f->layout->fields;
	}
	if (f->type == FIELD_BOOL) {
		add(d, "true or false");
	} else if (f->type == FIELD_TEXT) {
		add(d, "a text");
	} else if (f->type == FIELD_HEX) {
		add(d, "%d bytes in hex, with spaces between them", f->end - f->bits->at);
	} else if (f->type == FIELD_FLAGS && !f->bits->count) {
		add(d, "a list of numbers from %g up", f->bias);
	} else if (f->type == FIELD_FLAGS) {
		add(d, "a list of any of ");
		add_words(d, f, f->bits->count);
	} else {
		describe_number(d, f);
	}
}

/* Rows of one table share a key where another field, such as a version, decides the coding. */
static void put_field(void *context, const char *path, const struct field *field)
{
	const struct catalogue *c = context;
	struct description all = { 0 };

	for (const struct field *f = field; f->key; f++) {
		struct description one = { 0 };

		if (strcmp(f->key, field->key) != 0)
			continue;
		describe(&one, f);
		if (!strstr(all.text, one.text))
			add(&all, "%s%s", f == field ? "" : "; or ", one.text);
	}
	c->put(path, all.text);
}

static bool put_kind(void *context, const char *path, const struct layout *kind)
{
	struct catalogue *c = context;

	for (size_t n = 0; n < c->count; n++)
		if (c->listed[n] == kind)
			return false;
	if (c->count < MAX_KINDS)
		c->listed[c->count++] = kind;
	c->put(*path ? path : kind->key, NULL);
	if (!kind->fields || kind->fields->type == FIELD_CHECKSUM ||
	    kind->fields->flags & FIELD_HIDDEN)
		c->put(path, "has no fields to set");
	return true;
}

void catalogue_each(void (*put)(const char *path, const char *text))
{
	struct catalogue c = { .put = put };

	path_walk(&(const struct path_visitor){ put_kind, put_field, &c });
}
