/* SPDX-License-Identifier: GPL-2.0 */
/* A longest-prefix table for a whole address family. An array stands for the first two steps: it
 * has a trie for each value of an address's first 12 bits. Shorter prefixes have one more.
 */
#ifndef _TE_ROUTE_FOREST_H
#define _TE_ROUTE_FOREST_H

#include "lpm.h"

#define TE_FOREST_BITS	(2 * TE_LPM_STEP)
#define TE_FOREST_TRIES	BIT(TE_FOREST_BITS)

struct te_forest {
	struct te_lpm *tries;
	struct te_lpm shorter;
};

int te_forest_init(struct te_forest *forest);
void te_forest_destroy(struct te_forest *forest);
struct te_prefix *te_forest_next(struct te_forest *forest, const struct te_prefix *after);

static inline struct te_lpm *te_forest_at(const struct te_forest *forest, struct te_addr addr)
{
	return &forest->tries[addr.hi >> (64 - TE_FOREST_BITS)];
}

/* The trie in which @prefix belongs. */
static inline struct te_lpm *te_forest_trie(struct te_forest *forest,
					    const struct te_prefix *prefix)
{
	return prefix->len < TE_FOREST_BITS ? &forest->shorter : te_forest_at(forest, prefix->addr);
}

/* As te_lpm_try(). */
static __always_inline bool te_forest_try(const struct te_forest *forest, struct te_addr addr,
					  unsigned int bits, struct te_prefix **leaf)
{
	if (unlikely(!te_lpm_try(te_forest_at(forest, addr), addr, bits, leaf)))
		return false;
	return *leaf || te_lpm_is_empty(&forest->shorter) ||
	       te_lpm_try(&forest->shorter, addr, TE_FOREST_BITS, leaf);
}

#endif
