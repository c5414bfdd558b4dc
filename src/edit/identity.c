#include "edit/identity.h"

#include "edid/displayid.h"
#include "edid/identity.h"
#include "edid/item.h"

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

static enum status check(const struct edit *e, struct error *err)
{
	const char *m = e->maker;

	if (m && (strlen(m) != 3 || !isalpha((uint8_t)m[0]) || !isalpha((uint8_t)m[1]) ||
		  !isalpha((uint8_t)m[2])))
		return error_set(err, STATUS_USAGE, "a maker is three letters, not '%s'", m);
	if (e->week && *e->week > 54 && *e->week != IDENTITY_MODEL_YEAR)
		return error_set(err, STATUS_USAGE,
				 "a week is 1 to 54, 0 for none or 255 for a model year, not %u",
				 *e->week);
	if ((e->name && edit_check_text("name", e->name, err)) ||
	    (e->serial_text && edit_check_text("serial text", e->serial_text, err)))
		return err->status;
	return STATUS_OK;
}

static void put_number(uint8_t *at, size_t size, const uint32_t *value)
{
	if (value)
		edid_put_number(at, size, *value);
}

static void edit_base(uint8_t *base, const struct edit *e)
{
	if (e->maker) {
		const int code =
			(e->maker[0] & 31) << 10 | (e->maker[1] & 31) << 5 | (e->maker[2] & 31);

		base[EDID_MAKER] = (uint8_t)(code >> 8);
		base[EDID_MAKER + 1] = (uint8_t)code;
	}
	put_number(base + EDID_PRODUCT, 2, e->product);
	put_number(base + EDID_SERIAL, 4, e->serial);
	put_number(base + EDID_WEEK, 1, e->week);
	if (e->year)
		base[EDID_YEAR] = (uint8_t)(*e->year - EDIT_FIRST_YEAR);
}

/* The vendor is three letters in DisplayID 1, and in DisplayID 2 an OUI, which no maker code gives.
 */
static void edit_id(uint8_t tag, uint8_t *id, const struct edit *e)
{
	if (e->maker && tag < 0x20 && isupper(id[0]) && isupper(id[1]) && isupper(id[2]))
		for (size_t i = 0; i < 3; i++)
			id[i] = (uint8_t)toupper((uint8_t)e->maker[i]);
	put_number(id + DISPLAYID_ID_PRODUCT, 2, e->product);
	put_number(id + DISPLAYID_ID_SERIAL, 4, e->serial);
}

static enum status edit_data_block(struct editor *editor, struct item *item, const struct edit *e)
{
	uint8_t *head = editor->edid.bytes + item->at, *payload = head + DISPLAYID_HEAD;
	const char *text = item->tag == DISPLAYID_SERIAL ? e->serial_text : NULL;
	size_t from = DISPLAYID_HEAD;

	if (displayid_is_tile(item))
		edit_id(head[0], payload + DISPLAYID_TILE_ID, e);
	if (displayid_is_product(item)) {
		if (e->year && *e->year < 2000)
			return error_set(editor->err, STATUS_REFUSED,
					 "DisplayID has no year before 2000");
		edit_id(head[0], payload, e);
		put_number(payload + DISPLAYID_ID_WEEK, 1, e->week);
		if (e->year)
			payload[DISPLAYID_ID_YEAR] = (uint8_t)(*e->year - 2000);
		from += DISPLAYID_NAME;
		text = head[from - 1] ? e->name : NULL;
		if (text)
			head[from - 1] = (uint8_t)strlen(text);
	}
	if (!text || item_splice(&editor->edid, item, from, item->size - from, text, strlen(text)))
		return STATUS_OK;
	return editor_no_room(editor, "the longer text in DisplayID");
}

static enum status add_text(struct editor *editor, size_t from, unsigned int tag, const char *text)
{
	uint8_t descriptor[DESCRIPTOR_SIZE];

	descriptor_put_text(descriptor, tag, text);
	return editor_add(editor, from, tag, descriptor, sizeof(descriptor),
			  tag == DESCRIPTOR_NAME   ? "a name" :
			  tag == DESCRIPTOR_SERIAL ? "a serial text" :
						     "another text");
}

static enum status edit_text(struct editor *editor, unsigned int tag, const char *text)
{
	if (text && !identity_find_text(&editor->edid, tag).at)
		return add_text(editor, 0, tag, text);
	for (struct item item = { 0 }; text && item_find(&editor->edid, &item, tag);)
		descriptor_put_text(editor->edid.bytes + item.at, tag, text);
	return STATUS_OK;
}

enum status edit_identity(struct editor *editor, const struct edit *edit)
{
	if (check(edit, editor->err) || edit_text(editor, DESCRIPTOR_SERIAL, edit->serial_text) ||
	    edit_text(editor, DESCRIPTOR_NAME, edit->name))
		return editor->err->status;
	edit_base(editor->edid.bytes, edit);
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
	/* If it went in before the others, they move up. */
	for (struct item item = { .at = free };
	     last < EDID_BLOCK && free < last && item_find(&editor->edid, &item, DESCRIPTOR_STRING);
	     free = item.at) {
		memcpy(held, bytes + free, sizeof(held));
		memcpy(bytes + free, bytes + item.at, sizeof(held));
		memcpy(bytes + item.at, held, sizeof(held));
	}
	return STATUS_OK;
}

enum status edit_apply(struct edid *edid, const struct edit *edit, struct error *err)
{
	struct editor editor = { .err = err };

	editor_open(&editor, edid);
	if (edit_identity(&editor, edit))
		return err->status;
	editor_close(&editor, edid);
	return STATUS_OK;
}
