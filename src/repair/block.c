#include "repair/block.h"

#include "edid/displayid.h"
#include "edid/inspect.h"
#include "repair/weigh.h"

#include <stdlib.h>
#include <string.h>

#define NEAREST 24
#define PAGE ((size_t)8)
#define LEAST_RUN 4 /* the smallest page of any chip */
/* The chances of an erasure and of a slip, at one given place. */
#define ERASURE 0.004
#define SLIP 0.0002

struct work {
	const struct pool *pool;
	const struct patient *patient;
	struct scales scales;
	struct odds odds;
	struct near {
		const struct pooled *block;
		uint32_t distance;
	} nearest[NEAREST];
	size_t count;
	double kinship[]; /* the prior of each block of the pool */
};

/* An extension is likelier to be one that was seen behind this base block, or this model's. */
static void find_kinship(struct work *w)
{
	const struct pool *pool = w->pool;
	const uint8_t *base = w->patient->base;

	for (const struct donor *d = pool->donors; d && d < pool->donors + pool->donor_count; d++) {
		const struct pooled *first = &pool->blocks[d->blocks[0]];
		const double share = !base					  ? 1 :
				     memcmp(first->bytes, base, EDID_SERIAL) != 0 ? 0.002 :
				     pool_distance(first, base)			  ? 0.1 :
										    1;

		for (size_t n = 0; n < POOL_MOST_BLOCKS && d->blocks[n] != POOL_NONE; n++)
			w->kinship[d->blocks[n]] += share * d->units;
	}
}

static bool is_eligible(const struct work *w, const struct pooled *p)
{
	return p->units && p->is_base == w->patient->is_base;
}

static void find_nearest(struct work *w, const uint8_t *block)
{
	const struct pool *pool = w->pool;

	w->count = 0;
	for (const struct pooled *p = pool->blocks; p && p < pool->blocks + pool->block_count;
	     p++) {
		if (!is_eligible(w, p))
			continue;

		/* Of two that are as near, the commoner comes first. */
		const uint32_t distance =
			2 * pool_distance(p, block) + (w->kinship[p - pool->blocks] < 1);
		size_t n = w->count;

		if (n == NEAREST && distance >= w->nearest[n - 1].distance)
			continue;
		w->count += w->count < NEAREST;
		for (n = w->count - 1; n && w->nearest[n - 1].distance > distance; n--)
			w->nearest[n] = w->nearest[n - 1];
		w->nearest[n] = (struct near){ p, distance };
	}
}

/* Marks the runs of FFh that @like does not have, and pages of zeros likewise. */
static bool mark_erased(struct reading *r, const uint8_t *like)
{
	const double prior = r->prior;

	for (size_t at = 0, end; at < EDID_BLOCK; at = end) {
		const uint8_t value = r->bytes[at];

		for (end = at + 1;
		     end < EDID_BLOCK && r->bytes[end] == value && (value || end % PAGE);)
			end++;
		if ((value == 0xff ? end - at < LEAST_RUN : value || end - at < PAGE) ||
		    (like ? !memcmp(like + at, r->bytes + at, end - at) :
			    !value || (at == 1 && end == 7)))
			continue;
		memset(r->lost + at, true, end - at);
		r->prior *= value ? ERASURE : ERASURE * 0.01;
	}
	return r->prior < prior;
}

static struct reading straight(const uint8_t *block)
{
	struct reading r = { .prior = 1 };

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

static void weigh_like(struct work *w, const struct reading *r, const struct pooled *donor,
		       double variation, double weight)
{
	struct reading erased = *r;
	uint8_t marks[EDID_BLOCK];

	unit_mark(r->bytes, w->patient->is_base, marks);
	if (mark_erased(&erased, donor ? donor->bytes : NULL))
		weigh(&w->scales, &erased, &w->odds, marks, donor, variation, weight);
	weigh(&w->scales, r, &w->odds, marks, donor, variation, weight);
}

/* The block is a donor's twin, or departs from one a little or a lot, or is like none. */
static void weigh_reading(struct work *w, const struct reading *r, bool with_donors)
{
	const struct {
		double variation, share;
	} kinds[] = { { 0.0005, 1 }, { 0.05, 0.1 }, { 0.3, 0.02 } };

	odds_find(&w->odds, r->bytes, w->patient->is_base, w->patient->extensions,
		  with_donors ? w->pool : NULL);
	w->count = 0;
	if (with_donors)
		find_nearest(w, r->bytes);
	for (size_t k = 0; k < COUNT_OF(kinds); k++) {
		for (const struct near *n = w->nearest; n < w->nearest + w->count; n++) {
			const double kinship = w->kinship[n->block - w->pool->blocks];

			/* A common block has more twins, but hardly more variants. */
			weigh_like(w, r, n->block, kinds[k].variation,
				   kinds[k].share *
					   (k && kinship > 1 ? 1 + 0.1 * (kinship - 1) : kinship));
		}
	}
	weigh_like(w, r, NULL, 1, 0.01);
}

/* The block, had a byte been dropped (-1) or added (1) at @at. */
static struct reading slipped(const struct patient *patient, int32_t slip, size_t at)
{
	struct reading r = straight(patient->bytes);

	r.slip = slip;
	r.prior = SLIP;
	if (slip < 0) {
		memcpy(r.bytes + at + 1, patient->bytes + at, EDID_CHECKSUM - at);
		r.lost[at] = true;
	} else {
		memcpy(r.bytes + at, patient->bytes + at + 1, EDID_BLOCK - at);
		r.lost[EDID_CHECKSUM] = !patient->has_next;
	}
	return r;
}

/* The place of a slip that brings some donor nearer than *@least, which is then lowered. */
static size_t find_slip(const struct work *w, int32_t slip, uint32_t *least)
{
	const struct reading all = slipped(w->patient, slip, 0);
	const uint8_t *block = w->patient->bytes;
	size_t place = EDID_BLOCK;

	for (const struct pooled *p = w->pool->blocks;
	     p && *least && p < w->pool->blocks + w->pool->block_count; p++) {
		uint8_t neither = 0;

		for (size_t i = 0; i < EDID_BLOCK; i++)
			neither =
				(uint8_t)(neither + ((p->bytes[i] != block[i]) &
						     (p->bytes[i] != all.bytes[i]) & !p->marks[i]));
		if (neither > *least || !is_eligible(w, p))
			continue;
		for (uint32_t at = 0, distance = pool_distance(p, all.bytes); at < EDID_CHECKSUM;
		     at++) {
			const uint32_t moved = !p->marks[at] && p->bytes[at] != all.bytes[at],
				       own = distance - (slip < 0 ? moved : 0);

			if (own < *least) {
				*least = own;
				place = at;
			}
			distance += (uint32_t)(!p->marks[at] && p->bytes[at] != block[at]) - moved;
		}
	}
	return place;
}

static void weigh_slips(struct work *w)
{
	const struct patient *patient = w->patient;
	const uint32_t unslipped = w->count ? w->nearest[0].distance / 2 : EDID_BLOCK;
	/* With a donor this near, or this far, a slip explains nothing. */
	uint32_t least = unslipped < 2 ? 0 : (uint32_t)min_size(unslipped - 1, 24);
	struct finding why;
	bool found = false;

	for (int32_t slip = -1; slip <= 1; slip += 2) {
		const size_t at = find_slip(w, slip, &least);
		const struct reading r = slipped(patient, slip, at % EDID_BLOCK);

		if (at < EDID_BLOCK)
			weigh_reading(w, &r, true);
		found |= at < EDID_BLOCK;
	}
	if (found || unslipped < 8 || !patient->is_base ||
	    !edid_is_garbled(patient->bytes, 0, &why))
		return;
	/* The structure alone must place it, and so must judge the rivals too. */
	w->scales = (struct scales){ 0 };
	for (size_t n = 0; n <= (size_t)2 * EDID_CHECKSUM; n++) {
		const struct reading r = n ? slipped(patient, n % 2 ? -1 : 1, (n - 1) / 2) :
					     straight(patient->bytes);

		weigh_reading(w, &r, false);
	}
}

static void conclude(const struct work *w, struct diagnosis *d)
{
	const struct scales *s = &w->scales;
	const struct candidate *best = s->candidates;
	uint8_t marks[EDID_BLOCK];
	size_t lost_own = 0;

	for (const struct candidate *c = s->candidates; c < s->candidates + s->count; c++) {
		best = c->mass > best->mass ? c : best;
		for (size_t at = 0; at < EDID_BLOCK; at++)
			d->suspicion[at] +=
				(c->as.lost[at] || (!c->as.slip &&
						    c->as.bytes[at] != w->patient->bytes[at]) ?
					 c->mass :
					 c->mends[at]) /
				s->total;
	}
	memcpy(d->bytes, best->as.bytes, EDID_BLOCK);
	memcpy(d->lost, best->as.lost, sizeof(d->lost));
	d->confidence = best->mass / s->total;
	d->slip = best->as.slip;
	unit_mark(d->bytes, w->patient->is_base, marks);
	for (size_t at = 0; at < EDID_BLOCK; at++) {
		/* The checksum gives a byte of the unit's own back, where it can be no other. */
		if (marks[at] != UNIT_SUM && best->mends[at] > 0.95 * best->mass)
			d->bytes[at] = (uint8_t)(d->bytes[at] + best->missing);
		lost_own += marks[at] && d->lost[at];
		d->erased |= d->lost[at] && !d->slip;
	}
	d->sums = edid_block_sums(d->bytes) && !lost_own;
	d->own_in_doubt = !d->sums;
}

bool block_diagnose(const struct pool *pool, const struct patient *patient, struct diagnosis *d)
{
	struct work *w = calloc(1, sizeof(*w) + pool->block_count * sizeof(w->kinship[0]));
	const struct reading r = straight(patient->bytes);

	if (!w)
		return false;
	w->pool = pool;
	w->patient = patient;
	find_kinship(w);
	weigh_reading(w, &r, true);
	weigh_slips(w);
	*d = (struct diagnosis){ 0 };
	memcpy(d->bytes, patient->bytes, EDID_BLOCK);
	if (w->scales.count)
		conclude(w, d);
	if (!d->sums && !patient->is_base)
		displayid_seal(d->bytes);
	edid_block_seal(d->bytes);
	free(w);
	return true;
}
