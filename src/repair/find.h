/* Finds donors by the words on a monitor's label. */
#pragma once

#include "repair/pool.h"

struct match {
	const struct pool *pool;
	const struct donor *donor;
};

/*
 * The whole donors that have each word of @texts in their name, their maker and product code, or
 * their maker's name. Letter case and punctuation do not count. The commonest come first, and the
 * order does not depend on that of the pool. The caller frees *@matches.
 */
enum status find_donors(const struct pool *pool, const char *const *texts, size_t text_count,
			struct match **matches, size_t *count, struct error *err);
