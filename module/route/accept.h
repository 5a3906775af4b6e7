/* SPDX-License-Identifier: GPL-2.0 */
/* The route lookup's own checks of what the router accepts. The stage TE_SCREEN has the rest. */
#ifndef _TE_ROUTE_ACCEPT_H
#define _TE_ROUTE_ACCEPT_H

#include <linux/udp.h>

#include "port/context.h"
#include "wire/ipv4.h"
#include "wire/ipv6.h"

#define TE_DHCP_CLIENT_PORT	68
#define TE_ND_HOP_LIMIT		255

bool te_ipv4_is_spoofed(const struct te_port *in, const struct sk_buff *skb);
bool te_ipv4_is_newly_spoofed(const struct te_port *in, const struct sk_buff *skb);
bool te_port_refuses_ipv6(const struct te_port *port);

/* How many linear bytes te_needs_screening() reads. */
static inline unsigned int te_screened_len(bool ipv6)
{
	return ipv6 ? sizeof(struct ipv6hdr) :
		      sizeof(struct iphdr) + offsetofend(struct udphdr, dest);
}

/* False for most packets. True for all that te_screen() could keep from their route. */
static __always_inline bool te_needs_screening(const struct te_ctx *ctx)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(ctx->pkt.skb);
	const struct iphdr *iph = te_ipv4_header(ctx->pkt.skb);

	if (READ_ONCE(ctx->in->screened[ctx->pkt.ipv6]))
		return true;
	if (ctx->pkt.ipv6)
		return ip6h->hop_limit == TE_ND_HOP_LIMIT ||
		       (ctx->mirrored && ip6h->nexthdr == NEXTHDR_HOP);
	return !te_ipv4_has_no_options(iph) ||
	       ((const struct udphdr *)(iph + 1))->dest == htons(TE_DHCP_CLIENT_PORT);
}

#endif
