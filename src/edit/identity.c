#include "edit/identity.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/identity.h"
#include "edid/fields/named.h"

#include <ctype.h>
#include <string.h>

enum status edit_check_text(const char *what, const char *text, struct error *err)
{
	for (const char *c = text; *c; c++)
		if (*c < ' ' || *c > '~')
			return error_set(err, STATUS_USAGE,
					 "the %s '%s' is not all printable ASCII", what, text);
	if (!*text || strlen(text) > DESCRIPTOR_TEXT_MAX)
		return error_set(err, STATUS_USAGE, "the %s '%s' has %zu characters; 1 to 13 fit",
				 what, text, strlen(text));
	return STATUS_OK;
}

static bool is_three_letters(const char *text)
{
	for (size_t i = 0; i < 3; i++)
		if (!isalpha((uint8_t)text[i]))
			return false;
	return text[3] == '\0';
}

static enum status check(const struct identity_edit *e, struct error *err)
{
	const char *m = e->maker;

	if (m && !is_three_letters(m))
		return error_set(err, STATUS_USAGE, "a maker is three letters, not '%s'", m);
	if (e->week && *e->week > 54 && *e->week != IDENTITY_MODEL_YEAR)
		return error_set(err, STATUS_USAGE,
				 "a week is 1 to 54, 0 for none or 255 for a model year, not %u",
				 *e->week);
	if (e->name && edit_check_text("name", e->name, err))
		return err->status;
	if (e->serial_text && edit_check_text("serial text", e->serial_text, err))
		return err->status;
	return STATUS_OK;
}

/* The base block and DisplayID's product and tile blocks have the same names for these. */
static void put_numbers(struct edid *edid, struct item *item, const struct identity_edit *e)
{
	const uint32_t *const values[] = { e->product, e->serial, e->week, e->year };
	static const char *const keys[] = { "product", "serial", "week", "year" };

	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (values[i] && named_find(edid, item, keys[i]))
			named_set(edid, item, keys[i], *values[i]);
}

/*
 * Sets the maker's three letters. DisplayID 2 has an OUI instead, which cannot be derived from
 * them, and so have some blocks of version 1. An OUI is left alone.
 */
static void put_maker(struct edid *edid, struct item *item, const char *maker)
{
	const struct field *f = named_find(edid, item, "maker");
	char letters[4] = "";

	if (!f || !maker)
		return;

	uint8_t *old = edid->bytes + item->at + field_start(f);

	for (size_t i = 0; i < 3; i++)
		letters[i] = (char)toupper((uint8_t)maker[i]);
	if (f->type != FIELD_TEXT)
		named_set_words(edid, item, "maker", letters);
	else if (isupper(old[0]) && isupper(old[1]) && isupper(old[2]))
		memcpy(old, letters, 3);
}

static enum status edit_data_block(struct editor *editor, struct item *item,
				   const struct identity_edit *e)
{
	struct edid *edid = &editor->edid;
	const bool is_product = displayid_is_product(item);
	const struct field *f = named_find(edid, item, is_product ? "name" : "text");
	const char *text = item->tag == DISPLAYID_SERIAL ? e->serial_text : NULL;

	if (is_product && e->year && *e->year < 2000)
		return error_set(editor->err, STATUS_REFUSED, "DisplayID has no year before 2000");
	if (is_product || displayid_is_tile(item)) {
		put_maker(edid, item, e->maker);
		put_numbers(edid, item, e);
	}
	if (is_product && bits_get(edid->bytes + item->at, f->count))
		text = e->name;
	if (!text)
		return STATUS_OK;
	bits_put(edid->bytes + item->at, f->count, (uint32_t)strlen(text));
	return item_splice(edid, item, field_start(f), item->size - field_start(f), text,
			   strlen(text)) ?
		       STATUS_OK :
		       editor_no_room(editor, "the longer text in DisplayID");
}

static const char *name_of_text(unsigned int tag)
{
	if (tag == DESCRIPTOR_NAME)
		return "a name";
	return tag == DESCRIPTOR_SERIAL ? "a serial text" : "another text";
}

static enum status add_text(struct editor *editor, size_t from, unsigned int tag, const char *text)
{
	uint8_t descriptor[DESCRIPTOR_SIZE];

	descriptor_put_text(descriptor, tag, text);
	return editor_add(editor, from, tag, descriptor, sizeof(descriptor), name_of_text(tag));
}

static enum status edit_text(struct editor *editor, unsigned int tag, const char *text)
{
	if (text && !identity_find_text(&editor->edid, tag).at)
		return add_text(editor, 0, tag, text);
	for (struct item item = { 0 }; text && item_find(&editor->edid, &item, tag);)
		descriptor_put_text(editor->edid.bytes + item.at, tag, text);
	return STATUS_OK;
}

enum status edit_identity(struct editor *editor, const struct identity_edit *edit)
{
	if (check(edit, editor->err) || edit_text(editor, DESCRIPTOR_SERIAL, edit->serial_text) ||
	    edit_text(editor, DESCRIPTOR_NAME, edit->name))
		return editor->err->status;

	struct item base = named_block(&editor->edid, 0);

	put_maker(&editor->edid, &base, edit->maker);
	put_numbers(&editor->edid, &base, edit);
	for (struct item item = { 0 }; item_next(&editor->edid, &item);)
		if (edit_data_block(editor, &item, edit))
			return editor->err->status;
	return STATUS_OK;
}

enum status edit_string(struct editor *editor, size_t n, const char *text)
{
	uint8_t *bytes = editor->edid.bytes, held[DESCRIPTOR_SIZE];
	size_t last = 0, free = EDID_DESCRIPTORS;

	if (edit_check_text("text", text, editor->err))
		return editor->err->status;
	for (struct item item = { 0 }; item_find(&editor->edid, &item, DESCRIPTOR_STRING);
	     last = item.at) {
		if (!n--) {
			descriptor_put_text(editor->edid.bytes + item.at, DESCRIPTOR_STRING, text);
			return STATUS_OK;
		}
	}
	while (free < EDID_EXTENSIONS && !descriptor_is_free(bytes + free))
		free += DESCRIPTOR_SIZE;
	if (add_text(editor, last, DESCRIPTOR_STRING, text))
		return editor->err->status;
	/*
	 * The new string may have taken a free slot before the other strings. Move it behind them.
	 */
	for (struct item item = { .at = free };
	     last < EDID_BLOCK && free < last && item_find(&editor->edid, &item, DESCRIPTOR_STRING);
	     free = item.at) {
		memcpy(held, bytes + free, sizeof(held));
		memcpy(bytes + free, bytes + item.at, sizeof(held));
		memcpy(bytes + item.at, held, sizeof(held));
	}
	return STATUS_OK;
}

enum status edit_identity_alone(struct edid *edid, const struct identity_edit *edit,
				struct error *err)
{
	struct editor editor = { .err = err };

	editor_open(&editor, edid);
	if (edit_identity(&editor, edit))
		return err->status;
	editor_close(&editor, edid);
	return STATUS_OK;
}
