#include "edit/fields.h"

#include "base/text.h"
#include "edid/blocks/descriptor.h"
#include "edid/fields/build.h"
#include "edid/fields/explain.h"
#include "edid/fields/named.h"
#include "edid/fields/path.h"
#include "edid/fields/value.h"

#include <stdio.h>
#include <string.h>

struct nearest {
	const char *wanted;
	char path[PATH_SIZE];
	size_t distance;
};

/* The user may leave out the start of a path, so each tail of @path is compared too. */
static void consider(void *context, const char *path)
{
	struct nearest *n = context;

	for (const char *tail = path; tail; tail = strchr(tail + 1, '.')) {
		const size_t distance = text_distance(n->wanted, tail + (*tail == '.'));

		if (distance < n->distance) {
			n->distance = distance;
			snprintf(n->path, sizeof(n->path), "%s", path);
		}
	}
}

static enum status unknown(const char *path, struct error *err)
{
	struct nearest nearest = { path, "", SIZE_MAX };

	path_each(consider, &nearest);
	error_set(err, STATUS_USAGE, "this EDID has no field '%s'", path);
	if (strcmp(nearest.path, path) != 0)
		error_set(err, STATUS_USAGE, "%s; the nearest name is '%s'", err->cause,
			  nearest.path);
	return error_hint(err, "'ddctool convert FILE --format yaml' shows the fields that it has");
}

/* NOLINTNEXTLINE(misc-no-recursion): the YAML reader bounds the depth. */
static void forget_places(struct node *node)
{
	node->line = node->key_line = 0;
	node->is_typed = true;
	for (struct node *child = node->first; child; child = child->next)
		forget_places(child);
}

static enum status put(struct node *root, const char *path, const char *text, struct node **value,
		       struct error *err)
{
	struct node *node = path_find(root, path);

	if (text_ends_with(path, "checksum"))
		return error_set(err, STATUS_USAGE, "ddctool works the checksums out itself");
	if (!path_is_sound(path))
		return error_set(err, STATUS_USAGE,
				 "in '%s', brackets take a number from 0, as in timing[1]", path);
	if (!node || node == root->first)
		return unknown(path, err);
	/* A text is taken letter for letter, as --name takes it. */
	for (const char *c = text; node->is_text && *c; c++)
		if (*c < ' ' || *c > '~')
			return error_set(err, STATUS_USAGE,
					 "the %s '%s' is not all printable ASCII", path, text);
	if (!*value || node->is_text || (node->is_string && !strchr("\"'", *text))) {
		node_free(*value);
		*value = node_add_text(&(struct node){ 0 }, NULL, text, strlen(text));
	}
	if (!*value)
		return error_no_memory(err);
	forget_places(*value);
	node_replace(node, *value);
	*value = NULL;
	return STATUS_OK;
}

/*
 * The fallback if the tree no longer builds. Other fields may depend on the changed one, as EDID
 * 1.4's do on the revision, and the tree then has keys that no longer apply. So this sets the
 * field's bits directly in the EDID.
 */
static bool put_in_place(struct edid *edid, const struct node *old, const char *text)
{
	uint32_t bits;

	if (!old->field || value_parse(old->field, text, &bits, &(struct error){ 0 }))
		return false;
	field_put(old->field, edid->bytes + old->base, bits);
	return true;
}

enum status edit_field(struct editor *editor, const char *typed, const char *text,
		       struct node *value)
{
	struct editor sealed;
	struct doubts doubts = { 0 };
	char path[PATH_SIZE] = "";
	struct edid edid;
	struct error *err = editor->err;

	text_fold(typed, path, sizeof(path));
	/*
	 * A wrong checksum must stay wrong by the same amount. So the tree is made with correct
	 * checksums, and the errors are copied back at the end.
	 */
	edid_copy(&sealed.edid, &editor->edid);
	for (size_t at = EDID_CHECKSUM; at < sealed.edid.size; at += EDID_BLOCK)
		sealed.edid.bytes[at] = 0;
	editor_close(&sealed, &edid);

	struct node *root = explain_edid(&edid, true);
	const struct node *found = root ? path_find(root, path) : NULL;
	const struct node old = found ? *found : (struct node){ 0 };
	const enum status status =
		!root ? error_no_memory(err) : put(root, path, text, &value, err);
	const bool built = !status && !build_typed_edid(root, &edid, &doubts, err);

	node_free(value);
	node_free(root);
	if (status)
		return status;
	if (doubts.count)
		return error_set(err, STATUS_USAGE, "%s", doubts.text[0]);
	if (!built)
		return put_in_place(&editor->edid, &old, text) ? STATUS_OK : err->status;
	editor_open(&sealed, &edid);
	for (size_t at = EDID_CHECKSUM; at < min_size(edid.size, editor->edid.size);
	     at += EDID_BLOCK)
		sealed.edid.bytes[at] = editor->edid.bytes[at];
	edid_copy(&editor->edid, &sealed.edid);
	return STATUS_OK;
}

enum status edit_check_rates(const struct edid *old, const struct edid *edid, struct error *err)
{
	for (struct item item = { 0 }; item_find(edid, &item, DESCRIPTOR_RANGE);) {
		const struct range_limits limits =
			descriptor_get_range(edid->bytes + item.at, edid->bytes[EDID_REVISION]);
		const struct {
			const char *key;
			uint32_t read;
		} rates[] = { { "min_vertical_hz", limits.min_refresh_hz },
			      { "max_vertical_hz", limits.max_refresh_hz },
			      { "min_horizontal_khz", limits.min_line_hz / 1000 },
			      { "max_horizontal_khz", limits.max_line_hz / 1000 } };

		for (size_t n = 0; n < COUNT_OF(rates); n++) {
			const char *key = rates[n].key;
			const uint32_t held = (uint32_t)named_value(edid, &item, key);

			if (held == rates[n].read ||
			    (item.at < old->size &&
			     old->bytes[item.at + 4] == edid->bytes[item.at + 4] &&
			     named_bits(old, &item, key) == named_bits(edid, &item, key)))
				continue;
			return error_set(
				err, STATUS_USAGE,
				"%s %u would read as %u: a rate above 255 takes revision 4, "
				"and a minimum above 255 a maximum above 255 too",
				key, held, rates[n].read);
		}
	}
	return STATUS_OK;
}
