/* SPDX-License-Identifier: GPL-2.0 */
/* The stage TE_CLASSIFY: whether a frame is looked up by label, by destination, or not at all. */
#ifndef _TE_DATAPATH_CLASSIFY_H
#define _TE_DATAPATH_CLASSIFY_H

#include "port/context.h"
#include "wire/ipv6.h"

bool te_is_addressed_to_group(const struct te_packet *pkt);
int te_classify_core_slow(struct te_ctx *ctx);

/* If a frame still has a VLAN tag, there is no interface for that VLAN. */
static inline bool te_is_addressed_to_us(const struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_HOST && !te_eth_has_vlan(skb);
}

/* For a packet with a label, on a core port. Link-local traffic is never label-switched. */
static inline int te_classify_labelled(struct te_ctx *ctx)
{
	if (te_ipv6_is_link_scoped(te_ipv6_header(ctx->pkt.skb)))
		return TE_ROUTE;
	ctx->pkt.labelled = true;
	return TE_LABEL;
}

static __always_inline int te_classify(struct te_ctx *ctx)
{
	const struct sk_buff *skb = ctx->pkt.skb;

	if (unlikely(!te_is_addressed_to_us(skb)) && !te_is_addressed_to_group(&ctx->pkt))
		return te_pass(TEPLANE_CAUSE_LINK_LOCAL);
	if (!ctx->pkt.ipv6)
		return skb->protocol == htons(ETH_P_IP) ? TE_ROUTE : te_pass(TEPLANE_CAUSE_NO_ROUTE);
	if (!te_port_is_core(ctx->in))
		return TE_ROUTE;

	if (unlikely(skb_headlen(skb) < sizeof(struct ipv6hdr)))
		return te_classify_core_slow(ctx);
	if (te_ipv6_label(skb))
		return likely(!te_skb_was_decapsulated(skb)) ? te_classify_labelled(ctx) : TE_ROUTE;
	if (unlikely(te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP))
		return te_classify_core_slow(ctx);
	return TE_ROUTE;
}

#endif
