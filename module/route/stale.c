// SPDX-License-Identifier: GPL-2.0
#include <linux/jhash.h>

#include "stale.h"

static unsigned int te_stale_hash(struct te_prefix prefix)
{
	return jhash(&prefix.addr, sizeof(prefix.addr), prefix.len) >> (32 - TE_STALE_ORDER);
}

/* Set @all for a change that also affects the longer prefixes within @prefix. */
void te_stale_add(struct te_stale *stale, const struct te_prefix *prefix, bool all)
{
	struct te_stale_generation *generation = &stale->generations[stale->newer];

	set_bit(te_stale_hash(*prefix), generation->hashes);
	set_bit(prefix->len, generation->lengths);
	if (all)
		WRITE_ONCE(generation->all, true);
}

static bool te_stale_is_used(const struct te_stale_generation *generation)
{
	return !bitmap_empty(generation->lengths, 128 + 1);
}

/* Forgets the older generation, and lets it note the changes from now on. Returns true if the other
 * one has any.
 */
bool te_stale_advance(struct te_stale *stale)
{
	struct te_stale_generation *older = &stale->generations[!stale->newer];

	/* The mirror's changes come first. Pairs with te_stale_reach(), and see mirrored.h. */
	smp_wmb();
	if (te_stale_is_used(older))
		memset(older, 0, sizeof(*older));
	stale->newer = !stale->newer;
	return te_stale_is_used(&stale->generations[!stale->newer]);
}

static unsigned int te_stale_generation_reach(const struct te_stale_generation *generation,
					      struct te_addr addr)
{
	unsigned int len, reach = 0;

	if (READ_ONCE(generation->all))
		return UINT_MAX;
	for_each_set_bit(len, generation->lengths, 128 + 1)
		if (test_bit(te_stale_hash(te_prefix_make(addr, len)), generation->hashes))
			reach = len + 1;
	return reach;
}

/* A route to @addr may be out of date if its prefix has fewer bits than this. Call it before the
 * lookup: afterwards, the mirror may have caught up with a change that the lookup has missed.
 */
unsigned int te_stale_reach(const struct te_stale *stale, struct te_addr addr)
{
	unsigned int reach = te_stale_generation_reach(&stale->generations[0], addr);

	reach = max(reach, te_stale_generation_reach(&stale->generations[1], addr));
	/* Pairs with te_stale_advance(). */
	smp_rmb();
	return reach;
}
