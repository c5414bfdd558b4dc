#include "repair/find.h"

#include "edid/blocks/identity.h"
#include "forms/makers.h"
#include "repair/lend.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_WORDS 16
#define WORD_SIZE 256
#define MAKERS 0x8000 /* three letters of five bits */

struct query {
	char words[MOST_WORDS][WORD_SIZE];
	size_t count;
	uint16_t in_maker[MAKERS]; /* a bit for each word that is in that maker's name */
};

/* Keeps the letters and digits of @text up to the end of its line, in lower case. */
static void fold(const char *text, size_t length, char plain[WORD_SIZE])
{
	size_t size = 0;

	for (size_t i = 0; i < length && text[i] && text[i] != '\n' && size < WORD_SIZE - 1; i++)
		if (isalnum((uint8_t)text[i]) || !isascii((uint8_t)text[i]))
			plain[size++] = (char)tolower((uint8_t)text[i]);
	plain[size] = '\0';
}

static uint16_t words_in(const struct query *q, const char *text, size_t length)
{
	char plain[WORD_SIZE];
	uint16_t found = 0;

	fold(text, length, plain);
	for (size_t n = 0; n < q->count; n++)
		if (strstr(plain, q->words[n]))
			found |= (uint16_t)(1U << n);
	return found;
}

/* False if there are too many. */
static bool add_words(struct query *q, const char *text)
{
	while (*(text += strspn(text, " \t\r\n"))) {
		const size_t prefix = strncasecmp(text, "0x", 2) ? 0 : 2,
			     length = strcspn(text, " \t\r\n");

		if (q->count == MOST_WORDS)
			return false;
		fold(text + prefix, length - prefix, q->words[q->count]);
		q->count += q->words[q->count][0] != '\0';
		text += length;
	}
	return true;
}

static void read_makers(struct query *q)
{
	FILE *list = makers_open();
	char line[WORD_SIZE];

	if (!list)
		return;
	while (fgets(line, sizeof(line), list))
		if (strcspn(line, "\t") == 3 && line[3])
			q->in_maker[(line[0] & 31) << 10 | (line[1] & 31) << 5 | (line[2] & 31)] |=
				words_in(q, line + 4, sizeof(line) - 4);
	fclose(list);
}

static bool is_match(const struct query *q, const struct edid *edid)
{
	const uint8_t *base = edid->bytes;
	const int maker = (base[EDID_MAKER] << 8 | base[EDID_MAKER + 1]) % MAKERS;
	uint32_t found = q->in_maker[maker];
	char text[EDID_BLOCK];
	bool named = false;

	snprintf(text, sizeof(text), "%c%c%c%04x", '@' + (maker >> 10), '@' + (maker >> 5 & 31),
		 '@' + (maker & 31), edid_number(base + EDID_PRODUCT, 2));
	found |= words_in(q, text, sizeof(text));
	/* A laptop's panel has its part number in a plain string, and no name. */
	for (size_t at = 0; (at = descriptor_next(base, true, at));)
		named |= descriptor_tag(base + at) == DESCRIPTOR_NAME;
	for (size_t at = 0; (at = descriptor_next(base, true, at));)
		if (descriptor_tag(base + at) == (named ? DESCRIPTOR_NAME : DESCRIPTOR_STRING))
			found |= words_in(q, (const char *)base + at + DESCRIPTOR_TEXT,
					  DESCRIPTOR_TEXT_MAX);
	if (!named && edid->size > EDID_BLOCK) {
		const struct item name = identity_find_text(edid, DESCRIPTOR_NAME);

		identity_item_text(edid, &name, text);
		found |= words_in(q, text, sizeof(text));
	}
	return found == (1U << q->count) - 1;
}

static int by_units(const void *a, const void *b)
{
	const struct pooled *blocks = ((const struct match *)a)->pool->blocks;
	const struct donor *left = ((const struct match *)a)->donor,
			   *right = ((const struct match *)b)->donor;
	int order = (left->units < right->units) - (left->units > right->units);

	for (size_t n = 0; !order && n < POOL_MOST_BLOCKS && left->blocks[n] != POOL_NONE &&
			   right->blocks[n] != POOL_NONE;
	     n++)
		order = memcmp(blocks[left->blocks[n]].bytes, blocks[right->blocks[n]].bytes,
			       EDID_BLOCK);
	return order;
}

enum status find_donors(const struct pool *pool, const char *const *texts, size_t text_count,
			struct match **matches, size_t *count, struct error *err)
{
	struct query query = { 0 };
	struct edid edid;

	for (size_t n = 0; n < text_count; n++)
		if (!add_words(&query, texts[n]))
			return error_set(err, STATUS_USAGE, "give %d words at most", MOST_WORDS);
	if (!query.count)
		return error_set(err, STATUS_USAGE,
				 "give a model's name or code, such as U2412M or DEL40E1");
	read_makers(&query);
	*count = 0;
	*matches = calloc(pool->donor_count + 1, sizeof(**matches));
	if (!*matches)
		return error_no_memory(err);
	for (size_t n = 0; n < pool->donor_count; n++) {
		const struct donor *donor = &pool->donors[n];

		lend_blocks(pool, donor, &edid);
		if (donor->whole && donor->units && is_match(&query, &edid))
			(*matches)[(*count)++] = (struct match){ pool, donor };
	}
	qsort(*matches, *count, sizeof(**matches), by_units);
	return STATUS_OK;
}
