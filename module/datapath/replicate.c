// SPDX-License-Identifier: GPL-2.0
/* The stage TE_REPLICATE: a copy of the packet for each next hop of a set. */
#include "budget.h"
#include "nexthop/select.h"
#include "replicate.h"

/* A GSO packet may have thousands of tiny segments. Together they get the copies of this many. */
#define TE_MAX_SIBLINGS 64U

DEFINE_PER_CPU(struct te_budget, te_budget);

static enum te_rank te_best_rank(const struct te_hopset *set)
{
	enum te_rank best = TE_RANK_UNRESOLVED;
	const struct te_hop *hop;

	te_hopset_for_each(hop, set) {
		best = max(best, te_hop_rank(hop));
		if (best == TE_RANK_PRIMARY)
			break;
	}
	return best;
}

/* A packet whose hop limit has run out gets one copy for a gateway, so that it expires once. */
static bool te_replicate_wants(struct te_ctx *ctx, const struct te_gateway *gateway)
{
	if (!gateway)
		return true;
	if (ctx->expired || te_gateway_would_echo(gateway, &ctx->pkt))
		return false;
	ctx->expired = te_ctx_takes_hop(ctx) && te_hop_limit(&ctx->pkt) <= 1;
	return true;
}

/* The @last next hop gets the packet's own buffer, and leaves the context with none. */
static void te_replicate_to(struct te_ctx *ctx, const struct te_choice *choice, bool last)
{
	struct te_ctx copy;

	te_ctx_init_copy(&copy, ctx, last ? ctx->pkt.skb : te_ctx_clone_skb(ctx));
	if (last)
		ctx->pkt.skb = NULL;
	copy.depth++;
	te_resume(&copy, copy.pkt.skb ? te_choice_take(&copy, choice) :
					te_drop(TEPLANE_DROP_NO_MEMORY));
}

static int te_replicate_to_all(struct te_ctx *ctx)
{
	const struct te_hopset *set = ctx->set->config;
	enum te_rank rank = te_best_rank(set);
	const struct te_hop *hop;
	bool sent = false;

	if (ctx->path.outer)
		te_ctx_count(ctx, ctx->path.outer->traffic);
	te_hopset_for_each(hop, set) {
		struct te_choice choice;

		if (te_hop_rank(hop) < rank)
			continue;
		choice = te_choice_follow(ctx, set, hop);
		if (!te_replicate_wants(ctx, choice.gateway))
			continue;
		if (!te_budget_take_copy())
			return te_drop(TEPLANE_DROP_TOO_MANY_COPIES);
		te_replicate_to(ctx, &choice, hop == &set->hops[set->count - 1]);
		sent = true;
	}
	return sent || ctx->expired ? TE_CONSUME : te_drop(TEPLANE_DROP_NO_NEXT_HOP);
}

/* A copy can be looked up and replicated again, so all the copies of a packet share one budget. */
int te_replicate(struct te_ctx *ctx)
{
	unsigned int siblings = max_t(unsigned int, ctx->siblings, TE_MAX_SIBLINGS);
	int next;

	if (ctx->pkt.gso)
		return te_segment_for(TE_REPLICATE);
	if (!te_budget_enter_replication(TEPLANE_MAX_COPIES * TE_MAX_SIBLINGS / siblings))
		return te_drop(TEPLANE_DROP_TOO_MANY_COPIES);
	next = te_replicate_to_all(ctx);
	te_budget_leave_replication();
	return next;
}
