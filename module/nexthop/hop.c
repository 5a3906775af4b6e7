// SPDX-License-Identifier: GPL-2.0
#include "hop.h"
#include "neighbour/gateway.h"

/* RTNL. As of the last te_groups_refresh(); packets use te_hop_rank() instead. */
bool te_hop_is_alive(const struct te_hop *hop)
{
	if (hop->gateway)
		return hop->gateway->alive;
	return hop->group ? te_group_hopset(hop->group)->alive : hop->local;
}

bool te_hop_is_same(const struct te_hop *a, const struct te_hop *b)
{
	return a->gateway == b->gateway && te_group_is_same(a->group, b->group) &&
	       a->local == b->local && a->op_count == b->op_count &&
	       te_ops_equal(a->ops, b->ops, a->op_count);
}

/* The index of the next hop in @set that is the same as @like, or -1. @set may be NULL. */
int te_hopset_find(const struct te_hopset *set, const struct te_hop *like)
{
	const struct te_hop *hop;

	if (!set || !te_hop_is_member(like))
		return -1;
	te_hopset_for_each(hop, set)
		if (te_hop_is_same(hop, like))
			return hop - set->hops;
	return -1;
}

/* For each next hop of @old, its index in @set or TE_NO_HOP. */
void te_hopset_find_successors(const struct te_hopset *set, const struct te_hopset *old,
			       u16 *successors)
{
	const struct te_hop *hop;

	te_hopset_for_each(hop, old) {
		int index = te_hopset_find(set, hop);

		*successors++ = index < 0 ? TE_NO_HOP : index;
	}
}

bool te_hopset_nests(const struct te_hopset *set)
{
	const struct te_hop *hop;

	te_hopset_for_each(hop, set)
		if (hop->group)
			return true;
	return false;
}

/* True if a packet that takes @set may be looked up again in this router. */
bool te_hopset_looks_up(const struct te_hopset *set)
{
	const struct te_hop *hop, *inner;

	te_hopset_for_each(hop, set) {
		if (hop->local)
			return true;
		if (!hop->group)
			continue;
		te_hopset_for_each(inner, te_group_hopset(hop->group))
			if (inner->local)
				return true;
	}
	return false;
}
