#include "forms/vote.h"

#include "base/util.h"
#include "edid/blocks/unique.h"

/* The most bytes that noise is taken to change in a block, and among those that name the unit. */
#define MOST_NOISE 16
#define MOST_NOISE_IN_IDENTITY 3
/* So many FFh at the end of a block are a link that let go, and have no vote. */
#define FADED 8

/* How many bytes of the block at @start were really read. */
static size_t heard(const struct ballot *b, size_t start)
{
	size_t size = EDID_BLOCK;

	if (start >= b->size)
		return 0;
	while (size && b->bytes[start + size - 1] == 0xff)
		size--;
	return size + FADED > EDID_BLOCK || edid_block_sums(b->bytes + start) ? EDID_BLOCK : size;
}

static void count_block(const struct ballot *ballots, size_t count, size_t start, uint8_t *block,
			struct vote *vote)
{
	const size_t tied = vote->tied;
	size_t sizes[VOTE_MOST];

	for (size_t n = 0; n < count; n++)
		sizes[n] = heard(&ballots[n], start);
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		size_t votes[UINT8_MAX + 1] = { 0 }, all = 0;
		uint8_t best = 0xff;
		bool faded = false;

		for (size_t n = 0; n < count; n++) {
			faded |= i >= sizes[n] && start < ballots[n].size;
			if (i >= sizes[n])
				continue;

			const uint8_t value = ballots[n].bytes[start + i];

			all += ballots[n].copies;
			votes[value] += ballots[n].copies;
			if (votes[value] > votes[best])
				best = value;
		}
		block[i] = best;
		vote->disputed += votes[best] < all || (faded && best != 0xff);
		vote->tied += all && 2 * votes[best] <= all;
	}
	vote->sums &= edid_block_sums(block);
	vote->by_chance |= vote->tied > tied && edid_block_sums(block);
}

/*
 * Whether noise explains how the read differs from the elected @block. Another unit has another
 * identity, and either another checksum with it or differences that cancel out.
 */
static bool is_noise(const struct ballot *b, size_t start, const uint8_t *block)
{
	const size_t size = heard(b, start);
	size_t differing = 0, in_identity = 0;
	uint8_t marks[EDID_BLOCK], excess = 0;

	if (!size)
		return true;

	const uint8_t *read = b->bytes + start;

	unique_mark(block, !start, marks);
	for (size_t i = 0; i < size; i++) {
		const bool names_model = !start && i >= EDID_MAKER && i <= EDID_INPUT;

		if (read[i] == block[i])
			continue;
		differing++;
		if (names_model || (marks[i] && marks[i] != UNIQUE_SUM)) {
			in_identity++;
			excess = (uint8_t)(excess + read[i] - block[i]);
		}
	}
	if (differing > MOST_NOISE || (differing && edid_block_sums(read)))
		return false;
	return !in_identity || (in_identity <= MOST_NOISE_IN_IDENTITY && excess &&
				size == EDID_BLOCK && read[EDID_CHECKSUM] == block[EDID_CHECKSUM]);
}

static bool is_bad(const struct ballot *b)
{
	for (size_t at = 0; at < b->size; at += EDID_BLOCK)
		if (!edid_block_sums(b->bytes + at))
			return true;
	return false;
}

bool vote_take(const struct ballot *ballots, size_t count, struct edid *result, struct vote *vote)
{
	struct vote new = { .sums = true };
	size_t bad = 0, size = 0;

	for (const struct ballot *b = ballots; b < ballots + count; b++) {
		new.reads += b->copies;
		bad += is_bad(b) ? b->copies : 0;
		size = max_size(size, min_size(b->size, EDID_MAX_SIZE));
	}
	if (bad < 2 || count > VOTE_MOST)
		return false;
	result->out_of_reach = false;
	result->size = 0;
	do {
		uint8_t *block = result->bytes + result->size;

		count_block(ballots, count, result->size, block, &new);
		for (size_t n = 0; n < count; n++)
			if (!is_noise(&ballots[n], result->size, block))
				return false;
		result->size += EDID_BLOCK;
	} while (result->size < min_size(size, edid_declared_size(result->bytes, result->size)));
	*vote = new;
	return true;
}
