/* SPDX-License-Identifier: GPL-2.0 */
/* The stages TE_ROUTE and TE_ADMIT. */
#ifndef _TE_ROUTE_LOOKUP_H
#define _TE_ROUTE_LOOKUP_H

#include "accept.h"
#include "local.h"
#include "mirrored.h"

void te_route_key_init(struct te_route_key *key, const struct te_packet *pkt);
bool te_is_for_router(const struct te_ctx *ctx);
void te_notify(const struct te_ctx *ctx, const struct te_route_key *key, u32 label);
int te_route_search(struct te_ctx *ctx);
const struct te_fwd_set *te_route_next_hops(const struct te_device *te, struct te_route_key *key);

/* The bit of te->local's filter for the destination in the IP @header. */
static inline unsigned int te_local_bit(const void *header, bool ipv6)
{
	return ipv6 ? te_local_bit_ipv6(&((const struct ipv6hdr *)header)->daddr) :
		      te_local_bit_ipv4(((const struct iphdr *)header)->daddr);
}

/* What the lookup of most packets finds. */
enum te_found {
	TE_FOUND_UNSURE,		/* the destination alone does not decide */
	TE_FOUND_NOTHING,		/* the packet is the kernel's */
	TE_FOUND_UNMIRRORED,		/* the same, by a mirrored route */
	TE_FOUND_OWN,
	TE_FOUND_MIRRORED,
};

/* Looks up the destination in the IP @header, and nothing else. If it finds a route, *@set has that
 * route's next hops. @mirrors says whether the device may have a mirror.
 */
static __always_inline enum te_found te_route_by_destination(const struct te_device *te,
							     const void *header, bool ipv6,
							     bool mirrors,
							     const struct te_fwd_set **set)
{
	enum te_family family = ipv6 ? TE_IPV6 : TE_IPV4;
	unsigned int bits = te_family_bits(family);
	const struct te_local *local = te->local;
	const struct ipv6hdr *ip6h = header;
	const struct te_mirrored *mirrored;
	const struct iphdr *iph = header;
	struct te_prefix *leaf, *rival;
	struct te_addr dst;
	u32 doubts;

	if (unlikely(te_local_is_stale(local)))
		return TE_FOUND_UNSURE;
	if (ipv6 && unlikely(te_ipv6_may_be_special(&ip6h->daddr)))
		return te_ipv6_is_link_local(&ip6h->daddr) ? TE_FOUND_NOTHING : TE_FOUND_UNSURE;
	if (!ipv6 && unlikely(te_ipv4_may_be_special(&iph->daddr)))
		return TE_FOUND_UNSURE;

	dst = ipv6 ? te_addr_from_ipv6(&ip6h->daddr) : te_addr_from_ipv4(iph->daddr);
	if (unlikely(te_local_may_own(local, te_local_bit(header, ipv6)))) {
		if (!te_lpm_try(&local->addresses[family], dst, bits, &leaf))
			return TE_FOUND_UNSURE;
		if (leaf)
			return TE_FOUND_NOTHING;
	}
	mirrored = mirrors ? rcu_dereference(te->mirrored[family]) : NULL;
	doubts = mirrored ? te_mirrored_doubts(mirrored) : 0;
	if (!te_forest_try(&te->routes->forests[family], dst, bits, &leaf))
		return TE_FOUND_UNSURE;

	if (mirrored) {
		if (!te_forest_try(&mirrored->forest, dst, bits, &rival))
			return TE_FOUND_UNSURE;
		if (rival && (!leaf || te_route_yields(te_route_of(leaf), leaf->len, rival->len))) {
			if (unlikely(doubts))
				return TE_FOUND_UNSURE;
			*set = te_mirrored_fwd(te_mirrored_route_of(rival));
			return likely(*set) ? TE_FOUND_MIRRORED : TE_FOUND_UNMIRRORED;
		}
	}
	if (!leaf || unlikely(!te_route_forwards_all(te_route_of(leaf))))
		return !leaf || te_route_is_claim(te_route_of(leaf)) ? TE_FOUND_NOTHING :
								       TE_FOUND_UNSURE;
	*set = te_hopref_fwd(&te_route_of(leaf)->hops);
	return TE_FOUND_OWN;
}

/* For a packet whose route has the next hops ctx->set, which are NULL for a blackhole.
 *
 * With "netfilter auto" only mirrored routes pass a firewall. Their packets are left to IP, and
 * looked up again after prerouting. Whatever else is looked up there stays the kernel's.
 */
static __always_inline int te_route_found(struct te_ctx *ctx, bool mirrored)
{
	ctx->mirrored = mirrored;
	if (ctx->filter == TE_FILTER_IF_MIRRORED) {
		if (mirrored && !ctx->recorder)
			return TE_FIREWALL;
		te_skb_take_note(ctx->pkt.skb);
		ctx->filter = mirrored ? TE_FILTER_PREROUTED : TE_FILTER_NONE;
	}
	if (ctx->filter == TE_FILTER_PREROUTED && ctx->transit && !mirrored &&
	    READ_ONCE(ctx->te->netfilter) != TEPLANE_NETFILTER_ON)
		return te_pass(TEPLANE_CAUSE_NO_ROUTE);
	return TE_ADMIT;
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

static inline int te_route_take(const struct te_ctx *ctx)
{
	return likely(ctx->set) ? TE_SELECT : te_drop(TEPLANE_DROP_BLACKHOLE);
}

static __always_inline int te_admit(struct te_ctx *ctx)
{
	int reason;

	if (unlikely(ctx->admitted))
		return te_route_take(ctx);
	if (ctx->transit && !ctx->screened && unlikely(te_needs_screening(ctx)))
		return TE_SCREEN;
	reason = te_route_admit(ctx);
	if (likely(!reason)) {
		if (ctx->mirrored && !ctx->pkt.ipv6)
			te_ipv4_set_priority(ctx->pkt.skb, ctx->te->dev);
		return te_route_take(ctx);
	}
	/* Linux forwards some addresses that we call martian. It decides for a mirrored route. */
	if (reason == TEPLANE_DROP_MARTIAN && ctx->mirrored)
		return te_pass(TEPLANE_CAUSE_MARTIAN);
	return te_drop(reason);
}

/* @ipv6 is a constant, so that each family gets its own code. */
static __always_inline int te_route_lookup_family(struct te_ctx *ctx, enum te_routing routing,
						  bool ipv6)
{
	const struct sk_buff *skb = ctx->pkt.skb;
	enum te_found found;

	if (routing != TE_ROUTING_PLAIN && ctx->filter == TE_FILTER_UNKNOWN &&
	    unlikely(te_census_suspects_firewall(&ctx->te->hooks[ipv6])))
		return TE_FIREWALL;
	if (unlikely(ctx->recorder || skb_headlen(skb) < te_screened_len(ipv6)))
		return TE_ROUTE_SEARCH;
	found = te_route_by_destination(ctx->te, skb->data, ipv6, routing == TE_ROUTING_MIRRORED,
					&ctx->set);
	if (unlikely(found == TE_FOUND_UNSURE) || (found == TE_FOUND_UNMIRRORED && !ctx->transit))
		return TE_ROUTE_SEARCH;
	if (found == TE_FOUND_NOTHING || found == TE_FOUND_UNMIRRORED)
		return te_pass(TEPLANE_CAUSE_NO_ROUTE);
	return te_route_found(ctx, found == TE_FOUND_MIRRORED);
}

static __always_inline int te_route_lookup(struct te_ctx *ctx, enum te_routing routing)
{
	return ctx->pkt.ipv6 ? te_route_lookup_family(ctx, routing, true) :
			       te_route_lookup_family(ctx, routing, false);
}

#endif
