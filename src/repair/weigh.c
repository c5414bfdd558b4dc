/*
 * Adds up the probability of each block that could have been the original, for one damage
 * hypothesis and one donor. A block's probability is a product over its bytes: the prior of the
 * value, from the donor and the odds, times DAMAGE if it is not the value that was read. Only
 * blocks with a valid checksum count.
 *
 * There are too many blocks to list. So each byte starts at its likeliest value, and up to SUSPECTS
 * doubtful bytes are also tried at their second value, in every combination. If a combination has a
 * bad checksum, each single byte in turn is changed to correct it. Blocks in which two or more
 * further bytes differ are summed without being listed; 1 in 256 of them has a valid checksum.
 */
#include "repair/weigh.h"

#include <string.h>

/* The chance that a byte of a damaged block has turned into one given other value. */
#define DAMAGE (0.004 / 255)
/* Each byte's probability is multiplied by this, so that a product of 128 does not underflow. */
#define SCALE 16
#define SUSPECTS 12
#define NEGLIGIBLE 1e-6

struct trial {
	struct candidate_set *set;
	const struct damage_hypothesis *damage;
	const struct odds *odds;
	const struct pooled *donor;
	double variation;
	uint8_t marks[EDID_BLOCK];
	/*
	 * Each byte's present value and its second likeliest. @weights has the weight of the
	 * likeliest value, and @ratios the second's weight relative to that.
	 */
	uint8_t bytes[EDID_BLOCK], second[EDID_BLOCK];
	double weights[EDID_BLOCK], ratios[EDID_BLOCK];
	bool suspected[EDID_BLOCK];
	size_t suspects[SUSPECTS], count;
	/*
	 * The odds that two or more bytes have values that were not tried: among all bytes, and
	 * among the unit's own bytes alone.
	 */
	double several, several_own;
};

static double chance(const struct trial *t, size_t at, uint8_t value)
{
	if (t->marks[at])
		return odds_of_unit(t->marks[at], value);
	return t->variation * (double)t->odds->of[at][value] +
	       (t->donor && value == t->donor->bytes[at] ? 1 - t->variation : 0);
}

static double weight_of(const struct trial *t, size_t at, uint8_t value)
{
	return chance(t, at, value) *
	       (t->damage->lost[at] || value == t->damage->bytes[at] ? 1 : DAMAGE);
}

static struct candidate *candidate_of(const struct trial *t, double mass)
{
	struct candidate_set *s = t->set;
	struct candidate *lightest = s->candidates;
	uint64_t key = 0;

	for (size_t i = 0; i < EDID_CHECKSUM; i++)
		key = (key ^ (t->marks[i] ? 0 : t->bytes[i])) * 0x100000001b3ULL;
	for (struct candidate *c = s->candidates; c < s->candidates + s->count; c++) {
		if (c->key == key)
			return c;
		lightest = c->mass < lightest->mass ? c : lightest;
	}
	if (s->count < WEIGH_MAX)
		lightest = &s->candidates[s->count++];
	else if (lightest->mass > mass)
		return NULL;
	*lightest = (struct candidate){ .key = key };
	return lightest;
}

/*
 * Adds @mass to the total, and to the candidate for @t->bytes. Returns that candidate, or NULL if
 * it is too unlikely to be listed.
 */
static struct candidate *credit(const struct trial *t, double mass)
{
	t->set->total += mass;

	struct candidate *c =
		mass > 100 * NEGLIGIBLE * t->set->total ? candidate_of(t, mass) : NULL;

	if (!c)
		return NULL;
	c->mass += mass;
	if (mass > c->top) {
		c->top = mass;
		c->as = *t->damage;
		memcpy(c->as.bytes, t->bytes, EDID_BLOCK);
		c->missing = edid_checksum(t->bytes, EDID_BLOCK);
	}
	return c;
}

/*
 * Credits each way to give @t->bytes a valid checksum: it is valid already, or one more byte is
 * wrong and the checksum gives its value, or several are wrong and 1 in 256 such blocks is valid.
 */
static void settle(struct trial *t, double weight)
{
	const uint8_t missing = edid_checksum(t->bytes, EDID_BLOCK);
	double mends[EDID_BLOCK] = { 0 }, own = weight * ((missing ? 0 : 1) + t->several_own / 256);

	for (size_t at = 0; at < EDID_BLOCK && missing; at++) {
		const uint8_t was = t->bytes[at], value = (uint8_t)(was + missing);

		if (t->suspected[at] && (was == t->second[at] || value == t->second[at]))
			continue;

		const double mass = weight * weight_of(t, at, value) / t->weights[at];

		if (t->marks[at]) {
			own += mends[at] = mass;
			continue;
		}
		t->bytes[at] = value;
		credit(t, mass);
		t->bytes[at] = was;
	}

	struct candidate *c = credit(t, own);

	for (size_t at = 0; c && at < EDID_BLOCK; at++)
		c->mends[at] += mends[at];
	t->set->total += weight * (t->several - t->several_own) / 256;
}

/* Tries each subset of the suspect bytes at their second likeliest values. */
static void try_suspects(struct trial *t, double weight)
{
	uint8_t first[EDID_BLOCK];

	memcpy(first, t->bytes, EDID_BLOCK);
	for (uint32_t set = 0; set < 1U << t->count; set++) {
		double share = weight;

		for (size_t n = 0; n < t->count; n++)
			share *= set >> n & 1 ? t->ratios[t->suspects[n]] : 1;
		if (share * (1 + t->several) < NEGLIGIBLE * t->set->total || share < 1e-10 * weight)
			continue;
		for (size_t n = 0; n < t->count; n++)
			t->bytes[t->suspects[n]] =
				(set >> n & 1 ? t->second : first)[t->suspects[n]];
		settle(t, share);
	}
}

/* Finds the two likeliest values of a byte. The unit's own bytes stay as they were read. */
static void rank(struct trial *t, size_t at)
{
	const uint8_t read = t->damage->bytes[at],
		      values[] = { t->donor ? t->donor->bytes[at] : read, read,
				   t->odds->best[at][0], t->odds->best[at][1] };
	double second = 0;

	t->bytes[at] = t->second[at] = read;
	t->weights[at] = weight_of(t, at, read);
	for (size_t n = 0; n < COUNT_OF(values) && !t->marks[at]; n++) {
		const double weight = weight_of(t, at, values[n]);

		if (values[n] == t->bytes[at] || weight <= second)
			continue;
		t->second[at] = weight > t->weights[at] ? t->bytes[at] : values[n];
		second = weight > t->weights[at] ? t->weights[at] : weight;
		if (weight > t->weights[at]) {
			t->bytes[at] = values[n];
			t->weights[at] = weight;
		}
	}
	t->ratios[at] = second / t->weights[at];
}

static void choose_suspects(struct trial *t)
{
	while (t->count < SUSPECTS) {
		size_t best = EDID_CHECKSUM;

		for (size_t at = 0; at < EDID_BLOCK; at++)
			best = !t->suspected[at] && t->ratios[at] > t->ratios[best] ? at : best;
		if (t->ratios[best] < 10 * DAMAGE)
			return;
		t->suspected[best] = true;
		t->suspects[t->count++] = best;
	}
}

void weigh(struct candidate_set *set, const struct damage_hypothesis *damage,
	   const struct odds *odds, const uint8_t *marks, const struct pooled *donor,
	   double variation, double weight)
{
	struct trial t = {
		.set = set, .damage = damage, .odds = odds, .donor = donor, .variation = variation
	};
	double one = 0, one_own = 0;

	weight *= damage->prior;
	for (size_t at = 0; at < EDID_BLOCK; at++) {
		t.marks[at] = !marks[at] && donor ? donor->marks[at] : marks[at];
		rank(&t, at);
		weight *= SCALE * t.weights[at];
	}
	choose_suspects(&t);
	for (size_t at = 0; at < EDID_BLOCK; at++) {
		const double as_read = chance(&t, at, damage->bytes[at]);
		const double all = damage->lost[at] ? 1 : as_read + DAMAGE * (1 - as_read);
		const double rest = all / t.weights[at] - 1 - (t.suspected[at] ? t.ratios[at] : 0);
		const double other = rest > 0 ? rest : 0;

		/*
		 * @other is the odds that this byte has a value that was not tried. Over the bytes
		 * so far, @one is the odds that exactly one has such a value, and @several that two
		 * or more have. If this byte has one too, both cases count as several.
		 */
		t.several += other * (t.several + one);
		one += other;
		if (t.marks[at]) {
			t.several_own += other * (t.several_own + one_own);
			one_own += other;
		}
	}
	if (weight * (1 + t.several) > NEGLIGIBLE * set->total)
		try_suspects(&t, weight);
}
