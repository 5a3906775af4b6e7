/* SPDX-License-Identifier: GPL-2.0 */
/* Builds, updates and frees sets of next hops. All of this runs under RTNL. */
#ifndef _TE_NEXTHOP_HOPSET_H
#define _TE_NEXTHOP_HOPSET_H

#include "hop.h"

struct te_pool;

struct te_hopset_room {
	unsigned int hops;
	unsigned int ops;
	unsigned int tunnels;		/* of @ops */
};

/* What a new set does with the counters of the next hops that it shares with the old set. */
enum te_inherit {
	TE_TAKE_COUNTERS,		/* the old set is about to go */
	TE_COPY_COUNTERS,		/* the old set stays in use */
};

extern const struct te_algo *const te_algos[__TEPLANE_ALGO_COUNT];

struct te_hopset *te_hopset_alloc(struct te_hopset_room room, enum teplane_algo algo,
				  enum teplane_hash hash);
int te_hopset_add(struct te_hopset *set, const struct te_hop *like, struct netlink_ext_ack *extack);
int te_hopset_prepare(struct te_hopset *set, const struct te_hopset *old, enum te_inherit inherit,
		      struct te_pool *pool);
void te_hopset_commit(struct te_hopset *set, struct te_hopset *old);
void te_hopset_reset_counters(const struct te_hopset *set);
void te_hopset_put(struct te_hopset *set);
bool te_hopset_refresh(struct te_hopset *set);
void te_hop_remove(struct te_hop *hop);

static inline struct te_hopset *te_hopset_get(struct te_hopset *set)
{
	set->refs++;
	return set;
}

#endif
