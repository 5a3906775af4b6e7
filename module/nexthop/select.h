/* SPDX-License-Identifier: GPL-2.0 */
/* Picks a next hop for a packet. */
#ifndef _TE_NEXTHOP_SELECT_H
#define _TE_NEXTHOP_SELECT_H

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
int te_select_by_algo(struct te_ctx *ctx);
int te_select_slow(struct te_ctx *ctx, const struct te_fwd_hop *picked, u32 hash);

static inline int te_select_take(struct te_ctx *ctx, const struct te_fwd_hop *picked, u32 hash)
{
	struct te_gateway *gateway = READ_ONCE(picked->gateway);

	if (unlikely(!gateway || !te_gateway_usable(gateway) || ctx->recorder))
		return te_select_slow(ctx, picked, hash);
	ctx->path = (struct te_path){ gateway, picked };
	return TE_ACTIONS;
}

/* The stage TE_SELECT. */
static __always_inline int te_select(struct te_ctx *ctx)
{
	const struct te_fwd_set *set = ctx->set;
	u8 mode = READ_ONCE(set->mode);
	u32 hash;

	if (mode == TE_FWD_SINGLE)
		return te_select_take(ctx, te_fwd_hop(set, 0), 0);
	if (mode != TE_FWD_EVEN)
		return te_select_by_algo(ctx);
	hash = te_flow_hash(&ctx->pkt, te_ctx_seed(ctx, ctx->salt), TEPLANE_HASH_L4);
	return te_select_take(ctx, te_fwd_hop(set, reciprocal_scale(hash, set->count)), hash);
}

#endif
