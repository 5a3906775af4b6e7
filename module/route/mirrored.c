// SPDX-License-Identifier: GPL-2.0
#include "mirrored.h"

static_assert(offsetof(struct te_mirrored_route, prefix) == 0);
static_assert(ARRAY_SIZE(((struct te_device *)NULL)->mirrored) == TE_FAMILIES);

const struct te_mirrored_route *te_mirrored_lookup(const struct te_mirrored *table,
						   struct te_addr addr)
{
	const struct te_forest *forest = &table->forest;

	return te_mirrored_route_of(te_lpm_lookup(te_forest_at(forest, addr), addr) ?:
				    te_lpm_lookup(&forest->shorter, addr));
}

/* RTNL. Finds the route to the destination prefix of @match. */
const struct te_mirrored_route *te_mirrored_find(const struct te_device *te,
						 const struct te_match *match)
{
	struct te_mirrored *table = te_mirrored_table(te, match->family);

	if (!table)
		return NULL;
	return te_mirrored_route_of(te_lpm_find(te_forest_trie(&table->forest, &match->dst),
						&match->dst));
}

/* RTNL. Moves @cursor to the next route and returns it, or NULL at the end. */
const struct te_mirrored_route *te_mirrored_next(const struct te_device *te,
						 struct te_mirrored_cursor *cursor)
{
	struct te_match *at = &cursor->match;

	while (at->family < TE_FAMILIES) {
		const struct te_mirrored_route *route = cursor->started ? NULL :
									  te_mirrored_find(te, at);
		struct te_mirrored *table = te_mirrored_table(te, at->family);

		if (table && !route)
			route = te_mirrored_route_of(te_forest_next(&table->forest, &at->dst));
		cursor->started = route;
		if (route) {
			*at = te_mirrored_match(table, route);
			return route;
		}
		*at = (struct te_match){ .family = at->family + 1 };
	}
	return NULL;
}

/* RTNL. */
unsigned int te_mirrored_count(const struct te_device *te)
{
	unsigned int count = 0;
	enum te_family family;

	for (family = 0; family < TE_FAMILIES; family++) {
		const struct te_mirrored *table = te_mirrored_table(te, family);

		count += table ? table->count : 0;
	}
	return count;
}
