/*
 * guesses COUNT: damages the first timing of each valid EDID of DDCTOOL_EDIDS COUNT times in each
 * way, and judges the guess that needs no donors. Also counts the flawed EDIDs. Reports in TAP.
 */
#include "edid/blocks/inspect.h"
#include "edid/linux/flaws.h"
#include "edid/linux/modes.h"
#include "repair/mend.h"
#include "support/samples.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum kind {
	RANDOM_VALUE,
	ZERO,
	ONE_BIT,
	TWO_BYTES,
	ELSEWHERE,
	KINDS
};

static struct tally {
	const char *name;
	double min_right, max_unlisted; /* in per cent */
	size_t count, right, exact, unlisted, none, flawed, spread;
} tallies[] = { { .name = "one byte of the first timing", .min_right = 80, .max_unlisted = 3 },
		{ .name = "one byte of it zero", .min_right = 80, .max_unlisted = 3 },
		{ .name = "one bit of it", .min_right = 80, .max_unlisted = 3 },
		{ .name = "two bytes of it", .max_unlisted = 10 },
		{ .name = "one byte elsewhere in block 0", .min_right = 80, .max_unlisted = 3 } };

static struct edid original, damaged;
static struct linux_modes listed, guessed;
static struct mend mend;
static struct error err;

static void damage(enum kind kind, uint64_t *seed)
{
	size_t at = EDID_DESCRIPTORS + random_next(seed) % DESCRIPTOR_SIZE;

	edid_copy(&damaged, &original);
	if (kind == ELSEWHERE)
		at = (EDID_DESCRIPTORS + DESCRIPTOR_SIZE +
		      random_next(seed) % (EDID_BLOCK - DESCRIPTOR_SIZE)) %
		     EDID_BLOCK;
	if (kind == ZERO)
		damaged.bytes[at] = 0;
	else if (kind == ONE_BIT)
		damaged.bytes[at] ^= (uint8_t)(1U << random_next(seed) % 8);
	else
		damaged.bytes[at] ^= (uint8_t)(1 + random_next(seed) % 255);
	if (kind == TWO_BYTES)
		damaged.bytes[EDID_DESCRIPTORS + random_next(seed) % DESCRIPTOR_SIZE] ^=
			(uint8_t)(1 + random_next(seed) % 255);
}

static void judge(struct tally *t, enum kind kind)
{
	const size_t end = EDID_DESCRIPTORS + DESCRIPTOR_SIZE;

	t->count++;
	if (mend_edid(&mend, &(struct pool){ 0 }, &damaged, 0, &err) || !mend.usable) {
		t->none++;
		return;
	}
	linux_modes_read(&mend.edid, LINUX_6_12, &guessed);

	const struct linux_mode *found = linux_find(&listed, &guessed.all[0].mode);

	t->right += found == listed.all;
	t->unlisted += !found;
	t->exact += !memcmp(mend.edid.bytes, original.bytes, original.size);
	t->flawed += !mend.proven && flaws_count(&mend.edid);
	t->spread +=
		kind != ELSEWHERE &&
		(memcmp(mend.edid.bytes, original.bytes, EDID_DESCRIPTORS) != 0 ||
		 memcmp(mend.edid.bytes + end, original.bytes + end, EDID_CHECKSUM - end) != 0);
}

static bool report(const struct tally *t, size_t number)
{
	const double per = 100.0 / (double)t->count;
	const bool met = per * (double)t->right >= t->min_right &&
			 per * (double)t->unlisted <= t->max_unlisted && !t->flawed &&
			 per * (double)t->spread < 1;

	printf("%sok %zu - %s: %.1f %% prefer the right mode (%.1f %% have every byte right), %.1f "
	       "%% "
	       "one never listed, %.1f %% no guess, %zu flawed, %zu change other bytes, of %zu\n",
	       met ? "" : "not ", number, t->name, per * (double)t->right, per * (double)t->exact,
	       per * (double)t->unlisted, per * (double)t->none, t->flawed, t->spread, t->count);
	return met;
}

static void show_flaw(void *line, const struct finding *finding)
{
	printf("# %s: %s at 0x%zx: %s\n", (const char *)line, finding->name, finding->offset,
	       finding->text);
}

int main(int argc, char **argv)
{
	const char *path = getenv("DDCTOOL_EDIDS");
	FILE *table = path && *path && argc > 1 ? fopen(path, "r") : NULL;
	static char line[4096];
	size_t valid = 0, flawed = 0;
	uint64_t seed = 2026;

	if (!table || !fgets(line, sizeof(line), table)) {
		puts("ok 1 - guesses # SKIP DDCTOOL_EDIDS names no table\n1..1");
		return table ? fclose(table) : 0;
	}
	while (fgets(line, sizeof(line), table)) {
		char *hex = strrchr(line, '\t');

		*hex++ = '\0';
		sample_from_hex(&original, hex);
		original.size =
			min_size(original.size, edid_declared_size(original.bytes, original.size));
		if (edid_validate(&original, &err))
			continue;
		valid++;
		flaws_each(&original, &(struct inspector){ show_flaw, strrchr(line, '\t') + 1 });
		if (flaws_count(&original)) {
			flawed++;
			continue;
		}
		linux_modes_read(&original, LINUX_6_12, &listed);
		for (size_t n = 0; n < KINDS * strtoul(argv[1], NULL, 10); n++) {
			damage(n % KINDS, &seed);
			if (!edid_block_sums(damaged.bytes))
				judge(&tallies[n % KINDS], n % KINDS);
		}
	}
	fclose(table);

	bool met = 100 * flawed <= valid;

	printf("%sok 1 - %zu of %zu valid EDIDs have a flaw\n", met ? "" : "not ", flawed, valid);
	for (size_t n = 0; n < KINDS; n++)
		met &= report(&tallies[n], n + 2);
	printf("1..%d\n", KINDS + 1);
	return !met;
}
