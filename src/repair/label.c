/*
 * Scores how well the words on a monitor's label fit an EDID. Words and names are reduced to
 * lower-case letters and digits. Each word is compared with the maker's name in hwdata, the maker
 * and product code, the brand, the diagonal, the resolution and the monitor's names. The label's
 * fit is that of its worst word, but at least partial if any word scored. Its points are the sum
 * over all words; for a word with digits, they count the characters that it shares with a name.
 */
#include "repair/label.h"

#include "edid/blocks/identity.h"
#include "edid/modes/timing.h"
#include "forms/makers.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"
#define DIGITS "0123456789"
/* A shorter part of a name, such as 4K or X27, does not identify a model. */
#define MIN_MODEL 4
/* A match of fewer characters than this is taken for a coincidence. */
#define MIN_COMMON 3
/* The points for a maker or a size, which say less than any part of a model's name. */
#define POINTS_FOR_TRAIT 2
/* Labels round the diagonal, and EDIDs round the sides to cm. */
#define INCH_SLACK 0.7
#define MAX_INCHES 120

/* Makers whose name in hwdata is not, or was not always, the brand on the label. */
static const struct {
	const char *maker, *brand;
} brands[] = { { "ACI", "asus" }, { "AUS", "asus" }, { "BNQ", "benq" },	     { "GSM", "lg" },
	       { "HPN", "hp" },	  { "HWP", "hp" },   { "MEI", "panasonic" }, { "SAM", "samsung" } };

/* The properties of an EDID that a label is compared with. */
struct monitor {
	char code[16]; /* maker and product, as in DEL40E1 */
	uint16_t maker;
	char names[EDID_BLOCK / DESCRIPTOR_SIZE][EDID_BLOCK];
	size_t name_count;
	char resolution[32];
	double inches;
};

/* Keeps the letters and digits of @text up to the end of its line, in lower case. */
static void fold(const char *text, size_t length, char plain[LABEL_WORD_SIZE])
{
	size_t size = 0;

	length = min_size(length, strcspn(text, "\n"));
	for (size_t i = 0; i < length && size < LABEL_WORD_SIZE - 1; i++)
		if (isalnum((uint8_t)text[i]) || !isascii((uint8_t)text[i]))
			plain[size++] = (char)tolower((uint8_t)text[i]);
	plain[size] = '\0';
}

static bool is_inch_unit(const char *plain)
{
	return !strcmp(plain, "in") || !strcmp(plain, "inch") || !strcmp(plain, "inches");
}

/* The diagonal in a word such as 24, 23.8" or 27-inch; or 0. */
static double parse_inches(const char *word, size_t length)
{
	const size_t digits = strspn(word, DIGITS ".");
	char unit[LABEL_WORD_SIZE];

	if (!digits)
		return 0;
	fold(word + digits, length - digits, unit);
	if (unit[0] && !is_inch_unit(unit))
		return 0;

	const double inches = strtod(word, NULL);

	return inches <= MAX_INCHES ? inches : 0;
}

/* Splits @text into words, and adds them to @label. False if there are too many. */
static bool add_words(struct label *label, const char *text)
{
	while (*(text += strspn(text, BLANKS))) {
		const size_t prefix = strncasecmp(text, "0x", 2) ? 0 : 2;
		const size_t length = strcspn(text, BLANKS);

		if (label->count == LABEL_MAX_WORDS)
			return false;

		struct label_word *word = &label->words[label->count];

		fold(text + prefix, length - prefix, word->text);
		word->inches = prefix ? 0 : parse_inches(text, length);
		text += length;

		const bool follows_size = label->count && word[-1].inches > 0;

		if (follows_size && is_inch_unit(word->text))
			continue;
		label->count += word->text[0] != '\0';
	}
	return true;
}

static void read_makers(struct label *label)
{
	FILE *list = makers_open();
	char line[LABEL_WORD_SIZE], name[LABEL_WORD_SIZE];

	if (!list)
		return;
	while (fgets(line, sizeof(line), list)) {
		if (strcspn(line, "\t") != 3 || !line[3])
			continue;

		const int maker = (line[0] & 31) << 10 | (line[1] & 31) << 5 | (line[2] & 31);

		fold(line + 4, sizeof(line), name);
		for (size_t n = 0; n < label->count; n++)
			if (strstr(name, label->words[n].text))
				label->in_maker[maker] |= (uint16_t)(1U << n);
	}
	fclose(list);
}

enum status label_parse(struct label *label, const char *const *texts, size_t count,
			struct error *err)
{
	for (size_t n = 0; n < count; n++)
		if (!add_words(label, texts[n]))
			return error_set(err, STATUS_USAGE, "give %d words at most",
					 LABEL_MAX_WORDS);
	if (!label->count)
		return error_set(err, STATUS_USAGE,
				 "give a model's name or code, such as U2412M or DEL40E1");
	read_makers(label);
	return STATUS_OK;
}

static void add_names(struct monitor *m, const uint8_t *base, unsigned int tag)
{
	for (size_t at = 0; (at = descriptor_next(base, true, at));)
		if (descriptor_tag(base + at) == tag)
			memcpy(m->names[m->name_count++], base + at + DESCRIPTOR_TEXT,
			       DESCRIPTOR_TEXT_MAX);
}

static struct monitor read_monitor(const struct edid *edid)
{
	const uint8_t *base = edid->bytes;
	const int maker = (base[EDID_MAKER] << 8 | base[EDID_MAKER + 1]) % LABEL_MAKERS;
	struct monitor m = { .maker = (uint16_t)maker };
	struct timing preferred;

	snprintf(m.code, sizeof(m.code), "%c%c%c%04x", '@' + (maker >> 10), '@' + (maker >> 5 & 31),
		 '@' + (maker & 31), edid_number(base + EDID_PRODUCT, 2));
	if (timing_preferred(edid, &preferred))
		snprintf(m.resolution, sizeof(m.resolution), "%ux%u", preferred.mode.width,
			 preferred.mode.height);
	/* If either size is 0, the other byte holds an aspect ratio. */
	if (base[EDID_WIDTH_CM] && base[EDID_HEIGHT_CM])
		m.inches = hypot(base[EDID_WIDTH_CM], base[EDID_HEIGHT_CM]) / 2.54;
	add_names(&m, base, DESCRIPTOR_NAME);
	if (m.name_count)
		return m;

	/* A laptop's panel has its part number in a plain string, or its name in DisplayID. */
	const struct item name = identity_find_text(edid, DESCRIPTOR_NAME);

	add_names(&m, base, DESCRIPTOR_STRING);
	identity_item_text(edid, &name, m.names[m.name_count++]);
	return m;
}

static bool contains(const char *text, const char *word)
{
	char plain[LABEL_WORD_SIZE];

	fold(text, strlen(text), plain);
	return strstr(plain, word);
}

/* Whether @word contains @model, with no further digits joined to the model's number. */
static bool extends_model(const char *word, const char *model)
{
	const size_t length = strlen(model);
	const char *at = strstr(word, model);

	if (length < MIN_MODEL || !strpbrk(model, DIGITS))
		return false;
	if (!at)
		return false;
	if (at > word && isdigit((uint8_t)at[-1]))
		return false;
	return !isdigit((uint8_t)at[length - 1]) || !isdigit((uint8_t)at[length]);
}

/* Labels add letters for colour and region: VG248QE for VG248, LS24F350FHU for S24F350. */
static bool extends_name(const char *word, const char *name)
{
	char model[LABEL_WORD_SIZE];

	while (*(name += strspn(name, BLANKS "/"))) {
		const size_t length = strcspn(name, BLANKS "/");

		fold(name, length, model);
		if (extends_model(word, model))
			return true;
		name += length;
	}
	return false;
}

/* The length of the longest run of characters that @word and @name share. */
static size_t longest_common(const char *word, const char *name)
{
	char plain[LABEL_WORD_SIZE];
	size_t longest = 0;

	fold(name, strlen(name), plain);
	for (size_t left = strlen(word); left > longest; word++, left--)
		while (longest < left && memmem(plain, strlen(plain), word, longest + 1))
			longest++;
	return longest;
}

static bool is_brand(const struct monitor *m, const char *word)
{
	for (size_t n = 0; n < COUNT_OF(brands); n++)
		if (!strncmp(m->code, brands[n].maker, 3) && !strcmp(word, brands[n].brand))
			return true;
	return false;
}

static bool is_size(const struct monitor *m, const struct label_word *word)
{
	if (word->inches > 0 && m->inches > 0)
		return fabs(word->inches - m->inches) <= INCH_SLACK;
	return !strcmp(word->text, m->resolution);
}

static struct label_score score_name(const char *word, const char *name)
{
	const size_t common = longest_common(word, name);
	const size_t points = strpbrk(word, DIGITS) ? common : POINTS_FOR_TRAIT;

	if (common == strlen(word))
		return (struct label_score){ FIT_EXACT, points };
	if (extends_name(word, name))
		return (struct label_score){ FIT_LOOSE, points };
	if (common >= MIN_COMMON && points >= MIN_COMMON)
		return (struct label_score){ FIT_PARTIAL, points };
	return (struct label_score){ FIT_NONE, 0 };
}

static struct label_score score_word(const struct label *label, size_t n, const struct monitor *m)
{
	const struct label_word *word = &label->words[n];
	struct label_score best = { FIT_NONE, 0 };

	if (label->in_maker[m->maker] >> n & 1 || contains(m->code, word->text))
		return (struct label_score){ FIT_EXACT, POINTS_FOR_TRAIT };
	if (is_brand(m, word->text) || is_size(m, word))
		best = (struct label_score){ FIT_LOOSE, POINTS_FOR_TRAIT };
	for (size_t i = 0; i < m->name_count; i++) {
		const struct label_score score = score_name(word->text, m->names[i]);

		if (score.fit > best.fit)
			best = score;
	}
	return best;
}

struct label_score label_score(const struct label *label, const struct edid *edid)
{
	const struct monitor m = read_monitor(edid);
	struct label_score total = { FIT_EXACT, 0 };

	for (size_t n = 0; n < label->count; n++) {
		const struct label_score score = score_word(label, n, &m);

		total.points += score.points;
		if (score.fit < total.fit)
			total.fit = score.fit;
	}
	if (total.fit == FIT_NONE && total.points)
		total.fit = FIT_PARTIAL;
	return total;
}
