/*
 * Finds the likeliest original of one damaged block, from the bytes as read and the pool of donors.
 *
 * Each kind of damage is a hypothesis with a prior: changed bytes alone, runs of erased bytes, or a
 * slip (a byte dropped or added, which shifts the rest). Under each hypothesis, weigh() compares
 * the block with the NEAREST closest donor blocks, and with no donor at all. The candidate that
 * collects the most probability wins, and its share of the total is the confidence. Where the
 * stored checksum cannot confirm the winner, donors_agree() checks whether enough donors do.
 */
#include "repair/block.h"

#include "edid/blocks/displayid.h"
#include "edid/blocks/inspect.h"
#include "repair/weigh.h"

#include <stdlib.h>
#include <string.h>

#define NEAREST 24
#define PAGE ((size_t)8)
#define MIN_RUN 4 /* the smallest page of any chip */
/* The prior probabilities of an erasure and of a slip, at one given offset. */
#define ERASURE 0.004
#define SLIP 0.0002
/* How likely an erasure to zeros is, relative to one to FFh. */
#define ZEROS_PER_ERASURE 0.01
/*
 * The weight of a donor's extension block if that donor is another model than the damaged EDID, or
 * another revision of the same model.
 */
#define OTHER_MODEL 0.002
#define OTHER_REVISION 0.1
/* How much each unit of a donor after the first adds to the prior of a variant of its block. */
#define VARIANTS_PER_UNIT 0.1
/* The prior of a block that resembles no donor's, relative to an exact copy of a donor's. */
#define LIKE_NONE 0.01
/* The shortest run of FFh at the end of a block that is taken for a failed read. */
#define MIN_TAIL 2

struct work {
	const struct pool *pool;
	const struct damaged_block *damaged;
	struct candidate_set set;
	struct odds odds;
	struct near {
		const struct pooled *block;
		uint32_t distance;
	} nearest[NEAREST];
	size_t count;
	double kinship[]; /* the prior of each block of the pool */
};

static double kinship_of(const struct pooled *donors_base, const uint8_t *base)
{
	if (!base)
		return 1;
	if (memcmp(donors_base->bytes, base, EDID_SERIAL) != 0)
		return OTHER_MODEL;
	return pool_distance(donors_base, base) ? OTHER_REVISION : 1;
}

/*
 * Computes the prior of each block of the pool: its number of units. For an extension, units count
 * less unless they have the same base block as the damaged EDID.
 */
static void find_kinship(struct work *w)
{
	const struct pool *pool = w->pool;
	const uint8_t *base = w->damaged->base;

	for (const struct donor *d = pool->donors; d && d < pool->donors + pool->donor_count; d++) {
		const struct pooled *first = &pool->blocks[d->blocks[0]];
		const double share = kinship_of(first, base);

		for (size_t n = 0; n < POOL_MAX_BLOCKS && d->blocks[n] != POOL_NONE; n++)
			w->kinship[d->blocks[n]] += share * d->units;
	}
}

static bool is_eligible(const struct work *w, const struct pooled *p)
{
	return p->units && p->is_base == w->damaged->is_base;
}

static void find_nearest(struct work *w, const struct damage_hypothesis *r)
{
	const struct pool *pool = w->pool;

	w->count = 0;
	for (const struct pooled *p = pool->blocks; p && p < pool->blocks + pool->block_count;
	     p++) {
		if (!is_eligible(w, p))
			continue;

		/* At equal distance, a block whose prior is below 1 ranks after the others. */
		const uint32_t distance = 2 * pool_distance_of_rest(p, r->bytes, r->lost) +
					  (w->kinship[p - pool->blocks] < 1);
		size_t n = w->count;

		if (n == NEAREST && distance >= w->nearest[n - 1].distance)
			continue;
		w->count += w->count < NEAREST;
		for (n = w->count - 1; n && w->nearest[n - 1].distance > distance; n--)
			w->nearest[n] = w->nearest[n - 1];
		w->nearest[n] = (struct near){ p, distance };
	}
}

static bool is_erased_run(uint8_t value, size_t at, size_t end)
{
	if (value == 0xff)
		return end - at >= (end == EDID_BLOCK ? MIN_TAIL : MIN_RUN);
	return !value && end - at >= PAGE;
}

/*
 * Marks runs of FFh and pages of zeros as lost, unless the donor's block @like has them too. If
 * @like is NULL, marks only runs of FFh, and spares the header's. False if nothing was marked.
 */
static bool mark_erased(struct damage_hypothesis *r, const uint8_t *like)
{
	const double prior = r->prior;

	for (size_t at = 0, end; at < EDID_BLOCK; at = end) {
		const uint8_t value = r->bytes[at];

		for (end = at + 1;
		     end < EDID_BLOCK && r->bytes[end] == value && (value || end % PAGE);)
			end++;
		if (!is_erased_run(value, at, end) ||
		    (like ? !memcmp(like + at, r->bytes + at, end - at) :
			    !value || (at == 1 && end == 7)))
			continue;
		memset(r->lost + at, true, end - at);
		r->prior *= value ? ERASURE : ERASURE * ZEROS_PER_ERASURE;
	}
	return r->prior < prior;
}

static struct damage_hypothesis straight(const uint8_t *block)
{
	struct damage_hypothesis r = { .prior = 1 };

	memcpy(r.bytes, block, EDID_BLOCK);
	return r;
}

bool block_has_erasure(const uint8_t *block, bool is_base)
{
	for (size_t at = is_base ? PAGE : 0; at < EDID_BLOCK; at += PAGE)
		if (block[at] == 0xff && edid_is_uniform(block + at, PAGE))
			return true;
	return false;
}

static void weigh_like(struct work *w, const struct damage_hypothesis *r,
		       const struct pooled *donor, double variation, double weight)
{
	struct damage_hypothesis erased = *r;
	uint8_t marks[EDID_BLOCK];

	unique_mark(r->bytes, w->damaged->is_base, marks);
	if (mark_erased(&erased, donor ? donor->bytes : NULL))
		weigh(&w->set, &erased, &w->odds, marks, donor, variation, weight);
	weigh(&w->set, r, &w->odds, marks, donor, variation, weight);
}

/*
 * Weighs the cases that the original was an exact copy of one of the nearest donor blocks, a slight
 * variant of one, a distant variant, or like no donor at all.
 */
static void weigh_near(struct work *w, const struct damage_hypothesis *r)
{
	const struct {
		double variation; /* the chance that a byte differs from the donor's */
		double share; /* the prior, relative to an exact copy */
	} equal = { 0.0005, 1 }, revision = { 0.05, 0.1 }, relative = { 0.3, 0.02 },
	  kinds[] = { equal, revision, relative };

	for (size_t k = 0; k < COUNT_OF(kinds); k++) {
		for (const struct near *n = w->nearest; n < w->nearest + w->count; n++) {
			const double kinship = w->kinship[n->block - w->pool->blocks];

			/*
			 * The prior of an exact copy is proportional to the donor's units. That of
			 * a variant grows much more slowly.
			 */
			weigh_like(w, r, n->block, kinds[k].variation,
				   kinds[k].share * (k && kinship > 1 ?
							     1 + VARIANTS_PER_UNIT * (kinship - 1) :
							     kinship));
		}
	}
	weigh_like(w, r, NULL, 1, LIKE_NONE);
}

static void weigh_hypothesis(struct work *w, const struct damage_hypothesis *r, bool with_donors)
{
	struct damage_hypothesis erased = *r;

	mark_erased(&erased, NULL);
	odds_find(&w->odds, r->bytes, w->damaged->is_base, w->damaged->extensions,
		  with_donors ? w->pool : NULL);
	w->count = 0;
	if (with_donors)
		find_nearest(w, &erased);
	weigh_near(w, r);
}

/*
 * The hypothesis that a byte was dropped at @at (@slip is -1), or that @slip bytes were added
 * there. Its bytes have that shift undone.
 */
static struct damage_hypothesis slipped(const struct damaged_block *damaged, int32_t slip,
					size_t at)
{
	struct damage_hypothesis r = straight(damaged->bytes);
	const size_t added = slip < 0 ? 0 : (size_t)slip;

	r.slip = slip;
	r.slip_at = at;
	r.prior = SLIP;
	if (slip < 0) {
		memcpy(r.bytes + at + 1, damaged->bytes + at, EDID_CHECKSUM - at);
		r.lost[at] = true;
		return r;
	}
	memcpy(r.bytes + at, damaged->bytes + at + added, EDID_BLOCK - at);
	for (size_t i = min_size(damaged->more, added); i < added; i++)
		r.lost[EDID_BLOCK - added + i] = true;
	return r;
}

/* Two or more added bytes are considered only as repeats of the byte before them. */
static bool can_slip(const struct damaged_block *damaged, int32_t slip, size_t at)
{
	return slip < 2 || (at && edid_is_uniform(damaged->bytes + at - 1, (size_t)slip + 1));
}

/*
 * Finds the offset at which undoing @slip brings the block closest to some donor, and lowers *@min
 * to that distance. Returns EDID_BLOCK if no distance is below *@min.
 */
static size_t find_slip(const struct work *w, int32_t slip, uint32_t *min)
{
	const struct damage_hypothesis all = slipped(w->damaged, slip, 0);
	const uint8_t *block = w->damaged->bytes;
	uint8_t known[EDID_BLOCK];
	size_t place = EDID_BLOCK;

	for (size_t i = 0; i < EDID_BLOCK; i++)
		known[i] = slip < 0 || !all.lost[i];
	for (const struct pooled *p = w->pool->blocks;
	     p && *min && p < w->pool->blocks + w->pool->block_count; p++) {
		uint8_t moved[EDID_BLOCK], neither = 0, distance = 0;

		for (size_t i = 0; i < EDID_BLOCK; i++) {
			moved[i] = (p->bytes[i] != all.bytes[i]) & !p->marks[i] & known[i];
			neither = (uint8_t)(neither + (moved[i] & (p->bytes[i] != block[i])));
			distance = (uint8_t)(distance + moved[i]);
		}
		if (neither > *min || !is_eligible(w, p))
			continue;
		for (size_t at = 0; at < EDID_CHECKSUM; at++) {
			const uint32_t own = (uint32_t)distance - (slip < 0 ? moved[at] : 0);

			if (own < *min && can_slip(w->damaged, slip, at)) {
				*min = own;
				place = at;
			}
			distance =
				(uint8_t)(distance + (!p->marks[at] && p->bytes[at] != block[at]) -
					  moved[at]);
		}
	}
	return place;
}

/*
 * Weighs a slip at offset @first. Donors have no serial or date, so they cannot tell where among
 * the unit's own bytes it happened: each later offset there that fits as well is weighed too.
 */
static void weigh_slip(struct work *w, int32_t slip, size_t first)
{
	struct damage_hypothesis r = slipped(w->damaged, slip, first);
	uint8_t marks[EDID_BLOCK];

	unique_mark(r.bytes, w->damaged->is_base, marks);
	weigh_hypothesis(w, &r, true);
	for (size_t at = first + 1; at < EDID_CHECKSUM; at++) {
		if (!marks[at - 1] && !marks[at] && w->damaged->bytes[at - 1] != r.bytes[at - 1] &&
		    w->damaged->bytes[at - 1] != w->damaged->bytes[at])
			break;
		if (!can_slip(w->damaged, slip, at) || (!marks[at] && !marks[at - 1]))
			continue;

		const struct damage_hypothesis next = slipped(w->damaged, slip, at);

		weigh_near(w, &next);
	}
}

static void weigh_slips(struct work *w)
{
	const struct damaged_block *damaged = w->damaged;
	const uint32_t unslipped = w->count ? w->nearest[0].distance / 2 : EDID_BLOCK;
	/*
	 * A slip must bring the block closer to a donor than it is as read, and within 24 bytes of
	 * it. If a donor differs in one byte at most, no slip is considered.
	 */
	uint32_t min = unslipped < 2 ? 0 : (uint32_t)min_size(unslipped - 1, 24);
	struct finding why;
	bool found = false;

	for (int32_t slip = -1; slip <= BLOCK_MAX_STRAY; slip += slip < 0 ? 2 : 1) {
		/* Once one slip is found, another that fits equally well must be weighed too. */
		min += found;

		const size_t at = find_slip(w, slip, &min);

		min -= found && at == EDID_BLOCK;
		if (at < EDID_BLOCK)
			weigh_slip(w, slip, at);
		found |= at < EDID_BLOCK;
	}
	if (found || unslipped < 8 || !damaged->is_base ||
	    !edid_is_garbled(damaged->bytes, 0, &why))
		return;
	/*
	 * The block is garbled, but no donor shows where it slipped. Start again without donors:
	 * weigh no slip, and one added or dropped byte at every offset, by the EDID's structure
	 * alone, so that all these hypotheses are compared on the same evidence.
	 */
	w->set = (struct candidate_set){ 0 };
	for (size_t n = 0; n <= (size_t)2 * EDID_CHECKSUM; n++) {
		const int32_t slip = n % 2 ? -1 : 1;
		const struct damage_hypothesis r =
			n ? slipped(damaged, slip, (n - 1) / 2) : straight(damaged->bytes);

		weigh_hypothesis(w, &r, false);
	}
}

/*
 * Restores a byte that was dropped from the serial or date. The stored checksum gives its value
 * (@missing is what the sum lacks), but does not always show at which offset it belongs.
 */
static void restore_dropped(const struct damaged_block *damaged, uint8_t missing,
			    const uint8_t *marks, struct block_repair *d)
{
	const uint8_t value = (uint8_t)(d->bytes[d->slip_at] + missing);

	d->bytes[d->slip_at] = value;
	for (size_t at = d->slip_at + 1; marks[at] && marks[at] == marks[at - 1]; at++)
		d->place_in_doubt |= damaged->bytes[at - 1] != value;
	for (size_t at = d->slip_at; at && marks[at - 1] == marks[at]; at--)
		d->place_in_doubt |= damaged->bytes[at - 1] != value;
	/* The dropped byte may also have been the week, with a serial byte now in its place. */
	d->place_in_doubt |=
		marks[d->slip_at] != UNIQUE_TEXT && !edid_is_uniform(d->bytes + EDID_SERIAL, 4);
	d->own_in_doubt = d->place_in_doubt;
	d->sums = true;
}

/*
 * Added bytes push the last bytes of a block out of the dump. Fills in those that belong to the
 * unit. Only the padding of a serial text can be deduced; anything else sets @d->invented.
 */
static void supply_pushed_out(const uint8_t *marks, struct block_repair *d)
{
	bool ended = false;

	for (size_t at = 1; at < EDID_CHECKSUM; at++) {
		const bool is_text = marks[at] == UNIQUE_TEXT && marks[at - 1] == UNIQUE_TEXT;
		const uint8_t before = d->bytes[at - 1];

		ended = is_text && (ended || before == '\n');
		if (!d->lost[at] || !marks[at] || marks[at] == UNIQUE_SUM ||
		    at + (size_t)d->slip < EDID_BLOCK)
			continue;
		if (marks[at] == UNIQUE_TEXT)
			d->bytes[at] = ended ? ' ' : '\n';
		d->invented |= !ended || (before != ' ' && before != '\n');
	}
}

static void conclude(const struct work *w, struct block_repair *d)
{
	const struct candidate_set *s = &w->set;
	const struct candidate *best = s->candidates;
	uint8_t marks[EDID_BLOCK];
	size_t lost_own = 0;

	for (const struct candidate *c = s->candidates; c < s->candidates + s->count; c++) {
		best = c->mass > best->mass ? c : best;
		for (size_t at = 0; at < EDID_BLOCK; at++)
			d->suspicion[at] +=
				(c->as.lost[at] || (!c->as.slip &&
						    c->as.bytes[at] != w->damaged->bytes[at]) ?
					 c->mass :
					 c->mends[at]) /
				s->total;
	}
	memcpy(d->bytes, best->as.bytes, EDID_BLOCK);
	memcpy(d->lost, best->as.lost, sizeof(d->lost));
	d->confidence = best->mass / s->total;
	d->slip = best->as.slip;
	d->slip_at = best->as.slip_at;
	if (d->slip)
		memcpy(d->aligned, slipped(w->damaged, d->slip, d->slip_at).bytes, EDID_BLOCK);
	unique_mark(d->bytes, w->damaged->is_base, marks);
	for (size_t at = 0; at < EDID_BLOCK; at++) {
		lost_own += marks[at] && d->lost[at];
		d->erased |= d->lost[at] && !d->slip;
	}
	if (d->slip > 0)
		supply_pushed_out(marks, d);
	if (d->slip < 0 && lost_own == 1 && marks[d->slip_at] && marks[d->slip_at] != UNIQUE_SUM) {
		restore_dropped(w->damaged, best->missing, marks, d);
		return;
	}
	/*
	 * If one particular byte of the serial or date is almost surely the wrong one, the checksum
	 * gives its value.
	 */
	for (size_t at = 0; at < EDID_BLOCK; at++)
		if (marks[at] != UNIQUE_SUM && best->mends[at] > 0.95 * best->mass)
			d->bytes[at] = (uint8_t)(d->bytes[at] + best->missing);
	d->sums = edid_block_sums(d->bytes) && !lost_own;
	/* Most extensions have no serial or date to doubt. */
	d->own_in_doubt = false;
	for (size_t at = 0; at < EDID_BLOCK && !d->sums; at++)
		d->own_in_doubt |= marks[at] && marks[at] != UNIQUE_SUM;
}

static uint32_t units_for_gap(size_t gap, bool lost_product)
{
	if (gap <= 3 && !lost_product)
		return 1;
	if (gap <= 24)
		return 2;
	return gap <= 40 ? 4 : 8;
}

/*
 * How many units must agree on @gap lost bytes, so that fewer than 3 in 1,000 damaged monitors are
 * a revision that differs from all of them there. The thresholds were measured on the Linux
 * Hardware Project's collection.
 */
static uint32_t units_needed(size_t gap, bool lost_product, bool lost_count)
{
	return units_for_gap(gap, lost_product) + lost_count + lost_product;
}

/* Whether a block of the pool other than @chosen also equals the surviving bytes. */
static bool has_rival(const struct work *w, const struct block_repair *d, uint32_t chosen)
{
	const struct damaged_block *damaged = w->damaged;
	const bool count_must_fit =
		damaged->is_base && d->lost[EDID_EXTENSIONS] && damaged->extensions != ODDS_UNKNOWN;

	for (uint32_t n = 0; n < w->pool->block_count; n++) {
		const struct pooled *p = &w->pool->blocks[n];

		if (n == chosen || !is_eligible(w, p))
			continue;
		if (pool_distance_of_rest(p, d->aligned, d->lost))
			continue;
		if (!count_must_fit || p->bytes[EDID_EXTENSIONS] >= damaged->extensions)
			return true;
	}
	return false;
}

static bool is_padding(const uint8_t *block, size_t at)
{
	return (block[at] == 0 || block[at] == ' ') && block[at] == block[at - 1];
}

/*
 * For a result that the checksum cannot confirm: whether it is the only block of the pool that
 * matches the surviving bytes, and enough units have it.
 */
static bool donors_agree(const struct work *w, const struct block_repair *d)
{
	const struct pool *pool = w->pool;
	const struct damaged_block *damaged = w->damaged;
	const uint32_t equal_donor = pool_find(pool, d->bytes, damaged->is_base);
	const bool lost_count = damaged->is_base && d->lost[EDID_EXTENSIONS];
	size_t gap = 0;

	if (equal_donor == POOL_NONE || d->confidence < (d->slip ? 0.9 : 0.1))
		return false;
	if (!memchr(d->lost, true, EDID_BLOCK))
		return false;
	if (pool_distance_of_rest(&pool->blocks[equal_donor], d->aligned, d->lost))
		return false;
	if (has_rival(w, d, equal_donor))
		return false;
	/* Lost padding is predictable, so it does not count towards the gap. */
	for (size_t at = 1; at < EDID_BLOCK; at++)
		gap += d->lost[at] && !pool->blocks[equal_donor].marks[at] &&
		       !is_padding(d->bytes, at);
	return pool->blocks[equal_donor].units >=
	       units_needed(gap, damaged->is_base && d->lost[EDID_PRODUCT],
			    lost_count && damaged->extensions == ODDS_UNKNOWN &&
				    !d->bytes[EDID_EXTENSIONS]);
}

bool block_repair(const struct pool *pool, const struct damaged_block *damaged,
		  struct block_repair *d)
{
	struct work *w = calloc(1, sizeof(*w) + pool->block_count * sizeof(w->kinship[0]));
	const struct damage_hypothesis r = straight(damaged->bytes);

	if (!w)
		return false;
	w->pool = pool;
	w->damaged = damaged;
	find_kinship(w);
	weigh_hypothesis(w, &r, true);
	weigh_slips(w);
	*d = (struct block_repair){ 0 };
	memcpy(d->bytes, damaged->bytes, EDID_BLOCK);
	memcpy(d->aligned, damaged->bytes, EDID_BLOCK);
	if (w->set.count)
		conclude(w, d);
	d->agreed = !d->sums && donors_agree(w, d);
	if (!d->sums && !damaged->is_base)
		displayid_seal(d->bytes);
	edid_block_seal(d->bytes);
	free(w);
	return true;
}
