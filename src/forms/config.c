#include "forms/config.h"

#include "base/file.h"
#include "base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#define MAX_BYTES ((size_t)256 << 10)
#define LONGEST_TEXT 4096
/* Aliases can make a small file stand for a large or endless tree. */
#define DEEPEST 6
#define MAX_SETTINGS 8192

struct reader {
	yaml_document_t document;
	const char *path;
	size_t count;
	struct error *err;
};

enum status config_blame(const struct config_entry *s, struct error *err)
{
	return error_reword(err, err->status, "%.400s: line %u: %s", s->file, s->line, err->cause);
}

const struct config_entry *config_find(const struct config_entry *map, const char *key)
{
	const struct config_entry *s = map ? map->first : NULL;

	while (s && strcmp(s->key, key) != 0)
		s = s->next;
	return s;
}

/* NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds the depth. */
void config_free(struct config_entry *s)
{
	for (struct config_entry *next; s; s = next) {
		next = s->next;
		config_free(s->first);
		free(s->key);
		free(s->text);
		free(s);
	}
}

/* Adds the text of @node to *@text, after a comma if there is some. */
static enum status add_text(const struct reader *r, const struct config_entry *s,
			    const yaml_node_t *node, char **text)
{
	char *longer;

	if (node->type != YAML_SCALAR_NODE)
		return config_error(s, r->err,
				    "a plain text belongs here; quote one that has { or [");

	const char *value = (const char *)node->data.scalar.value;

	if (strlen(value) != node->data.scalar.length ||
	    strlen(value) + (*text ? strlen(*text) : 0) > LONGEST_TEXT)
		return config_error(s, r->err, "this text has over %d bytes, or a zero byte",
				    LONGEST_TEXT);
	if (asprintf(&longer, "%s%s%s", text_or(*text, ""), *text ? "," : "", value) < 0)
		return error_no_memory(r->err);
	free(*text);
	*text = longer;
	return STATUS_OK;
}

static enum status take_list(struct reader *r, struct config_entry *s, const yaml_node_t *node)
{
	for (const yaml_node_item_t *item = node->data.sequence.items.start;
	     item < node->data.sequence.items.top; item++) {
		const yaml_node_t *value = yaml_document_get_node(&r->document, *item);

		if (value->type != YAML_SCALAR_NODE)
			return config_error(s, r->err,
					    "write 'name: value' here, with no dash before it");
		if (add_text(r, s, value, &s->text))
			return r->err->status;
	}
	return s->text ? STATUS_OK : config_error(s, r->err, "this list is empty");
}

/* NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds the depth. */
static enum status take(struct reader *r, struct config_entry *s, const yaml_node_t *node,
			size_t depth)
{
	struct config_entry **end = &s->first;

	if (depth > DEEPEST || ++r->count > MAX_SETTINGS)
		return config_error(s, r->err, "this is over %d settings, or nested too deeply",
				    MAX_SETTINGS);
	if (node->type == YAML_SEQUENCE_NODE)
		return take_list(r, s, node);
	if (node->type != YAML_MAPPING_NODE)
		return add_text(r, s, node, &s->text);
	for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
	     pair < node->data.mapping.pairs.top; pair++) {
		const yaml_node_t *key = yaml_document_get_node(&r->document, pair->key);
		struct config_entry *child = *end = calloc(1, sizeof(*child));

		if (!child)
			return error_no_memory(r->err);
		child->file = r->path;
		child->line = (uint32_t)key->start_mark.line + 1;
		end = &child->next;
		if (add_text(r, child, key, &child->key))
			return r->err->status;
		if (config_find(s, (const char *)key->data.scalar.value) != child)
			return config_error(child, r->err, "the key '%.60s' is there twice",
					    child->key);
		if (take(r, child, yaml_document_get_node(&r->document, pair->value), depth + 1))
			return r->err->status;
	}
	return STATUS_OK;
}

static enum status explain_syntax(const struct reader *r, const yaml_parser_t *parser,
				  const uint8_t *data, size_t size)
{
	const struct config_entry place = { .file = r->path,
					    .line = (uint32_t)parser->problem_mark.line + 1 };
	const bool is_tab =
		parser->problem_mark.index < size && data[parser->problem_mark.index] == '\t';

	if (parser->error == YAML_READER_ERROR)
		return error_set(r->err, STATUS_USAGE,
				 "%.400s: this is not UTF-8 text, at byte %zu", r->path,
				 parser->problem_offset);
	if (memmem(data, size, "```", 3))
		return config_error(&place, r->err,
				    "remove the lines of ```, which are Markdown's");
	if (memmem(data, size, ":\xc2\xa0", 3))
		return config_error(&place, r->err,
				    "a colon here or above has a no-break space after it");
	if (is_tab)
		return config_error(&place, r->err, "the line is indented with a tab; use spaces");
	return config_error(&place, r->err, "this is not valid YAML: %s",
			    text_or(parser->problem, "out of memory"));
}

/* Takes the next document, if it has anything. *@more is false after the last. */
static enum status take_document(struct reader *r, struct config_entry *map, bool *more)
{
	const yaml_node_t *root = yaml_document_get_root_node(&r->document);

	*more = root;
	if (!root || (root->type == YAML_SCALAR_NODE && !root->data.scalar.length))
		return STATUS_OK;
	map->line = (uint32_t)root->start_mark.line + 1;
	if (map->first)
		return config_error(map, r->err, "a second document starts here");
	if (root->type != YAML_MAPPING_NODE)
		return config_error(map, r->err, "this file must have lines of 'key: value'");
	return take(r, map, root, 0);
}

/*
 * libyaml's loader takes time quadratic in the nesting depth, so the depth is checked first with
 * its event parser.
 */
static enum status check_depth(const struct reader *r, const uint8_t *data, size_t size)
{
	struct config_entry place = { .file = r->path };
	yaml_parser_t parser;
	yaml_event_t event;
	size_t depth = 0;

	if (!yaml_parser_initialize(&parser))
		return error_no_memory(r->err);
	yaml_parser_set_input_string(&parser, data, size);
	for (bool more = true;
	     more && depth <= DEEPEST + 2 && yaml_parser_parse(&parser, &event);) {
		const yaml_event_type_t type = event.type;

		depth += type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT;
		depth -= type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT;
		place.line = (uint32_t)event.start_mark.line + 1;
		more = type != YAML_STREAM_END_EVENT;
		yaml_event_delete(&event);
	}
	yaml_parser_delete(&parser);
	return depth > DEEPEST + 2 ? config_error(&place, r->err, "this is nested too deeply") :
				     STATUS_OK;
}

static enum status parse(struct reader *r, struct config_entry *map, const uint8_t *data,
			 size_t size)
{
	enum status status = STATUS_OK;
	yaml_parser_t parser;

	if (check_depth(r, data, size))
		return r->err->status;
	if (!yaml_parser_initialize(&parser))
		return error_no_memory(r->err);
	yaml_parser_set_input_string(&parser, data, size);
	for (bool more = true; more && !status;) {
		if (!yaml_parser_load(&parser, &r->document)) {
			status = explain_syntax(r, &parser, data, size);
			break;
		}
		status = take_document(r, map, &more);
		yaml_document_delete(&r->document);
	}
	yaml_parser_delete(&parser);
	if (!status && !map->first)
		return config_error(map, r->err, "the file is empty");
	return status;
}

enum status config_read(const char *path, struct config_entry **map, struct error *err)
{
	struct reader reader = { .path = path, .err = err };
	uint8_t *data = NULL;
	size_t size = 0;
	const int ret = file_read(path, MAX_BYTES, &data, &size);

	if (ret == -EFBIG)
		return error_set(err, STATUS_USAGE,
				 "%.800s is too large: ddctool reads %zu KiB at most", path,
				 MAX_BYTES >> 10);
	if (ret)
		return error_set(err, STATUS_FAILED, "cannot read %.800s: %s", path,
				 strerror(-ret));
	*map = calloc(1, sizeof(**map));
	if (*map)
		**map = (struct config_entry){ .file = path, .line = 1 };

	const enum status status = *map ? parse(&reader, *map, data, size) : error_no_memory(err);

	free(data);
	if (status) {
		config_free(*map);
		*map = NULL;
	}
	return status;
}
