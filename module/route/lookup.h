/* SPDX-License-Identifier: GPL-2.0 */
/* The stages TE_ROUTE and TE_ADMIT. */
#ifndef _TE_ROUTE_LOOKUP_H
#define _TE_ROUTE_LOOKUP_H

#include "local.h"
#include "port/context.h"
#include "table.h"
#include "wire/ipv4.h"
#include "wire/ipv6.h"

void te_route_key_init(struct te_route_key *key, const struct te_packet *pkt);
bool te_is_for_router(const struct te_ctx *ctx);
bool te_ipv4_is_spoofed(const struct te_port *in, const struct sk_buff *skb);
void te_notify(const struct te_ctx *ctx, const struct te_route_key *key, u32 label);
int te_route_search(struct te_ctx *ctx);

/* The bit of te->local's filter for the destination in the IP @header. */
static inline unsigned int te_local_bit(const void *header, bool ipv6)
{
	return ipv6 ? te_local_bit_ipv6(&((const struct ipv6hdr *)header)->daddr) :
		      te_local_bit_ipv4(((const struct iphdr *)header)->daddr);
}

/* The lookup of most packets: by the destination in the IP @header, and nothing else. Returns
 * false if that is not enough. Otherwise *@route forwards the packet, or is NULL if the packet is
 * the kernel's.
 */
static __always_inline bool te_route_by_destination(const struct te_device *te, const void *header,
						    bool ipv6, const struct te_route **route)
{
	enum te_family family = ipv6 ? TE_IPV6 : TE_IPV4;
	unsigned int bits = te_family_bits(family);
	const struct te_local *local = te->local;
	const struct ipv6hdr *ip6h = header;
	const struct iphdr *iph = header;
	struct te_prefix *leaf;
	struct te_addr dst;

	*route = NULL;
	if (unlikely(te_local_is_stale(local)))
		return false;
	if (ipv6 && unlikely(te_ipv6_may_be_special(&ip6h->daddr)))
		return te_ipv6_is_link_local(&ip6h->daddr);
	if (!ipv6 && unlikely(te_ipv4_may_be_special(&iph->daddr)))
		return false;

	dst = ipv6 ? te_addr_from_ipv6(&ip6h->daddr) : te_addr_from_ipv4(iph->daddr);
	if (unlikely(te_local_may_own(local, te_local_bit(header, ipv6)))) {
		if (!te_lpm_try(&local->addresses[family], dst, bits, &leaf))
			return false;
		if (leaf)
			return true;
	}
	if (!te_forest_try(&te->routes->forests[family], dst, bits, &leaf))
		return false;
	if (!leaf || unlikely(!te_route_forwards_all(te_route_of(leaf))))
		return !leaf || te_route_is_claim(te_route_of(leaf));
	*route = te_route_of(leaf);
	return true;
}

/* Checks and counts a newly received packet, once a route has matched it. */
static __always_inline int te_route_admit(struct te_ctx *ctx)
{
	const struct te_packet *pkt = &ctx->pkt;
	int reason = pkt->ipv6 ? te_ipv6_check(pkt) : te_ipv4_check(pkt);

	if (unlikely(!ctx->transit))
		return reason;
	if (!pkt->ipv6 && likely(!reason) &&
	    unlikely(te_local_may_own(ctx->te->local,
				      te_local_bit_ipv4(te_ipv4_header(pkt->skb)->saddr))) &&
	    te_ipv4_is_spoofed(ctx->in, pkt->skb))
		reason = TEPLANE_DROP_MARTIAN;
	te_ctx_count(ctx, ctx->in->rx);
	return reason;
}

static inline int te_route_take(struct te_ctx *ctx, const struct te_route *route)
{
	ctx->set = te_hopref_fwd(&route->hops);
	return likely(ctx->set) ? TE_SELECT : te_drop(TEPLANE_DROP_BLACKHOLE);
}

static __always_inline int te_admit(struct te_ctx *ctx)
{
	int reason = likely(!ctx->admitted) ? te_route_admit(ctx) : TE_OK;
	const struct te_route *route = ctx->route;

	if (likely(!reason))
		return te_route_take(ctx, route);
	/* Linux forwards some addresses that we call martian. It decides for a mirrored route. */
	if (reason == TEPLANE_DROP_MARTIAN && te_route_is_mirrored(route))
		return te_pass(TEPLANE_CAUSE_MARTIAN);
	return te_drop(reason);
}

/* @ipv6 is a constant, so that each family gets its own code. */
static __always_inline int te_route_lookup_family(struct te_ctx *ctx, bool ipv6)
{
	const struct sk_buff *skb = ctx->pkt.skb;
	const struct te_route *route;

	if (unlikely(ctx->recorder || skb_headlen(skb) < te_header_len(ipv6) ||
		     !te_route_by_destination(ctx->te, skb->data, ipv6, &route)))
		return TE_ROUTE_SEARCH;
	ctx->route = route;
	return route ? TE_ADMIT : te_pass(TEPLANE_CAUSE_NO_ROUTE);
}

static __always_inline int te_route_lookup(struct te_ctx *ctx)
{
	return ctx->pkt.ipv6 ? te_route_lookup_family(ctx, true) :
			       te_route_lookup_family(ctx, false);
}

#endif
