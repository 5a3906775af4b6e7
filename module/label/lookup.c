// SPDX-License-Identifier: GPL-2.0
/* The stage TE_LABEL_OTHER: unusual headers, a label that does not forward, or a trace. */
#include "lookup.h"
#include "route/lookup.h"

/* Label 0 gets here if the packet has a stack under it. */
static int te_label_miss(struct te_ctx *ctx, u32 label)
{
	if (te_is_for_router(ctx))
		return te_pass(TEPLANE_CAUSE_OWN_ADDRESS);
	if (!ctx->admitted)
		te_ctx_count(ctx, ctx->in->rx);
	return te_drop(label ? TEPLANE_DROP_UNKNOWN_LABEL : TEPLANE_DROP_BAD_STACK);
}

static int te_label_notify(struct te_ctx *ctx, u32 label)
{
	struct sk_buff *skb = ctx->pkt.skb;
	struct te_route_key key;
	struct ethhdr eth = {};
	int reason;

	te_route_key_init(&key, &ctx->pkt);
	te_notify(ctx, &key, label);

	/* Strip the labels: the kernel may forward the packet, and they must not leave the domain.
	 */
	if (ctx->transit)
		eth = *eth_hdr(skb);
	reason = te_stack_strip(&ctx->pkt);
	if (!reason && te_eth_restore(skb, &eth))
		reason = TEPLANE_DROP_NO_MEMORY;
	if (te_census_has_firewall(&ctx->te->hooks[TE_IPV6]))
		te_skb_set_note(skb, TE_NOTE_KERNEL);
	return reason ? te_drop(reason) : te_pass(TEPLANE_CAUSE_ENTRY);
}

int te_label_other(struct te_ctx *ctx)
{
	struct te_packet *pkt = &ctx->pkt;
	u32 label = ntohl(te_ipv6_label(pkt->skb)), index = label % TE_BLOCK_LABELS;
	const struct te_label_block *block = te_labels_block(ctx->te->labels, label);

	ctx->set = block ? te_label_set(block, label) : NULL;
	if (!ctx->set && (!block || !READ_ONCE(block->info[index].used)))
		return te_label_miss(ctx, label);
	if (!ctx->admitted) {
		int reason = te_ipv6_check(pkt) ?: te_stack_parse(pkt);

		te_ctx_count(ctx, ctx->in->rx);
		if (reason)
			return te_drop(reason);
		if (te_skb_is_fraglist(pkt->skb))
			return te_segment_for(TE_LABEL);
	}

	te_ctx_count(ctx, te_label_traffic(block, label));
	if (ctx->recorder)
		ctx->recorder->label(ctx, label);
	if (ctx->set)
		return TE_SELECT;
	if (READ_ONCE(block->info[index].action) == TEPLANE_ACTION_NOTIFY)
		return te_label_notify(ctx, label);
	return te_drop(TEPLANE_DROP_BLACKHOLE);
}
