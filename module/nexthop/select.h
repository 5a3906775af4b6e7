/* SPDX-License-Identifier: GPL-2.0 */
/* Picks a next hop for a packet. */
#ifndef _TE_NEXTHOP_SELECT_H
#define _TE_NEXTHOP_SELECT_H

#include <linux/prefetch.h>

#include "hop.h"
#include "neighbour/gateway.h"
#include "port/context.h"

/* How usable a next hop is at this instant. A packet goes by the best rank that its set has. */
enum te_rank {
	TE_RANK_DOWN,
	TE_RANK_UNRESOLVED,	/* its neighbour has failed, but might answer now */
	TE_RANK_BACKUP,
	TE_RANK_PRIMARY,
};

/* A next hop of @set, and where it leads. */
struct te_choice {
	const struct te_hopset *set;
	const struct te_hop *hop;		/* NULL if all are dead */
	const struct te_hopset *nested;		/* if @hop is a group */
	const struct te_hop *leaf;		/* the one picked in @nested, else @hop */
	struct te_gateway *gateway;		/* of @leaf */
};

enum te_rank te_hop_rank(const struct te_hop *hop);
struct te_choice te_choice_follow(const struct te_ctx *ctx, const struct te_hopset *set,
				  const struct te_hop *hop);
int te_choice_take(struct te_ctx *ctx, const struct te_choice *choice);
int te_follow(struct te_ctx *ctx);
unsigned int te_hopset_pick(const struct te_hopset *set, u32 hash, const struct sk_buff *skb,
			    bool peek);

/* The stage TE_SELECT. */
static __always_inline int te_select(struct te_ctx *ctx)
{
	const struct te_fwd_set *set = ctx->set;
	const struct te_fwd_hop *hop = te_fwd_hop(set, 0);
	u8 mode = READ_ONCE(set->mode);
	struct te_gateway *gateway;
	u32 hash = 0;

	/* The next hop that is picked may lie in the second cache line. */
	prefetch((const void *)set + L1_CACHE_BYTES);
	ctx->path.outer = NULL;
	if (mode != TE_FWD_SINGLE) {
		if (likely(set->needs_hash))
			hash = te_flow_hash(&ctx->pkt, te_ctx_seed(ctx, ctx->salt), set->hash);
		else if (mode == TE_FWD_REPLICATE)
			return TE_REPLICATE;
		hop = te_fwd_hop(set, mode == TE_FWD_EVEN ? reciprocal_scale(hash, set->count) :
				 te_hopset_pick(set->config, hash, ctx->pkt.skb, ctx->recorder));
	}

	ctx->path.hop = hop;
	gateway = READ_ONCE(hop->gateway);
	if (unlikely(!gateway || !te_gateway_usable(gateway) || ctx->recorder)) {
		ctx->hash = hash;
		return TE_FOLLOW;
	}
	ctx->path.gateway = gateway;
	return te_ctx_after_choice(ctx);
}

#endif
