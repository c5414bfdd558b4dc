/*
 * The names of fields in a tree: keys with dots between them, as cta.hdr_static.transfer. A block
 * or descriptor goes by its kind, with [1] for the second. The keys of their lists may be left out.
 * Any other element of a list goes by its place, from 0.
 */
#pragma once

#include "edid/fields/layout.h"
#include "edid/fields/node.h"

#define PATH_SIZE 160

/* Whether each place in @path is a decimal number, and each bracket is closed. */
bool path_is_sound(const char *path);

/*
 * The node that @path names. A last key that is not there is added, with no value. NULL if the path
 * leads nowhere.
 */
struct node *path_find(struct node *root, const char *path);

/* Adds @key to @path, after a dot unless it is the first. */
void path_append(char path[PATH_SIZE], const char *key);

/* The shortest path of @element of @list, which stands in the map @owner at @base. */
void path_of_element(const char *base, const struct node *owner, const struct node *list,
		     const struct node *element, char path[PATH_SIZE]);

struct path_visitor {
	/* Comes before the fields of a kind of block, and returns false to skip them. May be NULL.
	 */
	bool (*kind)(void *context, const char *path, const struct layout *kind);
	/* Where rows of a table share a key, @field is the first of them. */
	void (*field)(void *context, const char *path, const struct field *field);
	void *context;
};

/* Visits the path of each field that the tables declare, with the first of each kind. */
void path_walk(const struct path_visitor *visitor);

/* The same, with the paths alone. */
void path_each(void (*visit)(void *context, const char *path), void *context);
