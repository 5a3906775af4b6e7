/* SPDX-License-Identifier: GPL-2.0 */
/* The packet path's side of a group. */
#ifndef _TE_GROUP_SELECT_H
#define _TE_GROUP_SELECT_H

#include "algo.h"
#include "group.h"
#include "neighbour/gateway.h"
#include "packet/hash.h"

struct te_path {
	struct te_gateway *gateway;	/* NULL if there is no way out */
	const struct te_hop *hop;
	const struct te_hop *outer;	/* the next hop that led to a nested group */
};

const struct te_hop *te_hopset_reconsider(struct te_device *te, const struct te_hopset *set,
					  const struct te_hop *picked, u32 hash);
const struct te_hop *te_group_select_nested(struct te_device *te, const struct te_hop *outer,
					    const struct sk_buff *skb);

static __always_inline const struct te_hop *te_hopset_pick(const struct te_hopset *set, u32 hash)
{
	if (likely(set->algo == &te_threshold_algo))
		return &set->hops[te_threshold_pick(set, hash)];
	return &set->hops[set->algo->pick(set, hash)];
}

static __always_inline struct te_path te_group_select(const struct te_group *group,
						      const struct te_packet *pkt)
{
	const struct te_hopset *set = rcu_dereference(group->set);
	struct te_path path = {};
	u32 hash = 0;

	if (set->needs_hash)
		hash = te_flow_hash(pkt->skb, pkt->ipv6, READ_ONCE(pkt->te->hash_seed), set->hash);
	path.hop = te_hopset_pick(set, hash);
	path.gateway = READ_ONCE(path.hop->gateway);
	if (likely(path.gateway && te_gateway_usable(path.gateway)))
		return path;

	path.hop = te_hopset_reconsider(pkt->te, set, path.hop, hash);
	if (path.hop && !READ_ONCE(path.hop->gateway)) {
		path.outer = path.hop;
		path.hop = te_group_select_nested(pkt->te, path.outer, pkt->skb);
	}
	path.gateway = path.hop ? READ_ONCE(path.hop->gateway) : NULL;
	return path;
}

#endif
