#include "diagnose/saved/anonymous.h"

#include "edid/blocks/identity.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* A shorter serial text is likely to stand elsewhere by chance. */
#define MIN_SERIAL 4
#define MAX_PERIOD 16 /* of a read in which the same few bytes repeat */
#define EDIDS 4 /* of one connector */

struct serials {
	char text[EDID_BLOCK], decimal[16], hex[16];
};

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
}

static bool repeats(const uint8_t *block)
{
	for (size_t period = 1; period <= MAX_PERIOD; period++)
		if (edid_repeats_every(block, EDID_BLOCK, period))
			return true;
	return false;
}

/*
 * Numbers the values in the order in which they appear. Equal bytes stay equal and others stay
 * different, so the period is the same. 00h and FFh stay, unless the chip would then seem blank.
 */
static void renumber(uint8_t *block)
{
	const bool is_uniform = edid_is_uniform(block, EDID_BLOCK);
	uint8_t numbers[UINT8_MAX + 1] = { 0 }, count = 0;

	for (uint8_t *byte = block; byte < block + EDID_BLOCK; byte++) {
		if (!is_uniform && edid_is_blank(byte, 1))
			continue;
		if (!numbers[*byte])
			numbers[*byte] = ++count;
		*byte = numbers[*byte];
	}
}

/* In damaged bytes, a serial may stand anywhere. At most block 0 is kept. */
static void hide_in_damaged(struct edid *chip, const char *const *serials)
{
	chip->size = EDID_BLOCK;
	chip->out_of_reach = false;
	if (repeats(chip->bytes))
		renumber(chip->bytes);
	else if (edid_has_header(chip->bytes) && edid_block_sums(chip->bytes))
		allowed_keep_only(chip, serials);
	else
		chip->size = 0;
}

static void hide_in_edids(struct connector_evidence *e)
{
	struct edid *chip = &e->chip.edid;
	struct edid *const edids[EDIDS] = { chip, &e->copy, &e->damage.repaired, &e->backup.edid };
	const bool agreed = evidence_agrees(e), is_damaged = e->damage.why[0] && chip->size;
	struct serials known[EDIDS];
	const char *serials[3 * EDIDS + 1] = { NULL }, **next = serials;

	for (size_t n = 0; n < EDIDS; n++) {
		read_serials(edids[n], &known[n]);
		*next++ = known[n].text;
		*next++ = known[n].decimal;
		*next++ = known[n].hex;
	}
	for (size_t n = 0; n < EDIDS; n++) {
		if (edids[n] == chip && is_damaged)
			hide_in_damaged(chip, serials);
		else
			allowed_keep_only(edids[n], serials);
	}
	/* A copy that differed only in hidden bytes must still differ. The checksum stays right. */
	if (!agreed && evidence_agrees(e)) {
		chip->bytes[EDID_SERIAL]++;
		chip->bytes[EDID_CHECKSUM]--;
	}
}

/* Puts an X for each letter of @word. A short one counts only as a whole word. */
static void hide_word(char *text, const char *word, size_t min)
{
	const size_t length = strlen(word);

	for (char *at = text; length >= min && (at = strcasestr(at, word)); at++)
		if (length >= MIN_SERIAL ||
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
		hide_word(text, serials.text, MIN_SERIAL);
		hide_word(text, serials.decimal, MIN_SERIAL);
		hide_word(text, serials.hex, MIN_SERIAL);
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
