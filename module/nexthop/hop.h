/* SPDX-License-Identifier: GPL-2.0 */
/* Next hops, their sets, and numbered groups, as they are configured.
 *
 * Replacing a group or an entry swaps its whole set. A next hop that dies or returns only rebuilds
 * the algorithm's choices, in place. A packet may see a rebuild half done. That is harmless: every
 * index is valid, and the packet checks the next hop that it gets.
 */
#ifndef _TE_NEXTHOP_HOP_H
#define _TE_NEXTHOP_HOP_H

#include <linux/rtnetlink.h>

#include "fwd.h"
#include "ops.h"

#define TE_NO_HOP U16_MAX

/* At most one of @gateway, @group and @local is set. With none, its port has gone. */
struct te_hop {
	struct te_gateway *gateway;
	struct te_group *group;
	bool local;			/* what its operations uncover is looked up */
	bool backup;
	bool active;			/* the algorithm may pick it */
	u8 op_count;
	u16 weight;
	u32 identity;			/* a hash that is the same in every set and at every boot */
	struct te_op *ops;
	u64 rate;
	struct te_pool_block *block;	/* of its counter; NULL if a newer set has taken that */
	struct te_hopset *set;
	struct list_head user;		/* in the @hops of its gateway or group */
};

struct te_hopset {
	struct te_fwd_set *fwd;
	const struct te_algo *algo;
	void *state;			/* the algorithm's */
	struct te_load *load;		/* if the algorithm picks by load */
	u32 *ends;			/* running sums of the active weights, in lowest terms */
	u32 total;			/* the last of @ends, but at least 1 */
	u16 count;
	u16 even_total;			/* @count if the weights are equal, else 0 */
	u8 algo_id;			/* enum teplane_algo */
	u8 hash;			/* enum teplane_hash */
	bool alive;
	bool mirrored;			/* its routes follow the kernel's; see fibsync/ */
	u16 members;			/* @count, less those whose port has gone */
	bool leaving;			/* the running transaction replaces or deletes it */

	unsigned int refs;		/* only a mirrored set has more than one */
	union {
		struct te_group *group;	/* NULL for an entry's own set */
		struct te_mirror_set *shared;	/* if @mirrored */
	};
	struct rcu_head rcu;
	struct te_hop hops[];
};

/* Entries and next hops point at a group, so that its set can be replaced under them. */
struct te_group {
	struct te_fwd_set __rcu *fwd;
	u32 id;

	/* Packets read none of the rest. */
	unsigned int users ____cacheline_aligned_in_smp;	/* entries and next hops */
	unsigned int leaving;		/* the entries among @users that a transaction changes */
	u8 owner;
	struct list_head hops;		/* the next hops that are this group */
	u64 named_by;			/* the last transaction that had a request for it */
	struct te_change *change;	/* what the running transaction does to it, or NULL */
	struct rcu_head rcu;
};

bool te_hop_is_same(const struct te_hop *a, const struct te_hop *b);
bool te_hop_is_alive(const struct te_hop *hop);
bool te_hopset_nests(const struct te_hopset *set);
bool te_hopset_looks_up(const struct te_hopset *set);
int te_hopset_find(const struct te_hopset *set, const struct te_hop *like);
void te_hopset_find_successors(const struct te_hopset *set, const struct te_hopset *old,
			       u16 *successors);

#define te_hopset_for_each(hop, set) \
	for ((hop) = (set)->hops; (hop) < (set)->hops + (set)->count; (hop)++)

/* RCU or RTNL. */
static inline struct te_hopset *te_group_hopset(const struct te_group *group)
{
	return rcu_dereference_rtnl(group->fwd)->config;
}

/* During a transaction, a group and its stand-in are the same. Either may be NULL. */
static inline bool te_group_is_same(const struct te_group *a, const struct te_group *b)
{
	return a && b ? a->id == b->id : a == b;
}

/* The group that has @set, or NULL. */
static inline struct te_group *te_hopset_group(const struct te_hopset *set)
{
	return set->mirrored ? NULL : set->group;
}

/* True if a packet is copied to several next hops, and none is picked. */
static inline bool te_hopset_replicates(const struct te_hopset *set)
{
	return set->algo_id == TEPLANE_ALGO_REPLICATE && set->count > 1;
}

static inline bool te_hop_is_member(const struct te_hop *hop)
{
	return READ_ONCE(hop->gateway) || READ_ONCE(hop->group) || hop->local;
}

/* These two are for a set that has been prepared. */
static inline struct te_fwd_hop *te_hop_fwd(const struct te_hop *hop)
{
	return te_fwd_hop(hop->set->fwd, hop - hop->set->hops);
}

static inline struct te_traffic __percpu *te_hop_traffic(const struct te_hop *hop)
{
	return te_hop_fwd(hop)->traffic;
}

/* The index of the active next hop that owns @point. Each owns as many points as its weight.
 * @total is what the caller read from the set, and is above @point.
 */
static inline unsigned int te_hopset_at(const struct te_hopset *set, u32 point, u32 total)
{
	unsigned int low, high;

	if (total == set->even_total)
		return point;
	for (low = 0, high = set->count - 1; low < high;) {
		unsigned int middle = (low + high) / 2;

		if (point < READ_ONCE(set->ends[middle]))
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

#endif
