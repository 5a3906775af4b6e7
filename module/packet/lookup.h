/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the entry that claims a packet. */
#ifndef _TE_PACKET_LOOKUP_H
#define _TE_PACKET_LOOKUP_H

#include "ipv4.h"
#include "ipv6.h"

/* How a search went. It starts zeroed. */
struct te_finding {
	struct te_route_key key;
	const struct te_route *entry;	/* that matched, even if it leads to the stack */
	enum teplane_cause cause;	/* if the packet is the stack's */
};

/* All of these return NULL for the stack's packets. The first two raise no event. */
const struct te_route *te_find_unicast(const struct te_device *te, struct sk_buff *skb,
				       struct te_finding *finding);
const struct te_route *te_find_multicast(const struct te_device *te, const struct sk_buff *skb,
					 struct te_finding *finding);
const struct te_route *te_lookup_fully(struct te_device *te, struct sk_buff *skb);
const struct te_route *te_lookup_multicast(struct te_device *te, const struct sk_buff *skb);
const struct te_route *te_lookup_unmirrored(const struct te_device *te, struct sk_buff *skb);

int te_label_verdict(const struct te_packet *pkt, const struct te_label *entry);

static __always_inline const struct te_label *te_lookup_label(const struct te_packet *pkt)
{
	return te_labels_find(&pkt->te->labels, be32_to_cpup((__be32 *)pkt->skb->data) &
						TEPLANE_MAX_LABEL);
}

/* These two are for a packet whose IP header is linear. */
static __always_inline struct te_addr te_destination(const struct sk_buff *skb, bool ipv6)
{
	return ipv6 ? te_addr_from_ipv6(&te_ipv6_header(skb)->daddr) :
		      te_addr_from_ipv4(te_ipv4_header(skb)->daddr);
}

static __always_inline bool te_may_be_for_us(const struct te_device *te, const struct sk_buff *skb,
					     bool ipv6)
{
	return te_local_may_own(&te->local, ipv6 ? te_local_bit_ipv6(&te_ipv6_header(skb)->daddr) :
						   te_local_bit_ipv4(te_ipv4_header(skb)->daddr));
}

/* Returns false if it takes te_lookup_fully() to tell. Else the packet is unicast, and *@route
 * forwards it, or is NULL if it is the stack's.
 */
static __always_inline bool te_lookup_quickly(const struct te_device *te, const struct sk_buff *skb,
					      bool ipv6, const struct te_route **route)
{
	enum te_family family = ipv6 ? TE_IPV6 : TE_IPV4;
	unsigned int bits = te_family_bits(family);
	struct te_prefix *leaf;
	struct te_addr dst;

	*route = NULL;
	if (unlikely(skb_headlen(skb) < te_header_len(ipv6) || te_local_is_stale(&te->local)))
		return false;
	if (ipv6 && unlikely(te_ipv6_is_special(&te_ipv6_header(skb)->daddr)))
		return te_ipv6_is_link_local(&te_ipv6_header(skb)->daddr);
	if (!ipv6 && unlikely(te_ipv4_is_special(&te_ipv4_header(skb)->daddr)))
		return false;

	dst = te_destination(skb, ipv6);
	if (unlikely(te_may_be_for_us(te, skb, ipv6))) {
		if (!te_lpm_try(&te->local.addresses[family], dst, bits, &leaf))
			return false;
		if (leaf)
			return true;
	}
	if (!te_forest_try(&te->routes.forests[family], dst, bits, &leaf))
		return false;
	if (!leaf || unlikely(!te_route_forwards_all(te_route_of(leaf))))
		return !leaf || te_route_is_claim(te_route_of(leaf));
	*route = te_route_of(leaf);
	return true;
}

/* Linux forwards some addresses that we call martian, so it judges those of its own routes. */
static __always_inline int te_route_verdict(const struct te_route *route, int verdict)
{
	if (verdict == TEPLANE_DROP_MARTIAN && te_route_is_mirrored(route))
		return TE_NOT_OURS;
	return verdict;
}

/* NULL if the packet is multicast, or the stack's. */
static __always_inline const struct te_route *te_lookup(const struct te_packet *pkt)
{
	const struct te_route *route;

	if (likely(te_lookup_quickly(pkt->te, pkt->skb, pkt->ipv6, &route)))
		return route;
	return te_lookup_fully(pkt->te, pkt->skb);
}

#endif
