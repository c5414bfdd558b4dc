#include "forms/ballot.h"

#include "base/util.h"
#include "edid/blocks/inspect.h"
#include "edid/blocks/unique.h"

#include <string.h>

/*
 * How many bytes noise is assumed to change at most: in a block, and among the bytes that identify
 * the unit.
 */
#define MAX_NOISE 16
#define MAX_NOISE_IN_IDENTITY 3
/* Noise mostly flips single bits. It is assumed to flip several bits in at most this many bytes. */
#define MAX_REWRITTEN 8
/* A single FFh at the end of a block may be its checksum. */
#define MIN_FADED 2

/* How a read differs from the elected block. The counts are of bytes. */
struct deviation {
	size_t differing, in_identity;
	size_t rewritten; /* those that differ in more than one bit */
	uint8_t excess; /* the sum of the differences in identity and checksum */
	bool same_checksum, other_checksum; /* both false if the read ended before the checksum */
};

size_t ballot_heard(const struct ballot *ballot, size_t start)
{
	size_t size = EDID_BLOCK;

	if (start >= ballot->size)
		return 0;
	while (size && ballot->bytes[start + size - 1] == 0xff)
		size--;
	if (size + MIN_FADED > EDID_BLOCK)
		return EDID_BLOCK;
	/* The connection may have failed in the middle of the last byte before the FFh. */
	return size ? size - 1 : 0;
}

/* Marks the bytes that tell units apart: model, input, serials, date and checksum. */
static void mark_identity(const uint8_t *block, bool is_base, uint8_t marks[EDID_BLOCK])
{
	unique_mark(block, is_base, marks);
	if (is_base)
		memset(marks + EDID_MAKER, UNIQUE_NUMBER, EDID_INPUT + 1 - EDID_MAKER);
}

/*
 * How many bytes of the read can be compared with @elected. If SDA sticks low, the rest of a read
 * is zeros, which do not show which monitor it came from.
 */
static size_t comparable_size(const struct ballot *ballot, size_t start, const uint8_t *elected)
{
	const uint8_t *read = ballot->bytes + start;
	size_t size = ballot_heard(ballot, start);

	if (size < EDID_BLOCK || edid_block_sums(read))
		return size;
	while (size && !read[size - 1])
		size--;

	const bool is_stuck = size + MIN_FADED <= EDID_BLOCK && elected[EDID_CHECKSUM];

	return is_stuck ? size : EDID_BLOCK;
}

static struct deviation compare(const uint8_t *read, size_t size, const uint8_t *elected,
				bool is_base)
{
	struct deviation d = { 0 };
	uint8_t marks[EDID_BLOCK];

	mark_identity(elected, is_base, marks);
	for (size_t i = 0; i < size; i++) {
		const unsigned int flipped = read[i] ^ elected[i];

		if (!flipped)
			continue;
		d.differing++;
		d.rewritten += (flipped & (flipped - 1)) != 0;
		if (!marks[i])
			continue;
		d.in_identity += marks[i] != UNIQUE_SUM;
		d.excess = (uint8_t)(d.excess + read[i] - elected[i]);
	}
	if (size == EDID_BLOCK) {
		d.same_checksum = read[EDID_CHECKSUM] == elected[EDID_CHECKSUM];
		d.other_checksum = !d.same_checksum;
	}
	return d;
}

/* Whether a lost or an added byte explains all but a few of the differences. */
static bool is_shifted(const uint8_t *read, const uint8_t *elected)
{
	size_t differing = 0, early = 0, late = 0;

	for (size_t i = 1; i < EDID_CHECKSUM; i++) {
		if (read[i] == elected[i])
			continue;
		differing++;
		early += read[i] == elected[i + 1];
		late += read[i] == elected[i - 1];
	}
	return 4 * max_size(early, late) > 3 * differing;
}

/* Whether the read starts as the elected block does, and then shifts or turns to rubbish. */
static bool breaks_off(const struct ballot *ballot, size_t start, const uint8_t *elected)
{
	const size_t lead = start ? 1 : EDID_SERIAL;
	struct finding why;

	if (ballot_heard(ballot, start) < EDID_BLOCK)
		return false;
	if (memcmp(ballot->bytes + start, elected, lead) != 0)
		return false;
	return is_shifted(ballot->bytes + start, elected) ||
	       edid_is_garbled(ballot->bytes, start, &why);
}

/* Noise seldom hits the checksum, and another EDID seldom has the same one. */
static bool is_another_edid(const struct deviation *d, bool sums)
{
	if (d->same_checksum)
		return d->rewritten > MAX_REWRITTEN && d->in_identity > MAX_NOISE_IN_IDENTITY;
	if (d->rewritten > MAX_REWRITTEN || d->in_identity > MAX_NOISE_IN_IDENTITY)
		return true;
	if (!d->other_checksum)
		return false;
	if (sums && d->rewritten)
		return true;
	/* Another unit's checksum makes up for its other serial and date. */
	return d->in_identity && !d->excess;
}

/*
 * Whether the differences cannot be another unit's serial or date. If the read has the elected
 * checksum, another unit's differences would have to add up to zero.
 */
static bool is_plain_noise(const struct deviation *d)
{
	if (!d->in_identity)
		return true;
	return d->same_checksum && d->excess && d->in_identity <= MAX_NOISE_IN_IDENTITY;
}

enum ballot_kind ballot_judge(const struct ballot *ballot, size_t start, const uint8_t *elected)
{
	const size_t size = comparable_size(ballot, start, elected);

	if (!size)
		return BALLOT_NOISY;

	const uint8_t *read = ballot->bytes + start;
	const struct deviation d = compare(read, size, elected, !start);
	const bool sums = size == EDID_BLOCK && edid_block_sums(read);

	/* Reads with a bad checksum must not outvote one with a valid checksum. */
	if (sums && !edid_block_sums(elected))
		return BALLOT_FOREIGN;
	if (is_another_edid(&d, sums))
		return !sums && breaks_off(ballot, start, elected) ? BALLOT_GARBLED :
								     BALLOT_FOREIGN;
	if (d.differing > MAX_NOISE || size < ballot_heard(ballot, start))
		return BALLOT_GARBLED;
	return is_plain_noise(&d) ? BALLOT_NOISY : BALLOT_DOUBTFUL;
}

size_t ballot_shared_deviations(const struct ballot *a, const struct ballot *b, size_t start,
				const uint8_t *elected)
{
	const size_t size = min_size(ballot_heard(a, start), ballot_heard(b, start));
	uint8_t marks[EDID_BLOCK];
	size_t shared = 0;

	mark_identity(elected, !start, marks);
	for (size_t i = 0; i < size; i++) {
		const uint8_t value = a->bytes[start + i];

		shared += marks[i] && value != elected[i] && value == b->bytes[start + i];
	}
	return shared;
}
