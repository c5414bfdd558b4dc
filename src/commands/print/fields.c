#include "commands/print/fields.h"

#include "cli/report.h"
#include "cli/terminal.h"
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
	if (!a || !b || a->kind != b->kind || a->length != b->length ||
	    (a->text && memcmp(a->text, b->text, a->length) != 0))
		return false;
	for (a = a->first, b = b->first; a && b; a = a->next, b = b->next)
		if ((a->key && strcmp(a->key, b->key) != 0) || !same(a, b))
			return false;
	return !a && !b;
}

/* Whether @other has @element as often as @list has it up to there. */
static bool is_kept(const struct node *element, const struct node *list, const struct node *other)
{
	int32_t spare = 0;

	for (const struct node *n = other ? other->first : NULL; n; n = n->next)
		spare += same(n, element);
	for (const struct node *n = list->first; n != element; n = n->next)
		spare -= same(n, element);
	return spare > 0;
}

static bool same_kind(const struct node *a, const struct node *b)
{
	return !a->is_item || !strcmp(a->first->key, b->first->key);
}

/* Elements that were not kept as they are pair up by their kind, in order. */
static const struct node *partner(const struct node *element, const struct node *list,
				  const struct node *other)
{
	size_t skip = 0;

	for (const struct node *n = list->first; n != element; n = n->next)
		skip += same_kind(n, element) && !is_kept(n, list, other);
	for (const struct node *n = other ? other->first : NULL; n; n = n->next)
		if (same_kind(n, element) && !is_kept(n, other, list) && !skip--)
			return n;
	return NULL;
}

static struct side inside(const struct node *element)
{
	return (struct side){ element && element->is_item ? element->first : element, NULL };
}

static void compare_lists(json_t *changes, const char *base, struct side a, struct side b)
{
	const size_t before = json_array_size(changes);
	char path[PATH_SIZE];

	for (const struct node *n = a.node ? a.node->first : NULL; n; n = n->next) {
		path_of_element(base, a.owner, a.node, n, path);
		if (!is_kept(n, a.node, b.node))
			compare(changes, path, inside(n), inside(partner(n, a.node, b.node)));
	}
	for (const struct node *n = b.node ? b.node->first : NULL; n; n = n->next) {
		path_of_element(base, b.owner, b.node, n, path);
		if (!is_kept(n, b.node, a.node) && !partner(n, b.node, a.node))
			compare(changes, path, inside(NULL), inside(n));
	}
	if (json_array_size(changes) == before && a.node)
		json_array_append_new(
			changes, json_pack("{s:o, s:s, s:s}", "field",
					   json_sprintf("%s%s%s", base, *base && a.owner ? "." : "",
							a.owner ? a.node->key : ""),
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
	if (same(a.node, b.node))
		return;
	if ((holds_maps(a.node) || holds_maps(b.node)) &&
	    (!a.node || !b.node || a.node->kind == b.node->kind)) {
		compare_lists(changes, path, a, b);
	} else if (a.node && b.node && a.node->kind == NODE_MAP && b.node->kind == NODE_MAP) {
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

void fields_show(struct cli *cli, const struct edid *a, const struct edid *b, bool as_data)
{
	struct node *from = explain_edid(a, true), *to = explain_edid(b, true);
	json_t *changes = json_array();

	if (from && to)
		compare(changes, "", (struct side){ from, NULL }, (struct side){ to, NULL });
	for (size_t i = 0; i < json_array_size(changes); i++) {
		const json_t *change = json_array_get(changes, i);
		const char *was = json_string_value(json_object_get(change, "from")),
			   *is = json_string_value(json_object_get(change, "to")),
			   *name = json_string_value(json_object_get(change, "field"));
		char line[512];

		if (was && is)
			snprintf(line, sizeof(line), "%s: %.200s -> %.200s", name, was, is);
		else
			snprintf(line, sizeof(line), "%s %s: %.72s%s", name,
				 was ? "removed" : "added", was ? was : is,
				 strlen(was ? was : is) > 72 ? "..." : "");
		if (as_data)
			say(cli, "%s", line);
		else
			tell("  %s", line);
	}
	report_set(cli->report, "fields", changes);
	node_free(from);
	node_free(to);
}
