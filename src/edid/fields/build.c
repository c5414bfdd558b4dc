#include "edid/fields/build.h"

#include "base/text.h"
#include "edid/fields/families.h"
#include "edid/fields/value.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): the tables bound the depth. */

/* The bytes that one layout is built in. */
struct site {
	struct built *built;
	size_t base, room; /* within @built */
	const struct layout_context *context;
	struct error *err;
	size_t cursor; /* the end of the fields so far, given or not */
	size_t used; /* the end of the fields that were given */
};

static enum status build_fields(struct site *s, const struct layout *layout,
				const struct node *value);

static uint8_t *bytes_of(const struct site *s)
{
	return s->built->bytes + s->base;
}

static void put_bits(const struct site *s, struct bits bits, uint32_t value)
{
	bits_put(bytes_of(s), bits, value);
	bits_put(s->built->known + s->base, bits, UINT32_MAX);
}

static void put_bytes(const struct site *s, size_t at, const void *bytes, size_t size)
{
	memcpy(bytes_of(s) + at, bytes, size);
	memset(s->built->known + s->base + at, 0xff, size);
}

static enum status located(const struct site *s, const struct node *node)
{
	return node_error(node, false, s->err->status, s->err, "%s", s->err->cause);
}

static bool is_yaml_null(const struct node *node)
{
	if (node->kind != NODE_SCALAR || node->is_string)
		return false;
	return !node->length || !strcasecmp(node->text, "null") || !strcmp(node->text, "~");
}

static enum status expect(const struct site *s, const struct node *node, enum node_kind kind,
			  const char *key)
{
	static const char *const names[] = { "a single value", "a list", "keys with values" };

	/* YAML's null stands for an empty list or map too. */
	if (node->kind == kind || is_yaml_null(node))
		return STATUS_OK;
	return node_error(node, false, STATUS_USAGE, s->err, "%s takes %s", key, names[kind]);
}

static enum status overflows(const struct site *s, const struct node *node, const char *key,
			     size_t over)
{
	return node_error(node, false, STATUS_REFUSED, s->err,
			  "%s overflows its block by %zu byte%s", key, over, text_plural(over));
}

static enum status read_number(const struct site *s, const struct node *node, uint32_t max,
			       uint32_t *number)
{
	if (node->kind == NODE_SCALAR && text_to_u32(node->text, max, number))
		return STATUS_OK;
	return node_error(node, false, STATUS_USAGE, s->err, "%s takes a whole number up to %u",
			  node->key, max);
}

/* Pairs of hex digits, with or without spaces or dashes. SIZE_MAX if @node is no such thing. */
static size_t read_hex(const struct node *node, uint8_t *bytes, size_t room)
{
	size_t size = 0;

	for (const char *at = node->text; at && *(at += strspn(at, " -\n")); at += 2)
		if (size == room ||
		    !text_from_hex((const char[]){ at[0], at[1], 0 }, bytes + size++, 1))
			return SIZE_MAX;
	return node->text ? size : SIZE_MAX;
}

static void note_doubt(const struct site *s, const struct field *f, const struct node *node,
		       uint32_t bits)
{
	struct doubts *doubts = s->context->doubts;
	struct error why;

	if (!doubts || !value_misleads(f, node->text, bits, s->context->revision, &why))
		return;
	node_error(node, false, STATUS_USAGE, &why, "%s", why.cause);
	if (doubts->count < DOUBTS_KEPT)
		snprintf(doubts->text[doubts->count], sizeof(*doubts->text), "%.255s", why.cause);
	doubts->count++;
}

static enum status build_scalar(const struct site *s, const struct field *f, size_t base,
				const struct node *node)
{
	const size_t at = base + f->bits->at;
	uint32_t value = f->type == FIELD_CHECKSUM ?
				 edid_checksum(bytes_of(s) + f->end, at - f->end) :
				 field_get(f, s->built->defaults + s->base + base);

	if (node && expect(s, node, NODE_SCALAR, f->key))
		return s->err->status;
	if (node && value_parse(f, node->text, &value, s->err))
		return located(s, node);
	if (node && node->is_typed)
		note_doubt(s, f, node, value);
	field_put(f, bytes_of(s) + base, value);
	field_put(f, s->built->known + s->base + base, UINT32_MAX);
	return STATUS_OK;
}

static enum status build_hex(const struct site *s, const struct field *f, const struct node *node)
{
	const size_t size = (size_t)f->end - f->bits->at;
	uint8_t bytes[EDID_BLOCK] = { 0 };

	if (node && read_hex(node, bytes, size) != size)
		return node_error(node, false, STATUS_USAGE, s->err,
				  "%s takes %zu bytes in hex, in quotes", f->key, size);
	put_bytes(s, f->bits->at, bytes, size);
	return STATUS_OK;
}

/* Flags with no fixed count run to the block's end, and take as many bytes as they need. */
static enum status build_flags(struct site *s, const struct field *f, size_t base,
			       const struct node *node)
{
	const size_t at = base + f->bits->at,
		     count = f->bits->count ? f->bits->count : 8 * (s->room - at);
	const uint8_t *defaults = s->built->defaults + s->base;
	char word[VALUE_SIZE];

	if (node && expect(s, node, NODE_LIST, f->key))
		return s->err->status;
	for (uint32_t n = 0; n < count; n++)
		if (value_word(f, n, word))
			put_bits(s, field_flag(f, base, n),
				 !node && bits_get(defaults, field_flag(f, base, n)));
	for (const struct node *flag = node ? node->first : NULL; flag; flag = flag->next) {
		uint32_t n;

		if (expect(s, flag, NODE_SCALAR, f->key))
			return s->err->status;
		if (value_parse_flag(f, flag->text, count, &n, s->err))
			return located(s, flag);
		put_bits(s, field_flag(f, base, n), 1);
		s->used = max_size(s->used, field_flag(f, base, n).at + 1U);
	}
	return STATUS_OK;
}

static enum status build_text(const struct site *s, const struct field *f, const struct node *node,
			      size_t *end, size_t limit)
{
	const size_t room = limit - *end, length = node ? node->length : 0;
	uint8_t text[EDID_BLOCK + 1];

	if (node && expect(s, node, NODE_SCALAR, f->key))
		return s->err->status;
	if (node && length > room)
		return node_error(node, false, STATUS_USAGE, s->err,
				  "the text has %zu characters, and %zu fit", length, room);
	memset(text, ' ', sizeof(text));
	memcpy(text, node ? node->text : "", length);
	text[length] = '\n';
	put_bytes(s, *end, text, f->flags & FIELD_SLOTS ? room : length);
	*end += length;
	return STATUS_OK;
}

static struct site inner(const struct site *s, size_t at)
{
	return (struct site){ s->built,	  s->base + at, s->room > at ? s->room - at : 0,
			      s->context, s->err,	0,
			      0 };
}

static enum status build_entry(const struct site *s, const struct field *f,
			       const struct node *entry, size_t *end, size_t limit)
{
	struct site site = inner(s, *end);

	/* Give the entry ample room, so that an overflow is reported below, for the whole list. */
	site.room = EDID_BLOCK;
	if (build_fields(&site, f->layout, entry))
		return s->err->status;
	*end += max_size(site.cursor, f->layout->size);
	return *end > limit ? overflows(s, entry, f->key, *end - limit) : STATUS_OK;
}

static const char *key_of(const struct node *item)
{
	if (item->kind != NODE_MAP)
		return item->text;
	return item->first ? item->first->key : NULL;
}

static enum status find_kind(const struct site *s, const struct family *family,
			     const struct node *item, const struct layout **kind)
{
	const struct node *named = item->kind == NODE_MAP ? item->first : item;
	const char *key = key_of(item);

	*kind = family->kinds[0];
	if (!key || (named != item && named->next))
		return node_error(named && named != item ? named->next : item, true, STATUS_USAGE,
				  s->err,
				  "each %s is one key that names its kind; check the indentation",
				  family->name);
	for (const struct layout *const *k = family->kinds; *k; k++)
		if (!strcasecmp(key, (*k)->key)) {
			*kind = *k;
			return STATUS_OK;
		}

	const char *nearest = "";

	for (const struct layout *const *k = family->kinds; *k; k++)
		nearest = text_nearer(key, nearest, (*k)->key);
	return node_error(named, true, STATUS_USAGE, s->err,
			  "'%.40s' is not a known %s; the nearest is '%s'", key, family->name,
			  nearest);
}

static enum status build_listed(const struct site *s, const struct family *family,
				const struct node *item, struct built *built)
{
	const struct layout *kind;

	if (find_kind(s, family, item, &kind))
		return s->err->status;
	return build_item(family, kind,
			  item->first ? item->first :
					&(struct node){ .kind = NODE_MAP,
							.line = item->line,
							.column = item->column },
			  s->context, built, s->err);
}

static enum status build_member(const struct site *s, const struct field *f,
				const struct node *item, size_t *end, size_t limit)
{
	struct built built = { .size = 0 };

	if (build_listed(s, f->family, item, &built))
		return s->err->status;
	if (*end + built.size > limit)
		return overflows(s, item, f->key, *end + built.size - limit);
	put_bytes(s, *end, built.bytes, built.size);
	*end += built.size;
	return STATUS_OK;
}

static enum status build_list(struct site *s, const struct field *f, size_t start,
			      const struct node *node, const struct node *count)
{
	const size_t limit = max_size(start, f->end ? min_size(f->end, s->room) : s->room);
	const uint32_t max = (1U << f->count.count) - 1;
	size_t end = start;
	uint32_t stored = 0;

	if (f->type == FIELD_TEXT ? build_text(s, f, node, &end, limit) :
				    node && expect(s, node, NODE_LIST, f->key))
		return s->err->status;
	for (const struct node *each = node ? node->first : NULL; each; each = each->next)
		if ((f->family ? build_member : build_entry)(s, f, each, &end, limit))
			return s->err->status;
	if (f->flags & FIELD_SLOTS && f->type != FIELD_TEXT)
		put_bytes(s, end, s->built->defaults + s->base + end, limit - end);
	if (count && read_number(s, count, max, &stored))
		return s->err->status;
	if (!count || (end > start && stored < end - start + f->count_bias))
		stored = (uint32_t)(end - start + f->count_bias);
	if (node && max && stored > max)
		return overflows(s, node, f->key, stored - max);
	put_bits(s, f->count, stored);
	end = f->flags & FIELD_SLOTS ?
		      limit :
		      min_size(limit, start + max_size(stored, f->count_bias) - f->count_bias);
	s->cursor = max_size(s->cursor, end);
	s->used = max_size(s->used, end > start ? end : 0);
	return STATUS_OK;
}

static enum status build_group(struct site *s, const struct field *f, size_t start,
			       const struct node *node)
{
	struct site site = inner(s, start);

	if (f->count.count && !node)
		return STATUS_OK;
	put_bits(s, f->count, 1);
	if (build_fields(&site, f->layout, node ? node : &(struct node){ .kind = NODE_MAP }))
		return s->err->status;
	s->cursor = max_size(s->cursor, start + max_size(site.cursor, f->layout->size));
	s->used = max_size(s->used, node ? start + max_size(site.used, f->layout->size) : 0);
	return STATUS_OK;
}

static enum status build_field(struct site *s, const struct field *f, const struct node *node,
			       const struct node *count)
{
	const size_t base = f->flags & FIELD_FOLLOWS ? s->cursor : 0, end = base + field_end(f);

	if (end > s->room)
		return node ? overflows(s, node, f->key, end - s->room) : STATUS_OK;
	if (f->type == FIELD_GROUP)
		return build_group(s, f, end, node);
	if (f->type == FIELD_TEXT || f->type >= FIELD_ENTRIES)
		return build_list(s, f, end, node, count);
	s->cursor = max_size(s->cursor, end);
	s->used = max_size(s->used, node ? end : 0);
	if (f->type == FIELD_FLAGS)
		return build_flags(s, f, base, node);
	return f->type == FIELD_HEX ? build_hex(s, f, node) : build_scalar(s, f, base, node);
}

/* Data sheets give a back porch, where a timing holds the whole blanking. */
static const struct blanking {
	const char *whole, *parts[3];
} blankings[] = { { "h_blank", { "h_back", "h_front", "h_sync" } },
		  { "v_blank", { "v_back", "v_front", "v_sync" } } };

/* The blanking that @f holds, if @map gives its back porch; or NULL. */
static const struct blanking *by_back_porch(const struct field *f, const struct node *map)
{
	for (const struct blanking *b = blankings; b < blankings + COUNT_OF(blankings); b++)
		if (!strcmp(f->key, b->whole) && node_find(map, b->parts[0]))
			return b;
	return NULL;
}

static enum status build_blanking(struct site *s, const struct field *f, const struct blanking *b,
				  const struct node *map)
{
	const struct node *whole = node_find(map, b->whole);
	struct node made = *node_find(map, b->parts[0]);
	char text[VALUE_SIZE];
	uint32_t sum = 0, number = 0;

	for (size_t n = 0; n < COUNT_OF(b->parts); n++, sum += number) {
		const struct node *part = node_find(map, b->parts[n]);

		if (!part)
			return node_error(map, true, STATUS_USAGE, s->err, "%s is missing",
					  b->parts[n]);
		if (read_number(s, part, UINT16_MAX, &number))
			return s->err->status;
	}
	if (whole && whole->is_typed &&
	    (read_number(s, whole, UINT32_MAX, &number) || number != sum))
		return node_error(
			whole, false, STATUS_USAGE, s->err,
			"the porches and the sync add up to %u; give that as %s, or leave it out",
			sum, b->whole);
	made.length = (size_t)snprintf(text, sizeof(text), "%u", sum);
	made.text = text;
	return build_field(s, f, &made, NULL);
}

static enum status check_key(const struct site *s, const struct layout *layout,
			     const struct node *child)
{
	const bool is_base = layout == &layout_base;
	const char *const others[] = { layout->key ? "raw" : NULL,
				       layout->key && !is_base ? "length" : NULL,
				       is_base ? "extensions" : NULL,
				       is_base ? BUILD_VERSION_KEY : NULL };
	const char *nearest = "";

	for (const struct blanking *b = blankings; b < blankings + COUNT_OF(blankings); b++)
		if (!strcmp(child->key, b->parts[0]) && layout_find(layout, bytes_of(s), b->whole))
			return STATUS_OK;
	for (size_t n = 0; n < COUNT_OF(others); n++)
		if (others[n] && !strcmp(child->key, others[n]))
			return STATUS_OK;
	for (const struct field *f = layout->fields; f && f->key; f++)
		if ((!strcmp(child->key, f->key) ||
		     (f->count_key && !strcmp(child->key, f->count_key))) &&
		    field_applies(f, bytes_of(s)))
			return STATUS_OK;
	for (const struct field *f = layout->fields; f && f->key; f++)
		nearest = text_nearer(child->key, nearest, f->key);
	for (size_t n = 0; n < COUNT_OF(others); n++)
		nearest = text_nearer(child->key, nearest, others[n]);
	if (!strcmp(child->key, nearest)) {
		node_error(child, true, STATUS_USAGE, s->err,
			   "%s does not go with the version, format or kind that is given here",
			   nearest);
		return error_hint(s->err, "some fields need EDID 1.4 (revision 4), a digital or an "
					  "analog input, or another version of their block");
	}
	return node_error(child, true, STATUS_USAGE, s->err,
			  "unknown key '%.40s'; the nearest is '%s'", child->key, nearest);
}

static enum status build_fields(struct site *s, const struct layout *layout,
				const struct node *value)
{
	const struct field *missing = NULL;
	const bool is_main =
		value->kind != NODE_MAP && layout->fields && layout->fields->flags & FIELD_MAIN;

	if (!is_main && expect(s, value, NODE_MAP, text_or(value->key, "this entry")))
		return s->err->status;
	for (const struct field *f = layout->fields; f && f->key; f++) {
		const struct node *node =
			is_main && f == layout->fields ? value : node_find(value, f->key);
		const struct blanking *blanking = by_back_porch(f, value);
		const struct node *count = f->count_key ? node_find(value, f->count_key) : NULL;
		const bool is_given = node || blanking;

		if (!field_applies(f, bytes_of(s)))
			continue;
		if (!missing && !is_given && f->flags & FIELD_REQUIRED)
			missing = f;
		if (blanking ? build_blanking(s, f, blanking, value) :
			       build_field(s, f, node, count))
			return s->err->status;
	}
	for (const struct node *child = is_main ? NULL : value->first; child; child = child->next)
		if (check_key(s, layout, child))
			return s->err->status;
	return missing ? node_error(value, true, STATUS_USAGE, s->err, "%s is missing",
				    missing->key) :
			 STATUS_OK;
}

static enum status build_raw(struct site *s, const struct node *raw)
{
	if (expect(s, raw, NODE_MAP, "raw"))
		return s->err->status;
	for (const struct node *run = raw->first; run; run = run->next) {
		uint32_t at;
		const size_t size = text_to_u32(run->key, (uint32_t)s->room - 1, &at) ?
					    read_hex(run, bytes_of(s) + at, s->room - at) :
					    SIZE_MAX;

		if (size == SIZE_MAX)
			return node_error(run, true, STATUS_USAGE, s->err,
					  "raw takes an offset and hex bytes in quotes, as 5: \"0a "
					  "ff\", within the block's %zu bytes",
					  s->room);
		s->used = max_size(s->used, at + size);
	}
	return STATUS_OK;
}

void build_defaults(const struct family *family, const struct layout *kind,
		    const struct layout_context *context, struct built *built)
{
	memset(built, 0, sizeof(*built));
	if (kind->prepare)
		kind->prepare(built->bytes, context);
	family->put_head(built->bytes, kind->tag, max_size(kind->size, family->head));
	memcpy(built->defaults, built->bytes, sizeof(built->bytes));
}

enum status build_item(const struct family *family, const struct layout *kind,
		       const struct node *value, const struct layout_context *context,
		       struct built *built, struct error *err)
{
	struct site s = { built, 0, family->max, context, err, 0, 0 };
	const struct node *length = node_find(value, "length"), *raw = node_find(value, "raw");
	uint32_t given = 0;

	build_defaults(family, kind, context, built);
	built->size = family->max;
	if (kind->expand && value->kind == NODE_SCALAR)
		return kind->expand(value->text, built->bytes, context, err) ? located(&s, value) :
									       STATUS_OK;
	if (length && !family->head && kind != &layout_base)
		return node_error(length, true, STATUS_USAGE, err, "each %s has the same length",
				  family->name);
	if (length && family->head &&
	    read_number(&s, length, (uint32_t)family->max - family->head, &given))
		return err->status;
	if (raw && build_raw(&s, raw))
		return err->status;

	const size_t min = length ? family->head + given : max_size(kind->size, family->head);

	/* Some fields depend on the length. */
	family->put_head(built->bytes, kind->tag, min);
	if (build_fields(&s, kind, value))
		return err->status;
	if (family->head) {
		built->size = max_size(s.used, min);
		family->put_head(built->bytes, kind->tag, built->size);
	}
	return STATUS_OK;
}

/* NOLINTEND(misc-no-recursion) */

/* The extensions are built before the base block, but need its revision. */
static uint8_t revision_of(const struct node *root)
{
	const struct node *node = node_find(root, "revision");

	return node && node->text && strtod(node->text, NULL) < 4 ?
		       (uint8_t)(strtoul(node->text, NULL, 0) & 3) :
		       4;
}

static bool is_analog(const struct node *root)
{
	const struct node *input = node_find(root, "input"),
			  *node = input ? node_find(input, "digital") : NULL;
	const struct field *f = layout_field(&layout_base, (uint8_t[EDID_BLOCK]){ 0 }, "digital");
	uint32_t digital;

	if (!node || !node->text)
		return false;
	return !value_parse(f, node->text, &digital, &(struct error){ 0 }) && !digital;
}

enum status build_edid(const struct node *root, struct edid *edid, struct error *err)
{
	return build_typed_edid(root, edid, NULL, err);
}

enum status build_typed_edid(const struct node *root, struct edid *edid, struct doubts *doubts,
			     struct error *err)
{
	const struct node *list = node_find(root, "extensions"),
			  *blocks[EDID_MAX_SIZE / EDID_BLOCK] = { root };
	struct layout_context context = { edid, 0, revision_of(root), doubts, is_analog(root) };
	const struct site s = { .context = &context, .err = err };
	struct built built;
	size_t count = 1;

	if (list && expect(&s, list, NODE_LIST, "extensions"))
		return err->status;
	for (const struct node *block = list ? list->first : NULL; block; block = block->next) {
		if (count == COUNT_OF(blocks))
			return node_error(block, false, STATUS_REFUSED, err,
					  "an EDID has 255 extensions at most");
		blocks[count++] = block;
	}
	edid->size = count * EDID_BLOCK;
	edid->out_of_reach = false;
	/* Build the last block first: a block map and the count depend on the blocks after them. */
	while (count--) {
		context.start = count * EDID_BLOCK;
		if (count ? build_listed(&s, &family_extensions, blocks[count], &built) :
			    build_item(&family_base, &layout_base, root, &context, &built, err))
			return err->status;
		memcpy(edid->bytes + context.start, built.bytes, EDID_BLOCK);
	}
	return STATUS_OK;
}
