#include "edid/edit.h"

#include "edid/displayid.h"
#include "edid/identity.h"

#include <ctype.h>
#include <string.h>

/* Offsets in the payloads of DisplayID's product and tiled topology blocks. */
enum {
	ID_PRODUCT = 3,
	ID_SERIAL = 5,
	ID_SIZE = 9, /* vendor, product and serial, which both have */
	ID_WEEK = 9,
	ID_YEAR = 10,
	ID_NAME_LENGTH = DISPLAYID_NAME - 1,
	TILE_ID = 13,
};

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
	for (size_t i = 0; value && i < size; i++)
		at[i] = (uint8_t)(*value >> 8 * i);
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
	put_number(id + ID_PRODUCT, 2, e->product);
	put_number(id + ID_SERIAL, 4, e->serial);
}

static enum status edit_data_block(uint8_t *block, size_t at, const struct edit *e,
				   struct error *err)
{
	uint8_t *payload = block + at + DISPLAYID_HEAD;
	const uint8_t tag = block[at], size = block[at + 2];
	bool fits = true;

	if (displayid_is_tile(tag) && size >= TILE_ID + ID_SIZE)
		edit_id(tag, payload + TILE_ID, e);
	if (tag == DISPLAYID_SERIAL && e->serial_text)
		fits = displayid_set_text(block, at, 0, e->serial_text, strlen(e->serial_text));
	if (displayid_is_product(tag) && size >= DISPLAYID_NAME) {
		if (e->year && *e->year < 2000)
			return error_set(err, STATUS_REFUSED, "DisplayID has no year before 2000");
		edit_id(tag, payload, e);
		put_number(payload + ID_WEEK, 1, e->week);
		if (e->year)
			payload[ID_YEAR] = (uint8_t)(*e->year - 2000);
		if (e->name && payload[ID_NAME_LENGTH]) {
			fits = displayid_set_text(block, at, DISPLAYID_NAME, e->name,
						  strlen(e->name));
			payload[ID_NAME_LENGTH] = (uint8_t)strlen(e->name);
		}
	}
	return fits ? STATUS_OK :
		      error_set(err, STATUS_REFUSED,
				"the DisplayID block has no room for the longer text");
}

static bool displayid_has_text(const struct edid *edid, unsigned int tag)
{
	return displayid_find_text(edid->bytes, edid->size, tag == DESCRIPTOR_SERIAL,
				   &(size_t){ 0 });
}

bool edit_has_serial_text(const struct edid *edid)
{
	return descriptor_find(edid, 0, DESCRIPTOR_SERIAL) ||
	       displayid_has_text(edid, DESCRIPTOR_SERIAL);
}

static size_t find_free_descriptor(const struct edid *edid)
{
	for (size_t at = 0; (at = descriptor_next(edid, at)) && at < EDID_BLOCK;)
		if (descriptor_tag(edid->bytes + at) == DESCRIPTOR_DUMMY ||
		    (!edid->bytes[at] && edid_is_blank(edid->bytes + at, DESCRIPTOR_SIZE)))
			return at;
	return 0;
}

static enum status edit_text(struct edid *edid, unsigned int tag, const char *text,
			     struct error *err)
{
	if (!text)
		return STATUS_OK;

	size_t at = descriptor_find(edid, 0, tag);

	if (!at && !displayid_has_text(edid, tag)) {
		at = find_free_descriptor(edid);
		if (!at)
			return error_set(err, STATUS_REFUSED,
					 "the EDID has no %s, and no free descriptor for one",
					 tag == DESCRIPTOR_NAME ? "name" : "serial text");
		memset(edid->bytes + at, 0, DESCRIPTOR_TEXT);
		edid->bytes[at + 3] = (uint8_t)tag;
	}
	for (const size_t length = strlen(text); at; at = descriptor_find(edid, at, tag))
		for (size_t i = 0; i < DESCRIPTOR_TEXT_MAX; i++)
			edid->bytes[at + DESCRIPTOR_TEXT + i] = i < length  ? (uint8_t)text[i] :
								i == length ? '\n' :
									      ' ';
	return STATUS_OK;
}

enum status edit_apply(struct edid *edid, const struct edit *edit, struct error *err)
{
	struct edid copy;

	edid_copy(&copy, edid);
	if (check(edit, err) || edit_text(&copy, DESCRIPTOR_SERIAL, edit->serial_text, err) ||
	    edit_text(&copy, DESCRIPTOR_NAME, edit->name, err))
		return err->status;
	edit_base(copy.bytes, edit);
	for (size_t start = 0; start < copy.size; start += EDID_BLOCK) {
		uint8_t *block = copy.bytes + start;
		const uint8_t *before = edid->bytes + start;

		for (size_t at = 0; start && (at = displayid_next(block, at));)
			if (edit_data_block(block, at, edit, err))
				return err->status;
		if (start && memcmp(block, before, EDID_BLOCK) != 0)
			displayid_seal(block);
		block[EDID_CHECKSUM] = (uint8_t)(edid_checksum(block, EDID_CHECKSUM) -
						 edid_checksum(before, EDID_BLOCK));
	}
	edid_copy(edid, &copy);
	return STATUS_OK;
}
