#include "forms/yaml.h"

#include "base/text.h"
#include "edid/fields/build.h"
#include "forms/charset.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#define DEEPEST 16
#define MAX_NODES 200000
#define MAX_KEYS 256
#define LONGEST_TEXT 1024

struct reader {
	struct node *open[DEEPEST + 1]; /* the first is a list that takes the documents */
	size_t depth, nodes;
	/* The position of the next value's key; its line is 0 if none is pending. */
	struct node key;
	char key_text[LONGEST_TEXT + 1];
	struct error *err;
};

static struct node place_of(yaml_mark_t mark)
{
	return (struct node){ .line = (uint32_t)mark.line + 1,
			      .column = (uint32_t)mark.column + 1 };
}

/* A monitor's text is bytes, which stand as the characters U+0000 to U+00FF. */
static enum status read_scalar(const struct reader *r, const yaml_event_t *event, char *text,
			       size_t *length)
{
	const struct node place = place_of(event->start_mark);
	const size_t size = event->data.scalar.length;

	*length = 0;
	for (size_t at = 0, step; at < size; at += step) {
		uint32_t code = 0;

		step = text_utf8_decode(event->data.scalar.value + at, size - at, &code);
		if (!step || code > UINT8_MAX || *length == LONGEST_TEXT)
			return node_error(&place, false, STATUS_INVALID, r->err,
					  *length == LONGEST_TEXT ?
						  "this value is far too long" :
						  "an EDID cannot hold the character U+%04X",
					  code);
		text[(*length)++] = (char)code;
	}
	text[*length] = '\0';
	return STATUS_OK;
}

static enum status take_key(struct reader *r, const yaml_event_t *event)
{
	size_t length, count = 0;

	r->key = place_of(event->start_mark);
	if (event->type != YAML_SCALAR_EVENT)
		return node_error(&r->key, false, STATUS_INVALID, r->err,
				  "a key must be a single word");
	if (read_scalar(r, event, r->key_text, &length))
		return r->err->status;
	for (size_t i = 0; i < length && isalpha((uint8_t)*r->key_text); i++)
		r->key_text[i] = (char)tolower((uint8_t)r->key_text[i]);
	for (const struct node *other = r->open[r->depth]->first; other; other = other->next)
		if (!strcmp(other->key, r->key_text) || ++count == MAX_KEYS)
			return node_error(&r->key, false, STATUS_INVALID, r->err,
					  count == MAX_KEYS ? "'%.40s' is one key too many" :
							      "the key '%.40s' is there twice",
					  r->key_text);
	return STATUS_OK;
}

static enum status take_value(struct reader *r, const yaml_event_t *event)
{
	const struct node place = place_of(event->start_mark);
	const char *key = r->key.line ? r->key_text : NULL;
	const bool is_scalar = event->type == YAML_SCALAR_EVENT;
	char text[LONGEST_TEXT + 1];
	size_t length = 0;

	/* A closing --- starts an empty document. */
	if (!r->depth && is_scalar && event->data.scalar.plain_implicit &&
	    !event->data.scalar.length)
		return STATUS_OK;
	if (!r->depth && r->open[0]->first)
		return node_error(&place, false, STATUS_INVALID, r->err,
				  "a file holds one EDID, and a second document starts here");
	if ((!is_scalar && r->depth == DEEPEST) || ++r->nodes > MAX_NODES)
		return node_error(&place, false, STATUS_INVALID, r->err, "this is %s for an EDID",
				  r->nodes > MAX_NODES ? "far too much" : "nested too deeply");
	if (is_scalar && read_scalar(r, event, text, &length))
		return r->err->status;

	const enum node_kind kind = event->type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
	struct node *node = is_scalar ? node_add_text(r->open[r->depth], key, text, length) :
					node_add(r->open[r->depth], key, kind);

	if (!node)
		return error_no_memory(r->err);
	node->is_string = is_scalar && event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
	node->is_typed = true;
	node->line = place.line;
	node->column = place.column;
	node->key_line = r->key.line;
	node->key_column = r->key.column;
	r->key.line = 0;
	if (!is_scalar)
		r->open[++r->depth] = node;
	return STATUS_OK;
}

static enum status take_event(struct reader *r, const yaml_event_t *event)
{
	const struct node place = place_of(event->start_mark);

	switch (event->type) {
	case YAML_ALIAS_EVENT:
		return node_error(&place, false, STATUS_INVALID, r->err,
				  "aliases are not allowed; write the value out");
	case YAML_SCALAR_EVENT:
	case YAML_SEQUENCE_START_EVENT:
	case YAML_MAPPING_START_EVENT:
		return (r->open[r->depth]->kind == NODE_MAP && !r->key.line ? take_key :
									      take_value)(r, event);
	case YAML_SEQUENCE_END_EVENT:
	case YAML_MAPPING_END_EVENT:
		r->depth -= r->depth > 0;
		return STATUS_OK;
	default:
		return STATUS_OK;
	}
}

/* The usual causes of a syntax error on @line, which libyaml does not name; or else @problem. */
static const char *cause_on(const uint8_t *data, size_t size, size_t line, const char *problem)
{
	size_t at = 0;

	for (; at < size && line; at++)
		line -= data[at] == '\n';
	/* Skip the indentation. In UTF-16, that includes zero bytes. */
	while (at < size && (data[at] == ' ' || data[at] == '-' || !data[at]))
		at++;
	if (at < size && data[at] == '\t')
		return "the line is indented with a tab; use spaces";
	if (at < size && data[at] == '`')
		return "the line is a Markdown fence; delete it";
	if (memmem(data, size, ":\xc2\xa0", 3))
		return "a colon has a no-break space after it; use a plain space";
	return problem;
}

struct node *yaml_form_parse(const uint8_t *data, size_t size, struct error *err)
{
	struct node documents = { .kind = NODE_LIST };
	struct reader r = { .open = { &documents }, .err = err };
	yaml_parser_t parser;
	enum status status = yaml_parser_initialize(&parser) ? STATUS_OK : error_no_memory(err);

	if (status)
		return NULL;
	yaml_parser_set_input_string(&parser, data, size);
	for (bool more = true; more && !status;) {
		yaml_event_t event;

		if (!yaml_parser_parse(&parser, &event)) {
			const struct node place =
				place_of(parser.error == YAML_READER_ERROR ? parser.mark :
									     parser.problem_mark);
			const char *problem = text_or(parser.problem, "out of memory");

			if (parser.error != YAML_READER_ERROR)
				problem = cause_on(data, size, parser.problem_mark.line, problem);
			status = node_error(&place, false,
					    parser.error == YAML_READER_ERROR ? STATUS_USAGE :
										STATUS_INVALID,
					    err, "this is not valid YAML: %s", problem);
			break;
		}
		more = event.type != YAML_STREAM_END_EVENT;
		status = take_event(&r, &event);
		yaml_event_delete(&event);
	}
	yaml_parser_delete(&parser);
	if (!status && documents.first)
		return documents.first;
	if (!status)
		error_set(err, STATUS_INVALID, "there are only comments");
	node_cut_after(&documents, NULL);
	return NULL;
}

static bool has_key(const char *text, const char *key)
{
	for (const char *at = text; (at = strcasestr(at, key)); at++)
		if ((at == text || strchr("\n\t{\"' ", at[-1])) &&
		    at[strlen(key) + strspn(at + strlen(key), "\"' ")] == ':')
			return true;
	return false;
}

/* The second test recognises a file that lacks its version line, so that the error can say so. */
bool yaml_form_is(const char *text)
{
	return has_key(text, BUILD_VERSION_KEY) ||
	       ((text_starts_with(text, "maker:") || strstr(text, "\nmaker:")) &&
		strstr(text, "\ndescriptors:"));
}

static enum status check_version(const struct node *root, struct error *err)
{
	const struct node *version = node_find(root, BUILD_VERSION_KEY);
	uint32_t number = 0;

	if (!version || !version->text || !text_to_u32(version->text, UINT32_MAX, &number) ||
	    !number)
		return node_error(version ? version : root, false, STATUS_INVALID, err,
				  "the file must have the line '" BUILD_VERSION_KEY ": %d'",
				  BUILD_VERSION);
	if (number <= BUILD_VERSION)
		return STATUS_OK;
	return node_error(
		version, false, STATUS_INVALID, err,
		"version %u of this form is newer than this ddctool, which reads version %d",
		number, BUILD_VERSION);
}

enum status yaml_form_read(const uint8_t *data, size_t size, const char *text, struct edid *edid,
			   struct doubts *doubts, struct error *err)
{
	struct node *root = yaml_form_parse(data, size, err);

	/*
	 * The file is not Unicode. Parse its ASCII form, with non-ASCII characters replaced in
	 * comments only, so that any others are refused again.
	 */
	if (!root && err->status == STATUS_USAGE) {
		char *ascii = strdup(text);
		bool in_comment = false;

		for (char *c = ascii; c && *c; c++) {
			in_comment = *c == '#' || (in_comment && *c != '\n');
			if (in_comment && *c == CHARSET_OTHER)
				*c = '?';
		}
		root = ascii ? yaml_form_parse((const uint8_t *)ascii, strlen(ascii), err) : NULL;
		free(ascii);
	}

	const bool built =
		root && !check_version(root, err) && !build_typed_edid(root, edid, doubts, err);

	node_free(root);
	return built ? STATUS_OK : error_reword(err, STATUS_INVALID, "%s", err->cause);
}
