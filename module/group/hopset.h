/* SPDX-License-Identifier: GPL-2.0 */
/* The next hops of a group or of an entry, and its algorithm's choices.
 *
 * Replacing either swaps the whole set. A next hop that dies or returns only
 * rebuilds the choices, in place. Readers may see a rebuild half done, which
 * is harmless: any index is valid, and they check the next hop that it gives.
 */
#ifndef _TE_GROUP_HOPSET_H
#define _TE_GROUP_HOPSET_H

#include <linux/list.h>
#include <linux/netlink.h>

#include "label/ops.h"
#include "pool.h"

struct te_algo;
struct te_gateway;
struct te_group;
struct te_load;

#define TE_NO_HOP U16_MAX

/* At most one of @gateway, @group, @local and @fork is set. With none, its port has gone. */
struct te_hop {
	struct te_gateway *gateway;
	struct te_traffic __percpu *traffic;
	__be32 only_label;		/* these two are of its operation, if it has just one */
	u8 only_op;
	u8 op_count;
	bool local;			/* what its operations uncover is looked up */
	bool active;			/* among those that the algorithm picks from */

	struct te_op *ops;
	struct te_group *group;
	u32 identity;			/* the same in every group and at every boot */
	u16 weight;
	u8 backup:1;
	u8 fork:1;			/* follows the last of its set, and stands for them all */
	struct te_pool_block *block;	/* of @traffic; NULL once a successor has that */
	u64 rate;
	struct te_hopset *set;
	struct list_head user;		/* in the @hops of its gateway or group */
};

/* An entry with a set of its own mostly finds it out of the cache. So what a packet needs of a set
 * with one next hop comes last, and shares a line with what it needs of that.
 */
struct te_hopset {
	struct rcu_head rcu;
	struct te_group *group;		/* NULL if it is an entry's own */
	const struct te_algo *algo;
	void *state;			/* the algorithm's */
	struct te_load *load;		/* if the algorithm picks by load */
	u32 *ends;			/* running sums of the active weights, in lowest terms */
	u32 total;			/* the last of @ends, but at least 1 */
	u16 members;			/* @count, less those whose port has gone */
	bool alive;
	u8 algo_id;			/* enum teplane_algo */

	u16 count;
	u16 even_total;			/* @count if the weights are equal, else 0 */
	u8 hash;			/* enum teplane_hash */
	bool needs_hash;
	bool mirrored;			/* it follows a change of its ports, and hinders none */
	struct te_hop hops[];
};

struct te_hopset_room {
	unsigned int hops;
	unsigned int ops;
	unsigned int tunnels;		/* of @ops */
};

struct te_hopset *te_hopset_alloc(struct te_hopset_room room, enum teplane_algo algo,
				  enum teplane_hash hash);
int te_hopset_add(struct te_hopset *set, const struct te_hop *like, struct netlink_ext_ack *extack);
int te_hopset_finish(struct te_hopset *set, struct te_hopset *old, struct te_pool *pool);
void te_hopset_release(struct te_hopset *set);
bool te_hopset_refresh(struct te_hopset *set);
bool te_hopset_nests(const struct te_hopset *set);
int te_hopset_find(const struct te_hopset *set, const struct te_hop *like);
void te_hopset_find_successors(const struct te_hopset *set, const struct te_hopset *old,
			       u16 *successors);
bool te_hop_is_same(const struct te_hop *a, const struct te_hop *b);
bool te_hop_is_alive(const struct te_hop *hop);
void te_hop_remove(struct te_hop *hop);

#define te_hopset_for_each(hop, set) \
	for ((hop) = (set)->hops; (hop) < (set)->hops + (set)->count; (hop)++)

static inline bool te_hop_is_member(const struct te_hop *hop)
{
	return READ_ONCE(hop->gateway) || READ_ONCE(hop->group) || hop->local;
}

/* The active next hop that has @point, where each has as many as its weight.
 * @total is what the caller read from the set, and is above @point.
 */
static __always_inline unsigned int te_hopset_at(const struct te_hopset *set, u32 point, u32 total)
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
