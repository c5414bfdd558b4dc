/*
 * Each block is decoded by its layout, and then built again from the result. Bytes that differ go
 * under "raw". If the block still does not come out the same, it is decoded as one of an unknown
 * kind, so no byte can be lost.
 */
#include "edid/fields/explain.h"

#include "edid/fields/build.h"
#include "edid/fields/families.h"
#include "edid/fields/value.h"

#include <stdio.h>
#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): the tables bound the depth. */

struct view {
	const uint8_t *bytes, *defaults; /* both readable far past @size */
	size_t size, cursor;
	const struct layout_context *context;
	bool all;
	size_t at; /* of @bytes in the EDID */
};

static void explain_fields(struct view *v, const struct layout *layout, struct node *map);
static bool explain_as(const struct view *item, const struct family *family,
		       const struct layout *kind, struct node *map);

static struct view inner(const struct view *v, size_t at, size_t end)
{
	return (struct view){ v->bytes + at, v->defaults + at, end - at,  0,
			      v->context,    v->all,	       v->at + at };
}

static bool is_shown(const struct view *v, const struct field *f, bool is_default)
{
	return !is_default || f->flags & (FIELD_ALWAYS | FIELD_REQUIRED | FIELD_MAIN) ||
	       (v->all && !(f->flags & FIELD_HIDDEN));
}

static void add_hex(struct node *map, const char *key, const uint8_t *bytes, size_t size)
{
	char text[3 * EDID_BLOCK + 1];

	for (size_t i = 0; i < size; i++)
		snprintf(text + 3 * i, 4, "%02x ", bytes[i]);
	node_add_text(map, key, text, 3 * size - 1);
}

static void explain_scalar(const struct view *v, const struct field *f, size_t base,
			   struct node *map)
{
	const size_t at = base + f->bits->at;
	const uint32_t bits = field_get(f, v->bytes + base);
	char text[VALUE_SIZE];

	if (f->type == FIELD_CHECKSUM ? bits == edid_checksum(v->bytes + f->end, at - f->end) :
					!is_shown(v, f, bits == field_get(f, v->defaults + base)))
		return;
	value_format(f, bits, text);

	struct node *node = f->flags & FIELD_QUOTED ?
				    node_add_text(map, f->key, text, strlen(text)) :
				    node_add_word(map, f->key, "%s", text);

	if (node) {
		node->field = f;
		node->base = v->at + base;
	}
}

static void explain_flags(const struct view *v, const struct field *f, size_t base,
			  struct node *map)
{
	const size_t count = f->bits->count ? f->bits->count : 8 * (v->size - base - f->bits->at);
	struct node *before = map->last, *list = node_add(map, f->key, NODE_LIST);
	char word[VALUE_SIZE];

	if (!list)
		return;
	list->one_line = true;
	for (uint32_t n = 0; n < count; n++)
		if (bits_get(v->bytes, field_flag(f, base, n)) && value_word(f, n, word))
			node_add_word(list, NULL, "%s", word);
	if (!is_shown(v, f, !list->first))
		node_cut_after(map, before);
}

/* A text that is padded in any other way than a newline and spaces is shown with its padding. */
static void explain_text(const struct view *v, const struct field *f, size_t start, size_t end,
			 struct node *map)
{
	const uint8_t *text = v->bytes + start;
	size_t length = end - start;

	while (f->flags & FIELD_SLOTS && length && text[length - 1] == ' ')
		length--;
	length = f->flags & FIELD_SLOTS && length && text[length - 1] == '\n' ? length - 1 :
										end - start;

	struct node *node =
		is_shown(v, f, !length) ? node_add_text(map, f->key, text, length) : NULL;

	if (node)
		node->is_text = true;
}

static bool has_only_main_field(const struct node *map, const struct layout *layout)
{
	if (!map->first || map->first->next)
		return false;
	if (!layout->fields || !(layout->fields->flags & FIELD_MAIN))
		return false;
	return !strcmp(map->first->key, layout->fields->key);
}

/*
 * Applies the style and comment of @layout to @map. If @map has only its main field, it is replaced
 * by that field's value.
 */
static void finish(struct node *map, const struct layout *layout, const uint8_t *bytes, size_t size)
{
	struct node *only = map->first;

	map->one_line = layout->one_line;
	if (has_only_main_field(map, layout)) {
		map->first = map->last = NULL;
		node_replace(map, only);
	}
	if (layout->comment)
		layout->comment(bytes, size, map->comment, sizeof(map->comment));
}

/* Each of these adds one element to @list and returns its size, or 0 where none is left. */
static size_t explain_entry(struct view *v, const struct field *f, struct node *list)
{
	struct node *entry = v->size < f->layout->size ? NULL : node_add(list, NULL, NODE_MAP);

	if (!entry)
		return 0;
	explain_fields(v, f->layout, entry);
	finish(entry, f->layout, v->bytes, v->size);
	return v->cursor > v->size ? 0 : max_size(v->cursor, f->layout->size);
}

static size_t explain_member(struct view *v, const struct family *family, bool in_slots,
			     struct node *list)
{
	uint32_t tag = 0;
	size_t size = family->measure(v->bytes, v->size, &tag);

	size = in_slots ? family->max : size;

	struct node *item = size && size <= v->size ? node_add(list, NULL, NODE_MAP) : NULL;
	const struct layout *kind = family_kind(family, tag);

	if (!item)
		return 0;
	item->is_item = true;
	v->size = size;
	if (explain_as(v, family, kind, node_add(item, kind->key, NODE_MAP)))
		return size;
	kind = family_kind(family, LAYOUT_ANY);
	node_cut_after(item, NULL);
	return explain_as(v, family, kind, node_add(item, kind->key, NODE_MAP)) ? size : 0;
}

/* Returns where the elements end. */
static size_t explain_elements(const struct view *v, const struct field *f, size_t at, size_t end,
			       struct node *map)
{
	struct node *before = map->last, *list = node_add(map, f->key, NODE_LIST), *kept = NULL;

	if (!list)
		return at;
	for (size_t size = 1; size && at < end; at += size) {
		struct view element = inner(v, at, end);

		size = f->family ?
			       explain_member(&element, f->family, f->flags & FIELD_SLOTS, list) :
			       explain_entry(&element, f, list);
		if (size && (!(f->flags & FIELD_SLOTS) ||
			     memcmp(v->bytes + at, v->defaults + at, size) != 0))
			kept = list->last;
	}
	node_cut_after(list, kept);
	list->one_line = f->layout && !f->layout->comment && f->layout->fields->flags & FIELD_MAIN;
	if (!is_shown(v, f, !kept))
		node_cut_after(map, before);
	return at;
}

static void explain_list(struct view *v, const struct field *f, size_t start, struct node *map)
{
	const size_t stored = bits_get(v->bytes, f->count);
	size_t end = max_size(start, f->end ? min_size(f->end, v->size) : v->size), listed;

	if (f->count.count)
		end = min_size(end, start + max_size(stored, f->count_bias) - f->count_bias);
	if (f->type == FIELD_TEXT)
		explain_text(v, f, start, listed = end, map);
	else
		listed = explain_elements(v, f, start, end, map);
	if (f->count_key && stored != listed - start + f->count_bias)
		node_add_word(map, f->count_key, "%zu", stored);
	v->cursor = max_size(v->cursor, f->count.count ? end : listed);
}

static void explain_group(struct view *v, const struct field *f, size_t start, struct node *map)
{
	struct view group = inner(v, start, v->size);
	struct node *before = map->last;
	struct node *node =
		(f->count.count && !bits_get(v->bytes, f->count)) || group.size < f->layout->size ?
			NULL :
			node_add(map, f->key, NODE_MAP);

	if (!node)
		return;
	explain_fields(&group, f->layout, node);
	finish(node, f->layout, group.bytes, group.size);
	v->cursor = max_size(v->cursor, start + max_size(group.cursor, f->layout->size));
	if (!f->count.count && !node->first)
		node_cut_after(map, before);
}

static void explain_fields(struct view *v, const struct layout *layout, struct node *map)
{
	for (const struct field *f = layout->fields; f && f->key; f++) {
		const size_t base = f->flags & FIELD_FOLLOWS ? v->cursor : 0,
			     end = base + field_end(f);

		if (!field_applies(f, v->bytes))
			continue;
		if (f->type <= FIELD_CHECKSUM && f->type != FIELD_TEXT)
			v->cursor = max_size(v->cursor, end);
		if (end > v->size)
			continue;
		if (f->type == FIELD_GROUP)
			explain_group(v, f, end, map);
		else if (f->type == FIELD_TEXT || f->type >= FIELD_ENTRIES)
			explain_list(v, f, end, map);
		else if (f->type == FIELD_FLAGS)
			explain_flags(v, f, base, map);
		else if (f->type == FIELD_HEX)
			add_hex(map, f->key, v->bytes + f->bits->at, end - f->bits->at);
		else
			explain_scalar(v, f, base, map);
	}
}

/*
 * Adds under "raw" each run of bytes that differ from @built in bits that no field covers. False if
 * there is none.
 */
static bool add_raw(const struct view *v, const struct built *built, struct node *map)
{
	uint8_t unknown[EDID_BLOCK];
	struct node *raw = NULL;
	char offset[24];

	for (size_t at = 0, start = 0; at <= v->size; at++) {
		if (at < v->size && (v->bytes[at] ^ built->bytes[at]) & ~built->known[at]) {
			unknown[at] = v->bytes[at] & (uint8_t)~built->known[at];
			continue;
		}
		if (at > start) {
			raw = raw ? raw : node_add(map, "raw", NODE_MAP);
			snprintf(offset, sizeof(offset), "%zu", start);
			add_hex(raw, offset, unknown + start, at - start);
		}
		start = at + 1;
	}
	if (raw)
		raw->one_line = true;
	return raw;
}

static bool explain_as(const struct view *item, const struct family *family,
		       const struct layout *kind, struct node *map)
{
	uint8_t bytes[BUILD_ROOM] = { 0 };
	struct built empty, built;
	struct view v = {
		bytes, empty.defaults, item->size, 0, item->context, item->all, item->at
	};
	struct error err;

	if (!map)
		return false;
	memcpy(bytes, item->bytes, item->size);
	build_defaults(family, kind, v.context, &empty);
	explain_fields(&v, kind, map);
	if (build_item(family, kind, map, v.context, &built, &err))
		return false;
	if (built.size != v.size) {
		node_add_word(map, "length", "%zu", v.size - family->head);
		if (build_item(family, kind, map, v.context, &built, &err))
			return false;
	}
	if (add_raw(&v, &built, map) && build_item(family, kind, map, v.context, &built, &err))
		return false;
	finish(map, kind, bytes, v.size);
	return built.size == v.size && !memcmp(built.bytes, bytes, v.size);
}

/* NOLINTEND(misc-no-recursion) */

struct node *explain_edid(const struct edid *edid, bool all)
{
	struct node *root = node_root(NODE_MAP);
	struct layout_context context = { .edid = edid };
	struct view v = { edid->bytes, edid->bytes, EDID_BLOCK, 0, &context, all, 0 };

	node_add_word(root, BUILD_VERSION_KEY, "%d", BUILD_VERSION);

	bool whole = explain_as(&v, &family_base, &layout_base, root);
	struct node *list =
		edid->size > EDID_BLOCK ? node_add(root, "extensions", NODE_LIST) : NULL;

	for (context.start = EDID_BLOCK; context.start < edid->size && whole;
	     context.start += EDID_BLOCK) {
		v.bytes = edid->bytes + context.start;
		v.at = context.start;
		whole = explain_member(&v, &family_extensions, true, list);
	}
	if (whole)
		return root;
	node_free(root);
	return NULL;
}
