/*
 * The names of fields in a tree: keys with dots between them, as cta.hdr_static.transfer. A block
 * or descriptor is named by its kind, with [1] for the second of that kind. The keys of the lists
 * that hold them may be left out. Any other element of a list is named by its index, from 0.
 */
#pragma once

#include "edid/fields/layout.h"
#include "edid/fields/node.h"

#define PATH_SIZE 160

/* Whether each bracket in @path holds a decimal number, and is closed. */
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
	/*
	 * Comes before the fields of a kind of block, and returns false to skip them. May be NULL.
	 */
	bool (*kind)(void *context, const char *path, const struct layout *kind);
	/* Where rows of a table share a key, @field is the first of them. */
	void (*field)(void *context, const char *path, const struct field *field);
	void *context;
};

/*
 * Visits the path of each field that the tables declare. Paths name the first block of each kind.
 */
void path_walk(const struct path_visitor *visitor);

/* Like path_walk(), but passes only the paths. */
void path_each(void (*visit)(void *context, const char *path), void *context);
