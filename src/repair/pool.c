/*
 * Holds the donors in memory. Each block has its serials, date and checksums set to zero, and is
 * then stored once; a donor is a list of block numbers, also stored once. Both arrays are indexed
 * by hash tables with linear probing. Every block and donor counts its units, that is, how many of
 * the EDIDs that were added had it. The repair uses those counts as priors.
 */
#include "repair/pool.h"

#include "edid/blocks/identity.h"

#include <stdlib.h>
#include <string.h>

/* Describes an array to its hash table. Each entry starts with its key. */
struct keyed {
	const void *entries;
	size_t stride, key_size;
};

static uint32_t *find_slot(const struct pool_index *index, struct keyed k, const void *key)
{
	uint64_t hash = 0, word;

	for (size_t i = 0; i < k.key_size; i += sizeof(word)) {
		memcpy(&word, (const uint8_t *)key + i, sizeof(word));
		hash = (hash ^ word ^ hash >> 29) * 0x9e3779b97f4a7c15ULL;
	}
	for (size_t at = (size_t)(hash >> 32);; at++) {
		uint32_t *slot = &index->slots[at & (index->size - 1)];

		if (*slot == POOL_NONE ||
		    !memcmp((const uint8_t *)k.entries + *slot * k.stride, key, k.key_size))
			return slot;
	}
}

/*
 * Returns @entries, reallocated if needed to hold one more than @count; or NULL without memory. The
 * hash table is kept at least half empty.
 */
static void *make_room(struct pool_index *index, void *entries, struct keyed k, size_t count)
{
	const size_t size = max_size(2 * index->size, 256);

	if (2 * count < index->size)
		return entries;

	uint32_t *slots = malloc(size * sizeof(*slots));
	uint8_t *grown = slots ? reallocarray(entries, size / 2, k.stride) : NULL;

	if (!grown) {
		free(slots);
		return NULL;
	}
	free(index->slots);
	*index = (struct pool_index){ memset(slots, 0xff, size * sizeof(*slots)), size };
	k.entries = grown;
	for (uint32_t n = 0; n < count; n++)
		*find_slot(index, k, grown + n * k.stride) = n;
	return grown;
}

static struct keyed blocks_of(const struct pool *pool)
{
	return (struct keyed){ pool->blocks, sizeof(*pool->blocks), EDID_BLOCK };
}

static struct keyed donors_of(const struct pool *pool)
{
	return (struct keyed){ pool->donors, sizeof(*pool->donors), sizeof(pool->donors->blocks) };
}

uint32_t pool_add_block(struct pool *pool, const uint8_t *block, bool is_base)
{
	struct pooled *blocks =
		make_room(&pool->block_index, pool->blocks, blocks_of(pool), pool->block_count);

	if (!blocks)
		return POOL_NONE;
	pool->blocks = blocks;

	struct pooled *new = blocks + pool->block_count;

	*new = (struct pooled){ .is_base = is_base };
	unique_strip(block, is_base, new->marks, new->bytes);

	uint32_t *slot = find_slot(&pool->block_index, blocks_of(pool), new->bytes);

	if (*slot == POOL_NONE)
		*slot = (uint32_t)pool->block_count++;
	return *slot;
}

/* Whether @base and @other have the same serial of that @kind, and it is not just a filler. */
static bool shares_serial(const uint8_t *base, const uint8_t *marks, const uint8_t *other,
			  enum unique_byte kind)
{
	const uint8_t *first = memchr(marks, (int)kind, EDID_BLOCK);
	const size_t at = first ? (size_t)(first - marks) : 0;

	return first &&
	       !memcmp(base + at, other + at, kind == UNIQUE_TEXT ? DESCRIPTOR_TEXT_MAX : 4) &&
	       !edid_is_uniform(base + at + 1, 3);
}

static void keep_if_own(struct pool *pool, const uint8_t *base, const uint8_t *marks)
{
	const uint8_t *damaged = pool->damaged->bytes;

	if (!shares_serial(base, marks, damaged, UNIQUE_TEXT) &&
	    !shares_serial(base, marks, damaged, UNIQUE_NUMBER))
		return;
	/* The monitor's other inputs have the same serial, so the input must match too. */
	if (base[EDID_INPUT] != damaged[EDID_INPUT] ||
	    (pool->own_count && !memcmp(pool->own, base, EDID_BLOCK)))
		return;
	pool->own_count++;
	memcpy(pool->own, base, EDID_BLOCK);
}

bool pool_add(struct pool *pool, const uint8_t *bytes, size_t size, const char *source,
	      uint32_t *donor)
{
	struct donor new = { .units = 1 };
	size_t n = 0;

	*donor = POOL_NONE;
	if (!edid_has_header(bytes) || bytes[EDID_VERSION] != 1 || !edid_block_sums(bytes))
		return true;

	const size_t declared = edid_declared_size(bytes, size) / EDID_BLOCK;

	memset(new.blocks, 0xff, sizeof(new.blocks));
	for (; n < min_size(min_size(declared, size / EDID_BLOCK), POOL_MAX_BLOCKS); n++) {
		const uint8_t *block = bytes + n * EDID_BLOCK;

		if (n && (!edid_block_sums(block) || edid_has_header(block)))
			break;
		new.blocks[n] = pool_add_block(pool, block, !n);
		if (new.blocks[n] == POOL_NONE)
			return false;
	}
	new.whole = n == declared;
	if (pool->damaged)
		keep_if_own(pool, bytes, pool->blocks[new.blocks[0]].marks);
	*donor = pool_add_donor(pool, &new, source);
	return *donor != POOL_NONE;
}

/* A negative @units subtracts, by unsigned wrap-around. */
static void add_units(struct pool *pool, struct donor *d, int64_t units)
{
	pool->units += (size_t)units;
	d->units += (uint32_t)units;
	for (size_t n = 0; n < POOL_MAX_BLOCKS && d->blocks[n] != POOL_NONE; n++)
		pool->blocks[d->blocks[n]].units += (uint32_t)units;
}

uint32_t pool_add_donor(struct pool *pool, const struct donor *new, const char *source)
{
	struct donor *donors =
		make_room(&pool->donor_index, pool->donors, donors_of(pool), pool->donor_count);

	if (!donors)
		return POOL_NONE;
	pool->donors = donors;

	uint32_t *slot = find_slot(&pool->donor_index, donors_of(pool), new->blocks);

	if (*slot == POOL_NONE) {
		struct donor *d = &donors[pool->donor_count];

		*d = *new;
		d->units = 0;
		d->source = strdup(source);
		if (!d->source)
			return POOL_NONE;
		*slot = (uint32_t)pool->donor_count++;
	}
	add_units(pool, &donors[*slot], new->units);
	return *slot;
}

void pool_count(struct pool *pool, uint32_t donor, bool more)
{
	add_units(pool, &pool->donors[donor], more ? 1 : -1);
}

uint32_t pool_find(const struct pool *pool, const uint8_t *block, bool is_base)
{
	uint8_t marks[EDID_BLOCK], stripped[EDID_BLOCK];

	unique_strip(block, is_base, marks, stripped);

	const uint32_t n = pool->block_count ?
				   *find_slot(&pool->block_index, blocks_of(pool), stripped) :
				   POOL_NONE;

	return n != POOL_NONE && pool->blocks[n].units ? n : POOL_NONE;
}

bool pool_matches(const struct donor *donor, const uint32_t *blocks, size_t count)
{
	if (!donor->units || !donor->whole || count > POOL_MAX_BLOCKS)
		return false;
	for (size_t n = 0; n < POOL_MAX_BLOCKS; n++)
		if ((donor->blocks[n] == POOL_NONE) != (n >= count) ||
		    (n < count && blocks[n] != POOL_NONE && blocks[n] != donor->blocks[n]))
			return false;
	return true;
}

uint32_t pool_distance(const struct pooled *pooled, const uint8_t *block)
{
	uint8_t distance = 0;

	for (size_t i = 0; i < EDID_BLOCK; i++)
		distance =
			(uint8_t)(distance + ((pooled->bytes[i] != block[i]) & !pooled->marks[i]));
	return distance;
}

uint32_t pool_distance_of_rest(const struct pooled *pooled, const uint8_t *block, const bool *lost)
{
	const uint8_t *skip = (const uint8_t *)lost;
	uint8_t distance = 0;

	for (size_t i = 0; i < EDID_BLOCK; i++)
		distance = (uint8_t)(distance + ((pooled->bytes[i] != block[i]) &
						 !(pooled->marks[i] | skip[i])));
	return distance;
}

void pool_free(struct pool *pool)
{
	for (size_t n = 0; n < pool->donor_count; n++)
		free(pool->donors[n].source);
	free(pool->packs);
	free(pool->blocks);
	free(pool->donors);
	free(pool->block_index.slots);
	free(pool->donor_index.slots);
}
