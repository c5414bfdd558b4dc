#include "edid/fields/node.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node *node_root(enum node_kind kind)
{
	struct node *node = calloc(1, sizeof(*node));

	if (node)
		node->kind = kind;
	return node;
}

static struct node *attach(struct node *parent, const char *key, struct node *node)
{
	const bool is_complete = node && (node->kind != NODE_SCALAR || node->text);

	if (!parent || !is_complete || (key && !(node->key = strdup(key)))) {
		node_free(node);
		return NULL;
	}
	*(parent->last ? &parent->last->next : &parent->first) = node;
	return parent->last = node;
}

struct node *node_add(struct node *parent, const char *key, enum node_kind kind)
{
	return attach(parent, key, node_root(kind));
}

struct node *node_add_text(struct node *parent, const char *key, const void *text, size_t length)
{
	struct node *node = node_root(NODE_SCALAR);

	if (node && (node->text = calloc(length + 1, 1))) {
		memcpy(node->text, text, length);
		node->length = length;
		node->is_string = true;
	}
	return attach(parent, key, node);
}

struct node *node_add_word(struct node *parent, const char *key, const char *format, ...)
{
	char word[64];
	va_list args;

	va_start(args, format);
	vsnprintf(word, sizeof(word), format, args);
	va_end(args);

	struct node *node = node_add_text(parent, key, word, strlen(word));

	if (node)
		node->is_string = false;
	return node;
}

struct node *node_find(const struct node *map, const char *key)
{
	struct node *child = map && map->kind == NODE_MAP ? map->first : NULL;

	while (child && strcmp(child->key, key) != 0)
		child = child->next;
	return child;
}

void node_replace(struct node *node, struct node *from)
{
	const struct node old = *node;

	*node = *from;
	*from = old;
	from->key = node->key;
	node->key = old.key;
	node->next = old.next;
	node_free(from);
}

/* NOLINTNEXTLINE(misc-no-recursion): the layouts and the YAML reader bound the depth. */
void node_cut_after(struct node *parent, struct node *last)
{
	struct node **rest = last ? &last->next : &parent->first;

	for (struct node *child = *rest, *next; child; child = next) {
		next = child->next;
		node_free(child);
	}
	*rest = NULL;
	parent->last = last;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
void node_free(struct node *node)
{
	if (!node)
		return;
	node_cut_after(node, NULL);
	free(node->key);
	free(node->text);
	free(node);
}

enum status node_error(const struct node *node, bool at_key, enum status status, struct error *err,
		       const char *format, ...)
{
	char cause[512];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	if (!node->line)
		return error_set(err, status, "%s", cause);
	if (at_key && node->key_line)
		return error_set(err, status, "line %u, column %u: %s", node->key_line,
				 node->key_column, cause);
	return error_set(err, status, "line %u, column %u: %s", node->line, node->column, cause);
}
