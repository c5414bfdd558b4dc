#include "commands/print/change_list.h"

#include "cli/report.h"
#include "edid/fields/explain.h"
#include "edid/fields/path.h"
#include "forms/yaml.h"

#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): the tables bound the depth. */

/* One of the two EDIDs, at a list or a map. @owner is the map that the list stands in. */
struct side {
	const struct node *node, *owner;
};

static void compare(json_t *changes, const char *path, struct side a, struct side b);

static json_t *text_of(const struct node *node)
{
	char *text = NULL;
	size_t size;
	FILE *out = node ? open_memstream(&text, &size) : NULL;

	if (!out)
		return json_null();
	yaml_form_put(out, node);
	fclose(out);

	json_t *string = report_text(text);

	free(text);
	return string;
}

static bool same(const struct node *a, const struct node *b)
{
	if (!a || !b || a->kind != b->kind || a->length != b->length)
		return false;
	if (a->text && memcmp(a->text, b->text, a->length) != 0)
		return false;
	for (a = a->first, b = b->first; a && b; a = a->next, b = b->next)
		if ((a->key && strcmp(a->key, b->key) != 0) || !same(a, b))
			return false;
	return !a && !b;
}

/* Equal nodes have equal sums, so that few have to be compared in full. */
static uint32_t sum_of(const struct node *node)
{
	uint32_t sum = node->kind;

	for (size_t i = 0; i < node->length; i++)
		sum = sum * 31 + (uint8_t)node->text[i];
	for (const struct node *child = node->first; child; child = child->next)
		sum = sum * 1000003 + sum_of(child);
	return sum;
}

static bool same_kind(const struct node *a, const struct node *b)
{
	return !a->is_item || !strcmp(a->first->key, b->first->key);
}

/* A list's elements, each with its partner in the other EDID. The extensions are the longest. */
struct pairing {
	struct element {
		const struct node *node, *partner;
		uint32_t sum;
	} all[EDID_MAX_SIZE / EDID_BLOCK];
	size_t count;
};

static void take_elements(const struct node *list, struct pairing *p)
{
	p->count = 0;
	for (const struct node *n = list ? list->first : NULL; n && p->count < COUNT_OF(p->all);
	     n = n->next)
		p->all[p->count++] = (struct element){ n, NULL, sum_of(n) };
}

/* Pairs free elements in order: with @equal those that are the same, else those of one kind. */
static void pair_up(struct pairing *a, struct pairing *b, bool equal)
{
	for (struct element *x = a->all; x < a->all + a->count; x++)
		for (struct element *y = b->all; !x->partner && y < b->all + b->count; y++)
			if (!y->partner && (equal ? x->sum == y->sum && same(x->node, y->node) :
						    same_kind(x->node, y->node))) {
				x->partner = y->node;
				y->partner = x->node;
			}
}

static struct side inside(const struct node *element)
{
	return (struct side){ element && element->is_item ? element->first : element, NULL };
}

static void compare_lists(json_t *changes, const char *base, struct side a, struct side b)
{
	const size_t before = json_array_size(changes);
	struct pairing from, to;
	char path[PATH_SIZE];

	take_elements(a.node, &from);
	take_elements(b.node, &to);
	pair_up(&from, &to, true);
	pair_up(&from, &to, false);
	for (const struct element *e = from.all; e < from.all + from.count; e++) {
		path_of_element(base, a.owner, a.node, e->node, path);
		compare(changes, path, inside(e->node), inside(e->partner));
	}
	for (const struct element *e = to.all; e < to.all + to.count; e++) {
		path_of_element(base, b.owner, b.node, e->node, path);
		if (!e->partner)
			compare(changes, path, inside(NULL), inside(e->node));
	}
	if (json_array_size(changes) != before || !a.node)
		return;
	snprintf(path, sizeof(path), "%s", base);
	if (a.owner)
		path_append(path, a.node->key);
	json_array_append_new(changes, json_pack("{s:o, s:s, s:s}", "field", json_string(path),
						 "from", "one order", "to", "another"));
}

static bool holds_maps(const struct node *node)
{
	return node && node->kind == NODE_LIST && node->first && node->first->kind == NODE_MAP;
}

static void compare_key(json_t *changes, const char *base, const char *key, const struct node *a,
			const struct node *b)
{
	const struct side from = { node_find(a, key), a }, to = { node_find(b, key), b };
	char path[PATH_SIZE];

	snprintf(path, sizeof(path), "%s%s%s", base, *base ? "." : "", key);
	compare(changes, holds_maps(from.node) || holds_maps(to.node) ? base : path, from, to);
}

static void compare(json_t *changes, const char *path, struct side a, struct side b)
{
	const bool has_both = a.node && b.node;
	const bool kinds_differ = has_both && a.node->kind != b.node->kind;

	if (same(a.node, b.node))
		return;
	if ((holds_maps(a.node) || holds_maps(b.node)) && !kinds_differ) {
		compare_lists(changes, path, a, b);
	} else if (has_both && !kinds_differ && a.node->kind == NODE_MAP) {
		for (const struct node *n = a.node->first; n; n = n->next)
			compare_key(changes, path, n->key, a.node, b.node);
		for (const struct node *n = b.node->first; n; n = n->next)
			if (!node_find(a.node, n->key))
				compare_key(changes, path, n->key, a.node, b.node);
	} else {
		json_array_append_new(changes, json_pack("{s:s, s:o, s:o}", "field", path, "from",
							 text_of(a.node), "to", text_of(b.node)));
	}
}

/* NOLINTEND(misc-no-recursion) */

json_t *fields_compare(const struct edid *a, const struct edid *b)
{
	json_t *changes = json_array();

	if (a->size == b->size && !memcmp(a->bytes, b->bytes, a->size))
		return changes;

	struct node *from = explain_edid(a, true), *to = explain_edid(b, true);

	if (from && to)
		compare(changes, "", (struct side){ from, NULL }, (struct side){ to, NULL });
	node_free(from);
	node_free(to);
	return changes;
}
