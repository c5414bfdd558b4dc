/*
 * A pool in one file, with no serial, date or file name in it. Numbers are four bytes, the lowest
 * first. Version 1 has:
 *
 *   "ddctool donors\n\0", the version, the number of blocks, and the number of donors
 *   for each block: a byte that is 1 for a base block, and its 128 bytes
 *   for each donor: its units, a byte that is 1 if it is whole, a byte that counts its blocks, and
 *     the number of each
 *   the SHA-256 of all that, in 64 hex digits
 */
#pragma once

#include "repair/pool.h"

/* The suffix of a pack that was set aside because a smaller one replaced it. */
#define PACK_ASIDE ".old"

/* Whether @data starts or ends as a pack does. It may be damaged. */
bool pack_is(const uint8_t *data, size_t size);

/* The file's contents, for the caller to free; NULL without memory. */
uint8_t *pack_render(const struct pool *pool, size_t *size);

/* Adds the donors of the pack @data, which came from @source. The same pack is added only once. */
enum status pack_read(struct pool *pool, const uint8_t *data, size_t size, const char *source,
		      struct error *err);
