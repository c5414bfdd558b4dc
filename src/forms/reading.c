#include "forms/reading.h"

#include "edid/contents.h"
#include "edid/inspect.h"

#include <stdlib.h>
#include <string.h>

#define MOST_FAILURES 200000

/* One in 256 wrong readings sums up, so the structure has to hold too. */
bool reading_proves(const uint8_t *bytes, size_t at)
{
	struct finding why;

	return edid_block_sums(bytes + at) && !edid_is_garbled(bytes, at, &why) &&
	       (at ? edid_tag_name(bytes[at]) != NULL : bytes[EDID_VERSION] == 1);
}

/* Of two readings of one place, the one that goes further wins, and so does a proof. */
static bool displaces(struct readings *readings, const struct piece *new)
{
	struct pieces *pieces = &readings->pieces;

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

void readings_offer(struct readings *readings, const struct reading *r)
{
	struct pieces *pieces = &readings->pieces;
	const bool plain = r->plain && r->size % EDID_BLOCK == 0 &&
			   contents_likeness(r->bytes) >= CONTENTS_SURELY_EDID;
	struct piece piece = { .bytes = r->bytes,
			       .line = r->line,
			       .last_line = r->line,
			       .offset = r->anchor,
			       .proven = true };

	while (piece.size + EDID_BLOCK <= r->size &&
	       (!piece.size || piece.size < edid_declared_size(r->bytes, piece.size))) {
		if (!plain && !reading_proves(r->bytes, piece.size))
			break;
		piece.proven &= edid_block_sums(r->bytes + piece.size);
		piece.size += EDID_BLOCK;
	}
	if (!piece.size) {
		readings->failures++;
		if (!readings->unproven_line)
			readings->unproven_line = r->line;
		return;
	}
	piece.hash = split_hash(r->bytes);
	if (pieces->count > SPLIT_MOST || !displaces(readings, &piece))
		return;
	piece.tail = piece.rest = plain ? r->size - piece.size : 0;
	piece.bytes = piece.owned = malloc(piece.size + piece.tail);
	if (piece.owned &&
	    stream_grow(&pieces->list, &pieces->room, pieces->count, sizeof(piece))) {
		memcpy(piece.owned, r->bytes, piece.size + piece.tail);
		pieces->list[pieces->count++] = piece;
	} else {
		free(piece.owned);
		readings->no_memory = true;
	}
}

void readings_offer_damaged(struct readings *readings, const struct reading *r)
{
	struct piece *best = &readings->damaged;
	struct finding why;

	if (!r->size || r->size % EDID_BLOCK || r->size > READING_MOST_DAMAGED ||
	    contents_likeness(r->bytes) < CONTENTS_SURELY_EDID ||
	    edid_is_garbled(r->bytes, 0, &why) ||
	    (best->size && contents_likeness(best->bytes) >= contents_likeness(r->bytes)))
		return;
	memcpy(readings->damaged_bytes, r->bytes, r->size);
	*best = (struct piece){ .bytes = readings->damaged_bytes,
				.size = min_size(r->size, edid_declared_size(r->bytes, r->size)),
				.line = r->line,
				.last_line = r->line,
				.hash = split_hash(r->bytes),
				.offset = r->anchor };
	best->tail = best->rest = r->size - best->size;
}

bool readings_are_spent(const struct readings *readings)
{
	return readings->failures > MOST_FAILURES || readings->pieces.count > SPLIT_MOST;
}

void readings_free(struct readings *readings)
{
	for (size_t i = 0; i < readings->pieces.count; i++)
		free(readings->pieces.list[i].owned);
	free(readings->pieces.list);
}
