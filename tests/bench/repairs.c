/*
 * repairs COUNT [LIBRARY]: damages COUNT seeded EDIDs in each way, and repairs each from the rest
 * of the library, which is DDCTOOL_FAMILIES by default. KIND picks the ways whose name has that
 * text. Reports in TAP.
 */
#include "edid/blocks/descriptor.h"
#include "edid/blocks/inspect.h"
#include "repair/library.h"
#include "repair/mend.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_UNITS 200000

enum kind {
	ONE_BYTE,
	THREE_BYTES,
	PAGE,
	DROPPED,
	LAST_BLOCK,
	INTACT,
	LAST_ROW,
	STUTTER,
	SERIAL_BYTE,
	BASE_ALONE,
	FADED,
	IDENTITY_PAGE,
	STRAY,
	KINDS,
};

/* The least share of right results, and the largest of wrong ones with exit 0, in per cent. */
static const struct {
	const char *name;
	double right, wrong;
} goals[] = { { "one byte", 88, 0.1 },
	      { "three bytes", 65, 0.3 },
	      { "an erased page", 70, 0.3 },
	      { "a dropped byte", 70, 0.3 },
	      { "a missing block", 0, 0.3 },
	      { "intact", 100, 0 },
	      { "the last row FF", 65, 0.3 },
	      { "a repeated byte", 60, 0.3 },
	      { "a lost byte of the serial", 70, 0.3 },
	      { "block 0 alone", 0, 0.3 },
	      { "FF from any offset", 0, 0.3 },
	      { "the page at 0x08", 0, 0.3 },
	      { "stray bytes before a serial at the end", 0, 0.3 } };

static struct unit {
	uint8_t *bytes;
	size_t size;
	uint32_t donor;
} units[MAX_UNITS];
static size_t unit_count;
static struct pool pool;
static struct edid original, damaged;
static struct error err;

static bool take(void *context, const uint8_t *bytes, size_t size, const char *path)
{
	struct unit *unit = &units[unit_count];

	(void)context;
	if (unit_count == MAX_UNITS || !pool_add(&pool, bytes, size, path, &unit->donor))
		return false;
	unit->size = min_size(size, edid_declared_size(bytes, size));
	edid_set(&original, bytes, unit->size);
	if (unit->donor == POOL_NONE || edid_validate(&original, &err))
		return true;
	unit->bytes = malloc(unit->size);
	if (!unit->bytes)
		return false;
	memcpy(unit->bytes, bytes, unit->size);
	unit_count++;
	return true;
}

/* What reads do to block 0. A shift ends with the block, or in one case of four goes on. */
static void misread(enum kind kind, size_t at, uint64_t *seed)
{
	uint8_t *bytes = damaged.bytes;
	const size_t end = random_next(seed) % 4 ? EDID_BLOCK : original.size;
	const size_t added = 1 + random_next(seed) % BLOCK_MAX_STRAY;

	if (kind == LAST_ROW)
		memset(bytes + EDID_BLOCK - 16, 0xff, 16);
	if (kind == IDENTITY_PAGE)
		memset(bytes + EDID_MAKER, 0xff, 8);
	if (kind == FADED)
		memset(bytes + at % EDID_BLOCK, 0xff, end - at % EDID_BLOCK);
	if (kind == STUTTER || kind == STRAY) {
		at %= kind == STRAY ? EDID_EXTENSIONS - DESCRIPTOR_SIZE : EDID_BLOCK - added;
		memmove(bytes + at + added, bytes + at, end - at - added);
		memset(bytes + at, bytes[at + added], added);
	}
	if (kind == SERIAL_BYTE) {
		at = EDID_SERIAL + at % 4;
		memmove(bytes + at, bytes + at + 1, end - at - 1);
		bytes[end - 1] = end < original.size ? original.bytes[end] : 0xff;
	}
}

/* False if that EDID cannot be damaged in that way. */
static bool damage(enum kind kind, uint64_t *seed)
{
	const size_t at = random_next(seed) % original.size;

	edid_copy(&damaged, &original);
	for (size_t left = kind == ONE_BYTE ? 1 : kind == THREE_BYTES ? 3 : 0; left;) {
		const size_t place = random_next(seed) % original.size;

		if (damaged.bytes[place] == original.bytes[place]) {
			damaged.bytes[place] ^= (uint8_t)(1 + random_next(seed) % 255);
			left--;
		}
	}
	if (kind == PAGE)
		memset(damaged.bytes + at - at % 8, 0xff, 8);
	if (kind == DROPPED) {
		memmove(damaged.bytes + at, damaged.bytes + at + 1, original.size - at - 1);
		damaged.bytes[original.size - 1] = 0xff;
	}
	if (kind > INTACT && kind <= BASE_ALONE && original.size != 2 * EDID_BLOCK)
		return false;
	if (kind == STRAY &&
	    descriptor_tag(original.bytes + EDID_EXTENSIONS - DESCRIPTOR_SIZE) != DESCRIPTOR_SERIAL)
		return false;
	if (kind > INTACT)
		misread(kind, at, seed);
	if (kind == BASE_ALONE) {
		damaged.size = EDID_BLOCK;
		return true;
	}
	damaged.size -= kind == LAST_BLOCK ? EDID_BLOCK : 0;
	return kind == LAST_BLOCK ?
		       damaged.size > 0 :
		       kind == INTACT || memcmp(damaged.bytes, original.bytes, original.size) != 0;
}

static bool measure(enum kind kind, size_t count)
{
	static struct mend mend;
	size_t right = 0, wrong = 0, unseen = 0;
	uint64_t seed = 2026 + (uint64_t)kind;

	for (size_t done = 0; done < count;) {
		const struct unit *unit = &units[random_next(&seed) % unit_count];

		edid_set(&original, unit->bytes, unit->size);
		if (!damage(kind, &seed))
			continue;

		const size_t size = damaged.size;

		damaged.size = min_size(size, edid_declared_size(damaged.bytes, size));
		pool_count(&pool, unit->donor, false);
		if (!mend_edid(&mend, &pool, &damaged, size - damaged.size, &err) && mend.proven) {
			bool same = kind == INTACT ?
					    mend.edid.size == size &&
						    !memcmp(mend.edid.bytes, original.bytes, size) :
					    unique_same_model(&mend.edid, &original);

			same &= kind != SERIAL_BYTE ||
				mend.edid.bytes[EDID_CHECKSUM] == original.bytes[EDID_CHECKSUM];
			/*
			 * Stray bytes push out only the end, so a wrong serial text was invented.
			 */
			same &= kind != STRAY ||
				!memcmp(mend.edid.bytes + EDID_EXTENSIONS - BLOCK_MAX_STRAY,
					original.bytes + EDID_EXTENSIONS - BLOCK_MAX_STRAY,
					BLOCK_MAX_STRAY);
			right += same;
			wrong += !same;
			unseen += !same && !edid_validate(&damaged, &err);
		}
		pool_count(&pool, unit->donor, true);
		done++;
	}

	/* In a small sample, a single wrong result is a large share. */
	const double slack = count < 5000 && kind != INTACT ? 3 : 0;
	const double per = 100.0 / (double)count;
	const bool met =
		per * (double)right >= goals[kind].right - (count < 500 ? 5 * slack : 0) - 1e-9 &&
		per * ((double)wrong - slack) <= goals[kind].wrong;

	printf("%sok %d - %s: %.1f %% right, %.2f %% wrong (%zu, of which %zu left every checksum "
	       "right), of %zu\n",
	       met ? "" : "not ", kind + 1, goals[kind].name, per * (double)right,
	       per * (double)wrong, wrong, unseen, count);
	return met;
}

int main(int argc, char **argv)
{
	const char *path = argc > 2 ? argv[2] : getenv("DDCTOOL_FAMILIES");
	const size_t count = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
	const char *only = getenv("KIND");
	struct library library = { .take = take };
	bool met = true;

	if (!path || !*path || !count) {
		puts("ok 1 - repairs # SKIP no library is named\n1..1");
		return 0;
	}
	if (library_read(&library, path, &err) || !unit_count) {
		printf("Bail out! no EDIDs: %s\n", err.cause);
		return 1;
	}
	printf("# %zu valid EDIDs, %zu donors, %zu blocks\n", unit_count, pool.donor_count,
	       pool.block_count);
	for (enum kind kind = ONE_BYTE; kind < KINDS; kind++) {
		if (only && !strstr(goals[kind].name, only))
			printf("ok %d # SKIP %s\n", kind + 1, goals[kind].name);
		else
			met &= measure(kind, count);
	}
	printf("1..%zu\n", COUNT_OF(goals));
	library_close(&library);
	return !met;
}
