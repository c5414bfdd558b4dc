/*
 * How a block's fields are declared. The YAML form, diff, the change report and --set follow from
 * these tables, and the editor finds fields in them by name. Offsets count from the block's first
 * byte, its head included. A key ends in its unit.
 */
#pragma once

#include "edid/blocks/tag.h"

/* @count bits from bit @shift of byte @at upwards, into the bytes after it. */
struct bits {
	uint8_t at, shift, count;
};

/* A position is three numbers in parentheses, so that it passes through macros as one argument. */
#define BITS(at, high, low) (at, low, (high) - (low) + 1)
#define BIT(at, n) BITS(at, n, n)
#define BYTES(at, count) (at, 0, 8 * (count))
#define BYTE(at) BYTES(at, 1)
/* clang-format off */
#define BRACED(...) { __VA_ARGS__ }
/* clang-format on */
#define AT(place) BRACED place

enum field_type {
	FIELD_NUMBER, /* its bits times @scale, plus @bias; or one of @words; or by @codec */
	FIELD_BOOL,
	FIELD_FLAGS, /* a list of @words, or of what @codec calls each bit, or of their numbers */
	FIELD_TEXT,
	FIELD_HEX, /* an identifier of @end - @at bytes */
	FIELD_CHECKSUM, /* the checksum of the bytes from offset @end up to this field */
	FIELD_GROUP, /* a nested @layout; if @count names a bit, present only when that is set */
	FIELD_ENTRIES, /* a list of @layout */
	FIELD_ITEMS, /* a list of the kinds of @family */
};

enum {
	FIELD_ALWAYS = 1, /* shown even where it has its default */
	FIELD_REQUIRED = 2,
	FIELD_FOLLOWS = 4, /* its offset counts from the end of the fields before it */
	FIELD_MAIN = 8, /* where it is a block's only value, its key is left out */
	FIELD_SLOTS = 16, /* a list or text that always runs to @end, with defaults or padding */
	FIELD_ROUNDS = 32, /* takes the nearest value */
	FIELD_IN_HEX = 64,
	FIELD_TOP_FIRST = 128, /* flags that count from each byte's top bit */
	FIELD_QUOTED = 256, /* its words could pass for something else in YAML, as a maker OFF */
	FIELD_HIDDEN = 512, /* computed: shown only where the bytes differ */
	FIELD_WIDER_IN_1_4 = 1024, /* before EDID 1.4, only its first byte counts */
};

/* Converts values that are not linear in their bits. Give either @value or @format. */
struct codec {
	double (*value)(uint32_t bits);
	void (*format)(uint32_t bits, char *text, size_t size);
	bool (*parse)(const char *text, uint32_t *bits); /* if NULL, every value is tried */
	const char *example;
};

/* A condition on a field: it applies only if the value of @bits is from @min to @max. */
struct condition {
	struct bits bits;
	uint8_t min, max;
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the tables rely on the order. */
struct field {
	const char *key; /* NULL ends a table */
	enum field_type type;
	/* Least significant part first. A list, text or group starts at the first. */
	struct bits bits[3];
	double scale, bias;
	/* Names for the values from 0 up; "-" skips a value, and "9=word" goes on from 9. */
	const char *words;
	const struct codec *codec;
	const struct layout *layout;
	const struct family *family;
	struct condition when[2];
	uint8_t end; /* where a list or text ends at the latest; 0 for its block's end */
	/* The bits that hold the size of a list or text in bytes, plus @count_bias. */
	struct bits count;
	uint8_t count_bias;
	/* The key under which @count is shown if it disagrees with the list. */
	const char *count_key;
	uint32_t flags;
	const char *title; /* what diff and repair call the bytes from this field on; may be NULL */
};

/* The whole EDID, for defaults that are computed from other blocks. */
struct layout_context {
	const struct edid *edid;
	size_t start; /* of the block at hand */
	uint8_t revision; /* only while a whole EDID is built */
	struct doubts *doubts; /* may be NULL */
	bool is_analog; /* only while a whole EDID is built */
};

struct layout {
	const char *key;
	uint32_t tag; /* an item's, or an extension's; LAYOUT_ANY for what no other kind takes */
	const char *title; /* what diff and repair call its bytes; may be NULL */
	uint8_t size; /* the minimum size in bytes */
	bool one_line;
	const struct field *fields;
	/*
	 * Each may be NULL. @prepare sets the default bytes, if they are not zeros. @comment writes
	 * a remark for the YAML form. @expand builds the bytes from a short form, such as
	 * "1920x1080@60".
	 */
	void (*prepare)(uint8_t *bytes, const struct layout_context *context);
	void (*comment)(const uint8_t *bytes, size_t size, char *text, size_t room);
	enum status (*expand)(const char *text, uint8_t *bytes,
			      const struct layout_context *context, struct error *err);
};

#define LAYOUT_ANY UINT32_MAX

/* Kinds of block that stand in one list, and share a head. */
struct family {
	const char *name;
	const struct layout *const *kinds; /* ends with the one of LAYOUT_ANY, and NULL */
	/* The header bytes that the length field leaves out; 0 if all have one size. */
	uint8_t head;
	uint8_t max; /* the largest size in bytes */
	/* The size and tag of the block at @bytes. 0 where the list ends. */
	size_t (*measure)(const uint8_t *bytes, size_t room, uint32_t *tag);
	/* Writes a block's length, and its tag unless that is LAYOUT_ANY. */
	void (*put_head)(uint8_t *bytes, uint32_t tag, size_t size);
};

/* clang-format off */
#define FIELDS(...) ((const struct field[]){ __VA_ARGS__, { 0 } })
#define NUMBER(name, place, ...) \
	{ .key = (name), .type = FIELD_NUMBER, .bits = { AT(place) }, __VA_ARGS__ }
#define SPLIT(name, low, high, ...) \
	{ .key = (name), .type = FIELD_NUMBER, .bits = { AT(low), AT(high) }, __VA_ARGS__ }
#define FLAG(name, at, n, ...) \
	{ .key = (name), .type = FIELD_BOOL, .bits = { AT(BIT(at, n)) }, __VA_ARGS__ }
#define FLAGS(name, place, ...) \
	{ .key = (name), .type = FIELD_FLAGS, .bits = { AT(place) }, __VA_ARGS__ }
#define CHECKSUM(name, at, ...) \
	{ .key = (name), .type = FIELD_CHECKSUM, .bits = { AT(BYTE(at)) }, __VA_ARGS__ }
#define FROM(name, kind, at, ...) \
	{ .key = (name), .type = (kind), .bits = { { at, 0, 0 } }, __VA_ARGS__ }
#define WHEN(place, min, max) .when[0] = { AT(place), min, max }
#define AND(place, min, max) .when[1] = { AT(place), min, max }
#define PART(bytes, ...) (&(const struct layout){ .size = (bytes), __VA_ARGS__ })
#define SHOWN .flags = FIELD_ALWAYS
/* clang-format on */

uint32_t bits_get(const uint8_t *bytes, struct bits bits);
void bits_put(uint8_t *bytes, struct bits bits, uint32_t value);

/* These are for a number, a flag or a checksum. */
uint32_t field_get(const struct field *field, const uint8_t *bytes);
void field_put(const struct field *field, uint8_t *bytes, uint32_t value);
uint32_t field_max(const struct field *field);

/* The position of the @n-th flag of @field, whose own offset counts from @base. */
struct bits field_flag(const struct field *field, size_t base, size_t n);

/* The offset of the field's first byte. */
size_t field_start(const struct field *field);

/* The offset after the field's last byte; for a list, text or group, where it starts. */
size_t field_end(const struct field *field);
bool field_applies(const struct field *field, const uint8_t *bytes);

/* The kind with @tag, or else that of LAYOUT_ANY. */
const struct layout *family_kind(const struct family *family, uint32_t tag);

/*
 * The field with @key that applies to @bytes, also inside a group that is always there; or NULL.
 * Without @bytes, the first field with @key.
 */
const struct field *layout_find(const struct layout *layout, const uint8_t *bytes, const char *key);

/*
 * Like layout_find(), for a key that @layout must declare. In the tests, this function and those
 * below abort if it does not.
 */
const struct field *layout_field(const struct layout *layout, const uint8_t *bytes,
				 const char *key);

/* Where the optional group @key starts, behind the fields and groups before it. 0 if absent. */
size_t layout_group_start(const struct layout *layout, const uint8_t *bytes, size_t size,
			  const char *key);

/* The bits of the field with @key as they are stored, or 0 if there is none. */
uint32_t layout_get(const struct layout *layout, const uint8_t *bytes, const char *key);

/* False, with nothing written, if there is no such field or it is too narrow for @bits. */
bool layout_put(const struct layout *layout, uint8_t *bytes, const char *key, uint32_t bits);

struct stored {
	const char *key; /* NULL ends a list */
	uint32_t bits;
};

/* layout_put() for each, until one fails. */
bool layout_put_all(const struct layout *layout, uint8_t *bytes, const struct stored *fields);

/*
 * The title of the last field that starts at or before @offset and has one, or else the layout's.
 */
const char *layout_title(const struct layout *layout, size_t offset);
