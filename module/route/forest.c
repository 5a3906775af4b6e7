// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "forest.h"
#include "lib/memory.h"

int te_forest_init(struct te_forest *forest)
{
	forest->tries = te_zalloc(TE_FOREST_TRIES * sizeof(*forest->tries));
	return forest->tries ? 0 : -ENOMEM;
}

/* @forest must be empty. It need not have been set up. */
void te_forest_destroy(struct te_forest *forest)
{
	kvfree(forest->tries);
}

/* As te_lpm_next(). */
struct te_prefix *te_forest_next(struct te_forest *forest, const struct te_prefix *after)
{
	struct te_prefix *shorter = te_lpm_next(&forest->shorter, after), *longer = NULL;
	struct te_lpm *trie = te_forest_at(forest, after->addr);
	struct te_lpm *end = shorter ? te_forest_at(forest, shorter->addr) :
				       forest->tries + TE_FOREST_TRIES;

	/* A short prefix precedes all of the trie at its address. */
	for (; trie < end && !longer; trie++)
		if (!te_lpm_is_empty(trie))
			longer = te_lpm_next(trie, after);
	return longer ?: shorter;
}
