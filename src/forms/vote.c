#include "forms/vote.h"

#include "base/util.h"

/*
 * A deviation in a single byte suggests a second unit only if at least 1 in MINORITY reads has it.
 */
#define MINORITY 4

/* The vote on one block. */
struct election {
	const struct ballot *ballots;
	size_t count, start;
	size_t heard[VOTE_MAX]; /* how many bytes of each read have a vote */
	uint8_t *block;
	size_t tied;
	bool has_doubtful;
};

/* Where every read has faded, the one that lasted longest supplies the bytes. */
static const struct ballot *longest_read(const struct election *e)
{
	const struct ballot *longest = NULL;
	size_t length = 0;

	for (size_t n = 0; n < e->count; n++) {
		if (e->start >= e->ballots[n].size)
			continue;
		if (longest && e->heard[n] <= length)
			continue;
		longest = &e->ballots[n];
		length = e->heard[n];
	}
	return longest;
}

static void elect(struct election *e)
{
	const struct ballot *longest = longest_read(e);
	size_t unheard = 0;

	e->tied = 0;
	for (size_t i = 0; i < EDID_BLOCK; i++) {
		size_t votes[UINT8_MAX + 1] = { 0 }, all = 0;
		uint8_t best = longest ? longest->bytes[e->start + i] : 0xff;

		for (size_t n = 0; n < e->count; n++) {
			if (i >= e->heard[n])
				continue;

			const uint8_t value = e->ballots[n].bytes[e->start + i];

			all += e->ballots[n].copies;
			votes[value] += e->ballots[n].copies;
			if (votes[value] > votes[best])
				best = value;
		}
		e->block[i] = best;
		e->tied += all && 2 * votes[best] <= all;
		unheard += !all;
	}
	/* If no read reached the end of the block, a valid checksum is mere chance. */
	if (edid_block_sums(e->block))
		e->tied += unheard;
}

static size_t count_disputed(const struct election *e)
{
	size_t disputed = 0;

	for (size_t i = 0; i < EDID_BLOCK; i++) {
		bool differs = false;

		for (const struct ballot *b = e->ballots; b < e->ballots + e->count; b++)
			differs |= e->start < b->size && b->bytes[e->start + i] != e->block[i];
		disputed += differs;
	}
	return disputed;
}

/*
 * Whether other reads deviate in the same way as @doubtful. Noise does not repeat itself, so they
 * would be reads of a second unit.
 */
static bool is_seconded(const struct election *e, const struct ballot *doubtful)
{
	size_t reads = 0, sharing_one = 0, sharing_more = 0;

	for (const struct ballot *b = e->ballots; b < e->ballots + e->count; b++) {
		const size_t shared = ballot_shared_deviations(doubtful, b, e->start, e->block);

		reads += b->copies;
		sharing_one += shared ? b->copies : 0;
		sharing_more += shared > 1 ? b->copies : 0;
	}
	/* The doubtful read itself is among those counted. */
	if (sharing_more > 1)
		return true;
	return sharing_one > 1 && MINORITY * sharing_one >= reads;
}

/*
 * Elects one block. Garbled reads are marked in @left_out, and have no vote on this or later
 * blocks. False if the reads may come from two monitors.
 */
static bool hold_election(struct election *e, bool *left_out)
{
	size_t reads = 0, odd = 0;

	for (size_t n = 0; n < e->count; n++)
		e->heard[n] = left_out[n] ? 0 : ballot_heard(&e->ballots[n], e->start);
	elect(e);
	for (size_t n = 0; n < e->count; n++) {
		const struct ballot *b = &e->ballots[n];
		const enum ballot_kind kind =
			left_out[n] ? BALLOT_GARBLED : ballot_judge(b, e->start, e->block);

		if (kind == BALLOT_FOREIGN)
			return false;
		if (kind == BALLOT_DOUBTFUL && is_seconded(e, b))
			return false;
		e->has_doubtful |= kind == BALLOT_DOUBTFUL;
		reads += b->copies;
		odd += kind == BALLOT_NOISY ? 0 : b->copies;
		if (kind == BALLOT_GARBLED) {
			e->heard[n] = 0;
			left_out[n] = true;
		}
	}
	elect(e);
	/* With only two reads, there is no telling which one deviates. */
	return !odd || (reads > 2 && odd < reads);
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
	bool left_out[VOTE_MAX] = { false };
	size_t bad = 0, size = 0;

	for (const struct ballot *b = ballots; b < ballots + count; b++) {
		new.reads += b->copies;
		bad += is_bad(b) ? b->copies : 0;
		size = max_size(size, min_size(b->size, EDID_MAX_SIZE));
	}
	if (bad < 2 || count > VOTE_MAX)
		return false;
	result->out_of_reach = false;
	result->size = 0;
	do {
		struct election e = { .ballots = ballots,
				      .count = count,
				      .start = result->size,
				      .block = result->bytes + result->size };

		if (!hold_election(&e, left_out))
			return false;
		new.disputed += count_disputed(&e);
		new.outvoted_identity |= e.has_doubtful;
		new.tied += e.tied;
		new.sums &= edid_block_sums(e.block);
		new.by_chance |= e.tied &&edid_block_sums(e.block);
		result->size += EDID_BLOCK;
	} while (result->size < min_size(size, edid_declared_size(result->bytes, result->size)));
	for (size_t n = 0; n < count; n++)
		new.left_out += left_out[n] ? ballots[n].copies : 0;
	*vote = new;
	return true;
}
