/* SPDX-License-Identifier: GPL-2.0 */
/* The packet path's side of a group. */
#ifndef _TE_GROUP_SELECT_H
#define _TE_GROUP_SELECT_H

#include "algo.h"
#include "group.h"
#include "neighbour/gateway.h"
#include "packet/hash.h"

/* How good a next hop is at this instant. The best kind that a set has is used. */
enum te_fitness {
	TE_UNFIT,
	TE_FIT_UNANSWERED,	/* its neighbour has failed, but might answer now */
	TE_FIT_BACKUP,
	TE_FIT,
};

struct te_path {
	struct te_gateway *gateway;	/* NULL if @hop is local or a fork, or if it is dead */
	const struct te_hop *hop;
	const struct te_hop *outer;	/* the next hop that led to a nested group */
};

enum te_fitness te_hop_fitness(const struct te_hop *hop);
const struct te_hop *te_hopset_reconsider(struct te_device *te, const struct te_hopset *set,
					  const struct te_hop *picked, u32 hash);
const struct te_hop *te_group_select_nested(const struct te_hop *outer, struct te_packet pkt);

static __always_inline bool te_path_leads_on(struct te_path path)
{
	return likely(path.gateway) || (path.hop && (path.hop->local || path.hop->fork));
}

static __always_inline const struct te_hop *te_hopset_pick(const struct te_hopset *set, u32 hash,
							   const struct te_packet *pkt)
{
	if (likely(set->algo_id == TEPLANE_ALGO_HASH_THRESHOLD))
		return &set->hops[te_threshold_of(set, hash)];
	if (unlikely(pkt->dry) && set->algo->peek)
		return &set->hops[set->algo->peek(set, hash, pkt->skb)];
	return &set->hops[set->algo->pick(set, hash, pkt->skb)];
}

/* Where @hop leads, which may be a group or NULL. */
static __always_inline struct te_path te_path_by(const struct te_hop *hop,
						 const struct te_packet *pkt)
{
	struct te_path path = { .hop = hop };

	if (hop && READ_ONCE(hop->group)) {
		path.outer = hop;
		path.hop = te_group_select_nested(hop, te_packet_copy(pkt));
	}
	path.gateway = path.hop ? READ_ONCE(path.hop->gateway) : NULL;
	return path;
}

static __always_inline struct te_path te_hopset_select(const struct te_hopset *set,
						       const struct te_packet *pkt)
{
	struct te_path path = {};
	u32 hash = 0;

	if (set->needs_hash) {
		hash = te_flow_hash(pkt, set->hash);
		path.hop = te_hopset_pick(set, hash, pkt);
	} else if (likely(set->count == 1)) {
		path.hop = set->hops;
	} else {
		path.hop = te_hopset_pick(set, hash, pkt);
	}
	path.gateway = READ_ONCE(path.hop->gateway);
	if (likely(path.gateway) ? likely(te_gateway_usable(path.gateway)) : path.hop->local)
		return path;
	return te_path_by(te_hopset_reconsider(pkt->te, set, path.hop, hash), pkt);
}

#endif
