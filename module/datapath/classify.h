/* SPDX-License-Identifier: GPL-2.0 */
/* The stage TE_CLASSIFY: whether a frame is looked up by label, by destination, or not at all. */
#ifndef _TE_DATAPATH_CLASSIFY_H
#define _TE_DATAPATH_CLASSIFY_H

#include "port/context.h"
#include "wire/ipv6.h"

bool te_is_addressed_to_group(const struct sk_buff *skb);
bool te_classify_other(struct sk_buff *skb);
int te_classify_core(struct te_ctx *ctx);

/* If a frame still has a VLAN tag, there is no interface for that VLAN. */
static inline bool te_is_addressed_to_us(const struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_HOST && !te_eth_has_vlan(skb);
}

/* Marks a packet that is to arrive by its port again, and then be left to the kernel. Only netlink
 * uses these two types. tcpdump and tc have seen the packet already.
 */
static inline void te_skb_set_passed(struct sk_buff *skb)
{
	skb->pkt_type = skb->pkt_type == PACKET_MULTICAST ? PACKET_USER : PACKET_KERNEL;
#ifdef CONFIG_NET_CLS_ACT
	skb->tc_skip_classify = true;
#endif
}

static __always_inline int te_classify(struct te_ctx *ctx)
{
	struct sk_buff *skb = ctx->pkt.skb;

	if (unlikely(!te_is_addressed_to_us(skb)) && !te_classify_other(skb))
		return te_pass(TEPLANE_CAUSE_LINK_LOCAL);
	if (!ctx->pkt.ipv6)
		return te_skb_is_ip(skb) ? TE_ROUTE : te_pass(TEPLANE_CAUSE_NO_ROUTE);
	if (!te_port_is_core(ctx->in))
		return TE_ROUTE;

	if (unlikely(skb_headlen(skb) < sizeof(struct ipv6hdr)))
		return TE_CLASSIFY_CORE;
	if (!te_ipv6_label(skb))
		return likely(te_ipv6_header(skb)->nexthdr != NEXTHDR_HOP) ? TE_ROUTE :
									     TE_CLASSIFY_CORE;
	if (unlikely(!te_ipv6_has_plain_addresses(te_ipv6_header(skb)) ||
		     te_skb_was_decapsulated(skb)))
		return TE_CLASSIFY_CORE;
	ctx->pkt.labelled = true;
	return TE_LABEL;
}

#endif
