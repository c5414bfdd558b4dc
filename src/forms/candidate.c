#include "forms/candidate.h"

#include "edid/blocks/contents.h"
#include "edid/blocks/inspect.h"

#include <stdlib.h>
#include <string.h>

#define MAX_FAILURES 200000

/* One in 256 wrong candidates has a valid checksum, so the structure is checked too. */
bool candidate_proves(const uint8_t *bytes, size_t at)
{
	struct finding why;

	return edid_block_sums(bytes + at) && !edid_is_garbled(bytes, at, &why) &&
	       (at ? edid_tag_name(bytes[at]) != NULL : bytes[EDID_VERSION] == 1);
}

/*
 * Whether @new is to be kept; if so, removes the candidate that it replaces. Of two with the same
 * bytes, the longer wins. Of two different ones at the same offset, a proven one wins over an
 * unproven one.
 */
static bool displaces(struct parse_candidates *candidates, const struct piece *new)
{
	struct pieces *pieces = &candidates->pieces;

	for (struct piece *old = pieces->list; old && old < pieces->list + pieces->count; old++) {
		const bool agree = old->hash == new->hash &&
				   !memcmp(old->bytes, new->bytes, min_size(old->size, new->size));

		if (!agree && (old->offset != new->offset || old->proven == new->proven))
			continue;
		if (agree ? old->size >= new->size : old->proven)
			return false;
		free(old->owned);
		*old = pieces->list[--pieces->count];
		break;
	}
	return true;
}

void candidates_offer(struct parse_candidates *candidates, const struct parse_candidate *r)
{
	struct pieces *pieces = &candidates->pieces;
	const bool plain = r->plain && r->size % EDID_BLOCK == 0 &&
			   contents_likeness(r->bytes) >= CONTENTS_SURELY_EDID;
	struct piece piece = { .bytes = r->bytes,
			       .line = r->line,
			       .last_line = r->line,
			       .offset = r->anchor,
			       .proven = true };

	while (piece.size + EDID_BLOCK <= r->size &&
	       (!piece.size || piece.size < edid_declared_size(r->bytes, piece.size))) {
		if (!plain && !candidate_proves(r->bytes, piece.size))
			break;
		piece.proven &= edid_block_sums(r->bytes + piece.size);
		piece.size += EDID_BLOCK;
	}
	if (!piece.size) {
		candidates->failures++;
		if (!candidates->unproven_line)
			candidates->unproven_line = r->line;
		return;
	}
	piece.hash = split_hash(r->bytes);
	if (pieces->count > SPLIT_MAX || !displaces(candidates, &piece))
		return;
	piece.tail = piece.rest = plain ? r->size - piece.size : 0;
	piece.bytes = piece.owned = malloc(piece.size + piece.tail);
	if (piece.owned &&
	    stream_grow(&pieces->list, &pieces->room, pieces->count, sizeof(piece))) {
		memcpy(piece.owned, r->bytes, piece.size + piece.tail);
		pieces->list[pieces->count++] = piece;
	} else {
		free(piece.owned);
		candidates->no_memory = true;
	}
}

void candidates_offer_damaged(struct parse_candidates *candidates, const struct parse_candidate *r)
{
	struct piece *best = &candidates->damaged;
	struct finding why;

	if (!r->size || r->size % EDID_BLOCK || r->size > CANDIDATE_MAX_DAMAGED)
		return;

	const unsigned int likeness = contents_likeness(r->bytes);

	if (likeness < CONTENTS_SURELY_EDID || edid_is_garbled(r->bytes, 0, &why))
		return;
	if (best->size && contents_likeness(best->bytes) >= likeness)
		return;
	memcpy(candidates->damaged_bytes, r->bytes, r->size);
	*best = (struct piece){ .bytes = candidates->damaged_bytes,
				.size = min_size(r->size, edid_declared_size(r->bytes, r->size)),
				.line = r->line,
				.last_line = r->line,
				.hash = split_hash(r->bytes),
				.offset = r->anchor };
	best->tail = best->rest = r->size - best->size;
}

void candidates_offer_short(struct parse_candidates *candidates, const uint8_t *bytes, size_t size)
{
	if (size % EDID_BLOCK != EDID_CHECKSUM || size > sizeof(candidates->short_bytes))
		return;
	if (candidates->short_size)
		return;
	memcpy(candidates->short_bytes, bytes, size);
	candidates->short_size = size;
}

bool candidates_are_spent(const struct parse_candidates *candidates)
{
	return candidates->failures > MAX_FAILURES || candidates->pieces.count > SPLIT_MAX;
}

void candidates_free(struct parse_candidates *candidates)
{
	for (size_t i = 0; i < candidates->pieces.count; i++)
		free(candidates->pieces.list[i].owned);
	free(candidates->pieces.list);
}
