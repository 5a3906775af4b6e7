// SPDX-License-Identifier: GPL-2.0
/* Labelled packets that are not forwarded. */
#include "lookup.h"
#include "route/lookup.h"

/* Label 0 gets here if the packet has a stack under it. */
int te_label_unknown(struct te_ctx *ctx, u32 label)
{
	if (te_is_for_router(ctx))
		return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);
	if (!ctx->admitted)
		te_ctx_count(ctx, ctx->in->rx);
	return te_drop(label ? TEPLANE_DROP_UNKNOWN_LABEL : TEPLANE_DROP_BAD_STACK);
}

int te_label_not_forwarded(struct te_ctx *ctx, u32 label, enum teplane_action action)
{
	struct sk_buff *skb = ctx->pkt.skb;
	struct te_route_key key;
	struct ethhdr eth = {};
	int reason;

	if (action != TEPLANE_ACTION_NOTIFY)
		return te_drop(TEPLANE_DROP_BLACKHOLE);
	te_route_key_init(&key, &ctx->pkt);
	te_notify(ctx, &key, label);

	/* The kernel may forward the packet, and would let its labels out of the domain. */
	if (ctx->transit)
		eth = *eth_hdr(skb);
	reason = te_stack_strip(&ctx->pkt);
	if (!reason && te_eth_restore(skb, &eth))
		reason = TEPLANE_DROP_NO_MEMORY;
	return reason ? te_drop(reason) : te_pass(TEPLANE_CAUSE_ENTRY);
}
