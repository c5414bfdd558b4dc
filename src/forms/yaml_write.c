/* libyaml's emitter cannot write comments, so this one is ours. */
#include "forms/yaml.h"

#include "edid/fields/explain.h"

/* NOLINTBEGIN(misc-no-recursion): the tables bound the depth. */

static void put_scalar(FILE *out, const struct node *node)
{
	if (!node->is_string) {
		fputs(node->text, out);
		return;
	}
	fputc('"', out);
	for (size_t i = 0; i < node->length; i++) {
		const uint8_t c = (uint8_t)node->text[i];

		if (c == '\n')
			fputs("\\n", out);
		else if (c < ' ' || c > '~')
			fprintf(out, "\\x%02x", c);
		else
			fprintf(out, c == '"' || c == '\\' ? "\\%c" : "%c", c);
	}
	fputc('"', out);
}

void yaml_form_put(FILE *out, const struct node *node)
{
	if (node->kind == NODE_SCALAR) {
		put_scalar(out, node);
		return;
	}
	fputc(node->kind == NODE_MAP ? '{' : '[', out);
	for (const struct node *child = node->first; child; child = child->next) {
		if (child->key)
			fprintf(out, "%s: ", child->key);
		yaml_form_put(out, child);
		fputs(child->next ? ", " : "", out);
	}
	fputc(node->kind == NODE_MAP ? '}' : ']', out);
}

/* If @begun, a list's dash has just been written, and the first child goes on that line. */
static void put_children(FILE *out, const struct node *parent, int indent, bool begun)
{
	for (const struct node *node = parent->first; node; node = node->next, begun = false) {
		const bool one_line = node->one_line || !node->first;

		fprintf(out, "%*s", begun ? 1 : indent, "");
		if (node->key)
			fprintf(out, "%s:", node->key);
		else
			fputc('-', out);
		if (!one_line && !node->key) {
			put_children(out, node, indent + 2, true);
			continue;
		}
		if (one_line) {
			fputc(' ', out);
			yaml_form_put(out, node);
		}
		fprintf(out, "%s%s\n", node->comment[0] ? "  # " : "", node->comment);
		if (!one_line)
			put_children(out, node, indent + 2, false);
	}
}

/* NOLINTEND(misc-no-recursion) */

void yaml_form_write(FILE *out, const struct document *document)
{
	struct edid edid;

	edid_set(&edid, document->bytes, document->size);

	struct node *root = explain_edid(&edid, false);

	if (root)
		put_children(out, root, 0, false);
	node_free(root);
}
