/*
 * Ranks the donors by how well the words on a monitor's label fit them. Each complete donor is
 * scored by label_score(). Matches are sorted by the class of their fit, then by points unless the
 * fit is exact, then by their number of units. Ties are broken by the blocks' bytes, so that the
 * order does not depend on the order in which the donors were read.
 */
#include "repair/find.h"

#include "repair/lend.h"

#include <stdlib.h>
#include <string.h>

static int by_units(const void *a, const void *b)
{
	const struct pooled *blocks = ((const struct match *)a)->pool->blocks;
	const struct donor *left = ((const struct match *)a)->donor,
			   *right = ((const struct match *)b)->donor;
	int order = (left->units < right->units) - (left->units > right->units);

	for (size_t n = 0; !order && n < POOL_MAX_BLOCKS && left->blocks[n] != POOL_NONE &&
			   right->blocks[n] != POOL_NONE;
	     n++)
		order = memcmp(blocks[left->blocks[n]].bytes, blocks[right->blocks[n]].bytes,
			       EDID_BLOCK);
	return order;
}

static int by_fit(const void *a, const void *b)
{
	const struct label_score *left = &((const struct match *)a)->score,
				 *right = &((const struct match *)b)->score;

	if (left->fit != right->fit)
		return left->fit < right->fit ? 1 : -1;
	if (left->fit != FIT_EXACT && left->points != right->points)
		return left->points < right->points ? 1 : -1;
	return by_units(a, b);
}

enum status find_donors(const struct pool *pool, const char *const *texts, size_t text_count,
			struct match **matches, size_t *count, struct error *err)
{
	struct label label = { 0 };
	struct edid edid;

	if (label_parse(&label, texts, text_count, err))
		return err->status;
	*count = 0;
	*matches = calloc(pool->donor_count + 1, sizeof(**matches));
	if (!*matches)
		return error_no_memory(err);
	for (size_t n = 0; n < pool->donor_count; n++) {
		const struct donor *donor = &pool->donors[n];

		if (!donor->whole || !donor->units)
			continue;
		lend_blocks(pool, donor, &edid);

		const struct label_score score = label_score(&label, &edid);

		if (score.fit != FIT_NONE)
			(*matches)[(*count)++] = (struct match){ pool, donor, score };
	}
	qsort(*matches, *count, sizeof(**matches), by_fit);
	return STATUS_OK;
}
