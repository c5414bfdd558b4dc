/* A tree of keys and values: what an EDID's fields are read into, and built from. */
#pragma once

#include "base/error.h"

#include <stdbool.h>

enum node_kind {
	NODE_SCALAR,
	NODE_LIST,
	NODE_MAP,
};

struct node {
	enum node_kind kind;
	char *key; /* NULL in a list */
	char *text; /* of a scalar: @length bytes, which may include a NUL, and then a NUL */
	size_t length;
	bool is_string; /* a quoted string, as opposed to a number or a word */
	bool is_text; /* the value of a text field that was read from an EDID */
	bool is_typed; /* typed by the user, and not read from an EDID */
	bool one_line; /* it is best shown on one line */
	bool is_item; /* a map of one key, which names the kind of a block or descriptor */
	char comment[48];
	uint32_t line, column, key_line, key_column; /* from 1; 0 if it is from no file */
	const struct field *field; /* of a number or flag that was read from an EDID, or NULL */
	size_t base; /* where in that EDID the offsets of @field count from */
	struct node *first, *last, *next;
};

/*
 * node_root() makes a tree's root; the others add a node at the end of @parent. All return NULL
 * without memory. They accept NULL as @parent too, so that only the final result has to be checked.
 */
struct node *node_root(enum node_kind kind);
struct node *node_add(struct node *parent, const char *key, enum node_kind kind);
struct node *node_add_text(struct node *parent, const char *key, const void *text, size_t length);
struct node *node_add_word(struct node *parent, const char *key, const char *format, ...)
	PRINTF(3, 4);

/* The child with @key, or NULL. @map may be NULL or no map. */
struct node *node_find(const struct node *map, const char *key);

/*
 * Gives @node the contents of @from, which is freed. @node keeps its key and its place in the tree.
 */
void node_replace(struct node *node, struct node *from);

/* Frees the children of @parent after @last, or all for NULL. */
void node_cut_after(struct node *parent, struct node *last);
void node_free(struct node *node);

/* Sets @err, prefixed with the line and column of @node, or with @at_key, of its key. */
enum status node_error(const struct node *node, bool at_key, enum status status, struct error *err,
		       const char *format, ...) PRINTF(5, 6);
