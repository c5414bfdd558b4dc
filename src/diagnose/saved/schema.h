/* Structures to JSON and back, by one table of their members. */
#pragma once

#include "base/error.h"

#include <jansson.h>
#include <stdbool.h>

enum member_type {
	MEMBER_FLAG, /* bool */
	MEMBER_NUMBER, /* uint32_t */
	MEMBER_WORD, /* an enum, written as one of @words */
	MEMBER_TEXT, /* an array of @size characters */

	/* @max structures with @members, of @size bytes, counted by a size_t at @count_offset. */
	MEMBER_LIST,
	MEMBER_CUSTOM,
};

/* A table ends with { 0 }. */
struct member {
	const char *key;
	enum member_type type;
	size_t offset, size;
	const char *const *words; /* ends with NULL */
	const struct member *members;
	size_t max, count_offset;
	json_t *(*write)(const void *from); /* NULL leaves it out */
	bool (*read)(void *to, const json_t *value);
};

#define MEMBER(structure, member, name, kind, ...)                                    \
	{                                                                             \
		.key = (name), .type = (kind), .offset = offsetof(structure, member), \
		.size = sizeof(((structure *)0)->member), __VA_ARGS__                 \
	}
#define MEMBER_LIST_OF(structure, member, count, name, table)                              \
	{                                                                                  \
		.key = (name), .type = MEMBER_LIST, .offset = offsetof(structure, member), \
		.size = sizeof(*((structure *)0)->member), .members = (table),             \
		.max = COUNT_OF(((structure *)0)->member),                                 \
		.count_offset = offsetof(structure, count)                                 \
	}

/* Members that are zero or empty are left out. */
json_t *schema_write(const struct member *table, const void *structure);

/* @structure starts at zero. STATUS_INVALID names the key that is unknown or has a wrong value. */
enum status schema_read(const struct member *table, void *structure, json_t *object,
			struct error *err);
