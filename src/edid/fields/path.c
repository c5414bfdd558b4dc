#include "edid/fields/path.h"

#include "base/text.h"
#include "edid/fields/families.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): the tables bound the depth. */

/* Finds an item of @kind below @node, after skipping *@skip others of that kind. */
static struct node *find_item(const struct node *node, const char *kind, size_t *skip)
{
	for (struct node *child = node->first, *found; child; child = child->next) {
		if (node->is_item && !strcmp(child->key, kind) && !(*skip)--)
			return child;
		found = find_item(child, kind, skip);
		if (found)
			return found;
	}
	return NULL;
}

static struct node *element_at(const struct node *node, const char *step)
{
	char *end;
	size_t index = strtoul(step, &end, 10);
	/* The YAML form leaves out the key of a list that is all that a block has. */
	const struct node *list = node->kind == NODE_MAP ? node->first : node;
	struct node *element = list && list->kind == NODE_LIST ? list->first : NULL;

	while (element && index--)
		element = element->next;
	return *end ? NULL : element;
}

bool path_is_sound(const char *path)
{
	for (const char *at = path; (at = strpbrk(at, "[]")); at++) {
		const size_t digits = strspn(at + 1, "0123456789");

		if (*at != '[' || !digits || at[digits + 1] != ']')
			return false;
		at += digits + 1;
	}
	return true;
}

struct search {
	const struct node *root;
	/* An index in the path was used, so the search must not move on to another block. */
	bool is_over;
};

static struct node *find_below(struct search *s, struct node *node, const char *path);

/* Tries each item of @kind in turn, or only the one that @rest numbers in brackets. */
static struct node *find_in_items(struct search *s, struct node *node, const char *kind,
				  const char *rest)
{
	struct node *item, *found = NULL;
	size_t skip;

	if (*rest == '[') {
		skip = strtoul(rest + 1, NULL, 10);
		item = find_item(node, kind, &skip);
		s->is_over = true;
		return item ? find_below(s, item, rest + strcspn(rest, "]")) : NULL;
	}
	for (size_t n = 0; !found && (!n || !s->is_over); n++) {
		skip = n;
		item = find_item(node, kind, &skip);
		if (!item)
			break;
		found = find_below(s, item, rest);
	}
	return found;
}

static struct node *find_below(struct search *s, struct node *node, const char *path)
{
	char step[PATH_SIZE];

	path += strspn(path, ".[]");
	if (!*path)
		return node;
	snprintf(step, sizeof(step), "%.*s", (int)strcspn(path, ".[]"), path);
	path += strlen(step);

	const bool is_place =
		isdigit((uint8_t)*step) && (!node->key || strcmp(node->key, "raw") != 0);
	struct node *next = is_place ? element_at(node, step) : node_find(node, step);

	s->is_over |= is_place;

	struct node *found = next ? find_below(s, next, path) : NULL;

	if (found || (next && s->is_over))
		return found;
	found = find_in_items(s, node, step, path);
	if (found || *path)
		return found;

	const bool takes_new_keys = node != s->root && node->kind == NODE_MAP && !node->is_item;

	return takes_new_keys ? node_add_word(node, step, "%s", "") : NULL;
}

struct node *path_find(struct node *root, const char *path)
{
	struct node *node = find_below(&(struct search){ .root = root }, root, path);

	return node == root ? NULL : node;
}

void path_append(char path[PATH_SIZE], const char *key)
{
	text_append(path, PATH_SIZE, "%s%s", *path ? "." : "", key);
}

void path_of_element(const char *base, const struct node *owner, const struct node *list,
		     const struct node *element, char path[PATH_SIZE])
{
	const char *kind = element->is_item ? element->first->key : NULL;
	const bool has_key = owner && (!kind || node_find(owner, kind));
	size_t n = 0;

	for (const struct node *other = list->first; other != element; other = other->next)
		n += !kind || !strcmp(other->first->key, kind);
	snprintf(path, PATH_SIZE, "%s", base);
	if (has_key)
		path_append(path, list->key);
	if (kind)
		path_append(path, kind);
	if (n || !kind)
		text_append(path, PATH_SIZE, kind ? "[%zu]" : ".%zu", n);
}

static bool is_first_with_its_key(const struct layout *layout, const struct field *field)
{
	const struct field *f = layout->fields;

	while (strcmp(f->key, field->key) != 0)
		f++;
	return f == field;
}

static void walk(const struct path_visitor *v, const struct layout *layout, const char *base);

static void walk_kind(const struct path_visitor *v, const struct layout *kind, const char *path)
{
	if (!v->kind || v->kind(v->context, path, kind))
		walk(v, kind, path);
}

static void walk_family(const struct path_visitor *v, const struct family *family, const char *base)
{
	char path[PATH_SIZE];

	for (const struct layout *const *kind = family->kinds; (*kind)->tag != LAYOUT_ANY; kind++) {
		snprintf(path, sizeof(path), "%s%s%s", base, *base ? "." : "", (*kind)->key);
		walk_kind(v, *kind, path);
	}
}

static void walk(const struct path_visitor *v, const struct layout *layout, const char *base)
{
	char path[PATH_SIZE];

	for (const struct field *f = layout->fields; f && f->key; f++) {
		const bool alone = f->flags & FIELD_MAIN && !f[1].key;

		if (f->type == FIELD_CHECKSUM || f->flags & FIELD_HIDDEN ||
		    !is_first_with_its_key(layout, f))
			continue;
		if (f->family) {
			walk_family(v, f->family, base);
			continue;
		}

		const bool nests = f->layout && !(f->layout->fields->flags & FIELD_MAIN);

		snprintf(path, sizeof(path), "%s", base);
		if (!alone)
			path_append(path, f->key);
		if (nests && f->type == FIELD_ENTRIES)
			path_append(path, "0");
		if (nests)
			walk(v, f->layout, path);
		else
			v->field(v->context, path, f);
	}
}

/* NOLINTEND(misc-no-recursion) */

void path_walk(const struct path_visitor *visitor)
{
	walk_kind(visitor, &layout_base, "");
	walk_family(visitor, &family_extensions, "");
}

struct path_receiver {
	void (*visit)(void *context, const char *path);
	void *context;
};

static void pass_path(void *context, const char *path, const struct field *field)
{
	const struct path_receiver *receiver = context;

	(void)field;
	receiver->visit(receiver->context, path);
}

void path_each(void (*visit)(void *context, const char *path), void *context)
{
	struct path_receiver receiver = { visit, context };

	path_walk(&(const struct path_visitor){ .field = pass_path, .context = &receiver });
}
