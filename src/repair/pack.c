/*
 * Writes a pool to a pack file, and adds the donors of such a file to a pool; pack.h has the
 * format. Reading checks the version, the SHA-256 and every count and index. It adds the blocks
 * first, and then translates the donors' block numbers from the pack's to the pool's. A pack is
 * recognised by its digest, so that reading it twice does not double its units.
 */
#include "repair/pack.h"

#include "base/sha256.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define VERSION 1
#define NUMBER ((size_t)4)
#define HEAD (sizeof(magic) + 3 * NUMBER)
#define DIGEST ((size_t)SHA256_HEX_SIZE - 1)
#define BLOCK (1 + EDID_BLOCK)
#define DONOR_HEAD (NUMBER + 2)
/* Far more than any collection has, and far from overflowing a sum. */
#define MAX_UNITS 0x1000000U

static const char magic[] = "ddctool donors\n";

static bool has_magic(const uint8_t *data, size_t size)
{
	return size >= sizeof(magic) && !memcmp(data, magic, sizeof(magic));
}

bool pack_is(const uint8_t *data, size_t size)
{
	size_t digits = 0;

	if (size < HEAD + BLOCK + DIGEST)
		return has_magic(data, size);
	while (digits < DIGEST && isxdigit(data[size - 1 - digits]))
		digits++;
	/*
	 * If the magic is damaged, a pack is still known by its end: the digest, and before it the
	 * top byte of a block's number, which is 0.
	 */
	return has_magic(data, size) ||
	       (digits == DIGEST && !data[size - 1 - DIGEST] && !edid_has_header(data));
}

static uint8_t *put(uint8_t *at, size_t size, size_t value)
{
	edid_put_number(at, size, (uint32_t)value);
	return at + size;
}

uint8_t *pack_render(const struct pool *pool, size_t *size)
{
	uint8_t *data = malloc(HEAD + pool->block_count * BLOCK +
			       pool->donor_count * (DONOR_HEAD + POOL_MAX_BLOCKS * NUMBER) +
			       SHA256_HEX_SIZE);

	if (!data)
		return NULL;

	uint8_t *at = put(mempcpy(data, magic, sizeof(magic)), NUMBER, VERSION);

	at = put(put(at, NUMBER, pool->block_count), NUMBER, pool->donor_count);
	for (size_t n = 0; n < pool->block_count; n++)
		at = mempcpy(put(at, 1, pool->blocks[n].is_base), pool->blocks[n].bytes,
			     EDID_BLOCK);
	for (size_t n = 0; n < pool->donor_count; n++) {
		const struct donor *d = &pool->donors[n];
		size_t count = 0;

		while (count < POOL_MAX_BLOCKS && d->blocks[count] != POOL_NONE)
			count++;
		at = put(put(put(at, NUMBER, d->units), 1, d->whole), 1, count);
		for (size_t i = 0; i < count; i++)
			at = put(at, NUMBER, d->blocks[i]);
	}
	*size = (size_t)(at - data) + DIGEST;
	sha256_hex(data, *size - DIGEST, (char *)at);
	return data;
}

static enum status damaged(struct error *err)
{
	error_set(err, STATUS_FAILED, "this pack of donors is damaged or cut off");
	return error_hint(err, "make it again with 'ddctool donors pack'");
}

/* Reads @count donors. @places maps each of the pack's @blocks block numbers to the pool's. */
static enum status read_donors(struct pool *pool, const uint8_t *at, const uint8_t *end,
			       size_t count, const uint32_t *places, size_t blocks,
			       const char *source, struct error *err)
{
	for (; count; count--) {
		if ((size_t)(end - at) < DONOR_HEAD)
			return damaged(err);

		struct donor new = { .units = edid_number(at, NUMBER), .whole = at[NUMBER] };
		const size_t length = at[NUMBER + 1];

		at += DONOR_HEAD;
		if (!length || length > POOL_MAX_BLOCKS || (size_t)(end - at) < length * NUMBER ||
		    new.units > MAX_UNITS)
			return damaged(err);
		memset(new.blocks, 0xff, sizeof(new.blocks));
		for (size_t i = 0; i < length; i++, at += NUMBER) {
			if (edid_number(at, NUMBER) >= blocks)
				return damaged(err);
			new.blocks[i] = places[edid_number(at, NUMBER)];
		}
		if (pool_add_donor(pool, &new, source) == POOL_NONE)
			return error_no_memory(err);
	}
	return at == end ? STATUS_OK : damaged(err);
}

static bool is_known(const struct pool *pool, const char *digest)
{
	for (size_t n = 0; n < pool->pack_count; n++)
		if (!strcmp(pool->packs[n], digest))
			return true;
	return false;
}

/* False without memory. */
static bool remember(struct pool *pool, const char digest[SHA256_HEX_SIZE])
{
	void *packs = reallocarray(pool->packs, pool->pack_count + 1, sizeof(*pool->packs));

	if (!packs)
		return false;
	pool->packs = packs;
	memcpy(pool->packs[pool->pack_count++], digest, SHA256_HEX_SIZE);
	return true;
}

enum status pack_read(struct pool *pool, const uint8_t *data, size_t size, const char *source,
		      struct error *err)
{
	char digest[SHA256_HEX_SIZE];

	if (size < HEAD + DIGEST || !has_magic(data, size))
		return damaged(err);

	const uint32_t version = edid_number(data + sizeof(magic), NUMBER);
	const size_t blocks = edid_number(data + HEAD - 2 * NUMBER, NUMBER);

	if (version > VERSION) {
		error_set(err, STATUS_FAILED,
			  "this pack of donors has version %u, which is newer than this ddctool "
			  "reads",
			  version);
		return error_hint(
			err, "update ddctool, or make the pack again with 'ddctool donors pack'");
	}
	sha256_hex(data, size - DIGEST, digest);
	if (memcmp(digest, data + size - DIGEST, DIGEST) != 0 ||
	    blocks > (size - HEAD - DIGEST) / BLOCK)
		return damaged(err);
	if (is_known(pool, digest))
		return STATUS_OK;
	if (!remember(pool, digest))
		return error_no_memory(err);

	uint32_t *places = calloc(blocks + 1, sizeof(*places));
	enum status status = places ? STATUS_OK : error_no_memory(err);
	const uint8_t *at = data + HEAD;

	for (size_t n = 0; n < blocks && !status; n++, at += BLOCK) {
		places[n] = pool_add_block(pool, at + 1, *at);
		status = places[n] == POOL_NONE ? error_no_memory(err) : STATUS_OK;
	}
	if (!status)
		status = read_donors(pool, at, data + size - DIGEST,
				     edid_number(data + HEAD - NUMBER, NUMBER), places, blocks,
				     source, err);
	free(places);
	return status;
}
