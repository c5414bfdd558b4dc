#include "diagnose/saved/anonymous.h"

#include "edid/blocks/cta.h"
#include "edid/blocks/displayid.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/unique.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* A shorter serial text is likely to stand elsewhere by chance. */
#define LEAST_SERIAL 4
#define CONTAINER_ID_SIZE 16
#define EDIDS 4 /* of one connector */

struct serials {
	char text[EDID_BLOCK], decimal[16], hex[16];
	char forwards[5], backwards[5]; /* the number's bytes; cut short at a zero */
};

/* The checksums over the byte stay as right or as wrong as they were. */
static void put_byte(struct edid *edid, size_t at, uint8_t value)
{
	uint8_t *block = edid->bytes + at / EDID_BLOCK * EDID_BLOCK;
	const size_t inner = at < EDID_BLOCK ? 0 : displayid_end(block);

	block[at % EDID_BLOCK < inner ? inner : EDID_CHECKSUM] +=
		(uint8_t)(edid->bytes[at] - value);
	edid->bytes[at] = value;
}

static void put_bytes(struct edid *edid, size_t at, size_t size, uint8_t value)
{
	while (size--)
		put_byte(edid, at++, value);
}

static void hide_letter(struct edid *edid, size_t at)
{
	if (edid->bytes[at] && edid->bytes[at] != '\n' && edid->bytes[at] != ' ')
		put_byte(edid, at, 'X');
}

/* Linux reads no other kind of extension, and some of them hold a serial. */
static bool is_read(const uint8_t *block)
{
	return block[0] == EDID_TAG_CTA || block[0] == EDID_TAG_DISPLAYID ||
	       block[0] == EDID_TAG_BLOCK_MAP;
}

/* A serial may also stand in a free text, and in a descriptor that was left in the padding. */
static void hide_texts(struct edid *edid, size_t start)
{
	for (size_t at = start; at + DESCRIPTOR_TEXT < start + EDID_CHECKSUM; at++) {
		const uint8_t *d = edid->bytes + at;

		if (d[0] || d[1] || d[2] || d[4] ||
		    (d[3] != DESCRIPTOR_SERIAL && d[3] != DESCRIPTOR_STRING) ||
		    !isprint(d[DESCRIPTOR_TEXT]))
			continue;
		for (size_t i = at + DESCRIPTOR_TEXT;
		     i < min_size(at + DESCRIPTOR_SIZE, start + EDID_CHECKSUM); i++)
			hide_letter(edid, i);
	}
}

static void hide_in_block(struct edid *edid, size_t start)
{
	uint8_t marks[EDID_BLOCK];

	if (start && !is_read(edid->bytes + start))
		put_bytes(edid, start + 1, EDID_CHECKSUM - 1, 0);
	hide_texts(edid, start);
	unique_mark(edid->bytes + start, !start, marks);
	for (size_t i = 0; i < EDID_CHECKSUM; i++) {
		if (marks[i] == UNIQUE_NUMBER)
			put_byte(edid, start + i, 0);
		if (marks[i] == UNIQUE_TEXT)
			hide_letter(edid, start + i);
	}
}

/* Some makers repeat the serial in the name or in another text. */
static void hide_repeats(struct edid *edid, const char *serial)
{
	const size_t length = strlen(serial);

	for (size_t at = 0; length >= LEAST_SERIAL && at + length < edid->size; at++)
		if (at % EDID_BLOCK + length < EDID_BLOCK &&
		    !memcmp(edid->bytes + at, serial, length))
			put_bytes(edid, at, length, 'X');
}

static void read_serials(const struct edid *edid, struct serials *serials)
{
	struct identity id;

	*serials = (struct serials){ 0 };
	if (!edid->size)
		return;
	identity_read(edid, &id);
	snprintf(serials->text, sizeof(serials->text), "%s", id.serial_text);
	snprintf(serials->decimal, sizeof(serials->decimal), "%u", id.serial);
	snprintf(serials->hex, sizeof(serials->hex), "%X", id.serial);
	/* One byte four times over is a filler, which the standard timings have too. */
	for (size_t i = 0; i < 4 && !edid_is_uniform(edid->bytes + EDID_SERIAL, 4); i++)
		serials->forwards[i] = serials->backwards[3 - i] =
			(char)edid->bytes[EDID_SERIAL + i];
}

static void hide_in_edid(struct edid *edid, const struct serials known[EDIDS])
{
	for (const struct serials *serials = known; serials < known + EDIDS; serials++) {
		hide_repeats(edid, serials->text);
		hide_repeats(edid, serials->decimal);
		hide_repeats(edid, serials->hex);
		hide_repeats(edid, serials->forwards);
		hide_repeats(edid, serials->backwards);
	}
	for (size_t start = 0; start < edid->size; start += EDID_BLOCK)
		hide_in_block(edid, start);
	for (struct item item = { 0 }; edid->size && item_next(edid, &item);)
		if ((item.tag == CTA_MICROSOFT || item.tag == DISPLAYID_CONTAINER) &&
		    item.size >= DISPLAYID_HEAD + CONTAINER_ID_SIZE)
			put_bytes(edid, item.at + item.size - CONTAINER_ID_SIZE, CONTAINER_ID_SIZE,
				  0);
}

static void hide_in_edids(struct connector_evidence *e)
{
	struct edid *chip = &e->chip.edid;
	struct edid *const edids[EDIDS] = { chip, &e->copy, &e->damage.repaired, &e->backup.edid };
	const bool agreed = evidence_agrees(e);
	struct serials known[EDIDS];

	for (size_t n = 0; n < EDIDS; n++)
		read_serials(edids[n], &known[n]);
	/* In damaged bytes, a serial may stand anywhere. */
	if (e->damage.why[0] && chip->size) {
		chip->size = edid_has_header(chip->bytes) && edid_block_sums(chip->bytes) ?
				     EDID_BLOCK :
				     0;
		chip->out_of_reach = false;
	}
	for (size_t n = 0; n < EDIDS; n++)
		if (!edid_is_blank(edids[n]->bytes, EDID_BLOCK))
			hide_in_edid(edids[n], known);
	if (!agreed && evidence_agrees(e))
		put_byte(chip, EDID_SERIAL, 1);
}

/* Puts an X for each letter of @word. A short one counts only as a whole word. */
static void hide_word(char *text, const char *word, size_t least)
{
	const size_t length = strlen(word);

	for (char *at = text; length >= least && (at = strcasestr(at, word)); at++)
		if (length >= LEAST_SERIAL ||
		    ((at == text || !isalnum((uint8_t)at[-1])) && !isalnum((uint8_t)at[length])))
			memset(at, 'X', length);
}

static void hide_homes(char *text)
{
	for (char *at = text; (at = strstr(at, "/home/"));) {
		at += strlen("/home/");
		memset(at, 'X', strcspn(at, "/ "));
	}
}

static void hide_in_text(const struct evidence *all, const char *const *names, char *text)
{
	struct serials serials;

	hide_homes(text);
	for (const char *const *name = names; *name; name++)
		hide_word(text, *name, 1);
	for (size_t n = 0; n < 2 * all->count; n++) {
		read_serials(n % 2 ? &all->connectors[n / 2].copy :
				     &all->connectors[n / 2].chip.edid,
			     &serials);
		hide_word(text, serials.text, LEAST_SERIAL);
		hide_word(text, serials.decimal, LEAST_SERIAL);
		hide_word(text, serials.hex, LEAST_SERIAL);
	}
}

static void hide_in_path(struct evidence *all, const char *const *names, char *path)
{
	char before[EVIDENCE_TEXT];

	snprintf(before, sizeof(before), "%s", path);
	hide_in_text(all, names, path);
	all->hides_paths |= strncmp(before, path, sizeof(before) - 1) != 0;
}

/* The names of our own files are made of a connector's name, and tell whose entry it is. */
static void hide_in_entry(struct evidence *all, const char *const *names, struct entry_evidence *e)
{
	if (!entry_is_ours(&e->entry))
		hide_in_path(all, names, e->entry.file);
	hide_in_path(all, names, e->path);
}

void anonymous_make(struct evidence *all, const char *const *names)
{
	for (size_t n = 0; n < all->entry_count; n++)
		hide_in_entry(all, names, &all->entries[n]);
	for (struct connector_evidence *e = all->connectors; e < all->connectors + all->count;
	     e++) {
		hide_in_path(all, names, e->stored_path);
		hide_in_text(all, names, e->chip.why.cause);
		hide_in_text(all, names, e->chip.why.hint);
	}
	for (size_t n = 0; n < all->count; n++)
		hide_in_edids(&all->connectors[n]);
}
