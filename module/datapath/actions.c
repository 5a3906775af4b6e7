// SPDX-License-Identifier: GPL-2.0
#include "actions.h"
#include "error.h"
#include "nexthop/hop.h"
#include "nexthop/tunnel.h"

/* The inner packet has its hop limit lowered here, and the outer header on output. */
static int te_actions_push_gpt(struct te_ctx *ctx, unsigned int index)
{
	const struct te_op *op = &ctx->set->config->hops[ctx->path.hop->index].ops[index];
	const struct te_gateway *gateway = ctx->path.gateway;
	struct te_packet *pkt = &ctx->pkt;
	u8 hop_limit = te_hop_limit(pkt);
	int reason;

	te_actions_enter_path(ctx);
	reason = te_edit_prepare_gpt(pkt);
	if (!reason && te_ctx_takes_hop(ctx) && hop_limit > 1)
		reason = te_lower_hop_limit(pkt, gateway ? gateway->port->dev : ctx->te->dev);
	return reason ?: te_gpt_wrap(pkt, op->label, &op->tunnel->ends, hop_limit);
}

int te_actions_tunnel(struct te_ctx *ctx)
{
	unsigned int index = ctx->next_op++;
	bool decap = ctx->path.hop->ops[index].kind == TEPLANE_OP_DECAP;
	int result = decap ? te_edit_decap(&ctx->pkt) : te_actions_push_gpt(ctx, index);

	if (likely(!result))
		return TE_ACTIONS;
	if (result == TE_ERROR_AT_TAIL)
		return te_error_at_tail(ctx);
	return result == TE_ERROR_POPPED ? TE_ONWARD_ERROR : te_drop(result);
}

/* After a next hop with no gateway. A label of the domain is looked up as a label, and anything
 * else by its destination.
 */
int te_recirculate(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;

	te_count_path(ctx);
	if (++ctx->lookups > TE_MAX_LOOKUPS)
		return te_drop(TEPLANE_DROP_LABEL_LOOP);
	/* The next lookup may leave the packet to the kernel. */
	if (ctx->transit && te_eth_restore(skb, &te_skb_cb(skb)->eth))
		return te_drop(TEPLANE_DROP_NO_MEMORY);
	ctx->admitted = true;
	ctx->next_op = 0;
	return ctx->pkt.labelled ? TE_LABEL : TE_ROUTE;
}
