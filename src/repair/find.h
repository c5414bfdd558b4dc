/* Finds donors by the words on a monitor's label. */
#pragma once

#include "repair/label.h"
#include "repair/pool.h"

struct match {
	const struct pool *pool;
	const struct donor *donor;
	struct label_score score;
};

/*
 * Finds the complete donors that fit the words of @texts, at least in part. They are sorted by fit,
 * and then by number of units, whatever their order in the pool. The caller frees *@matches.
 */
enum status find_donors(const struct pool *pool, const char *const *texts, size_t text_count,
			struct match **matches, size_t *count, struct error *err);
