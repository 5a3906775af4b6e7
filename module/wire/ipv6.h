/* SPDX-License-Identifier: GPL-2.0 */
/* The checks that an IPv6 router makes (RFC 8200, RFC 4291), and the flow label. */
#ifndef _TE_WIRE_IPV6_H
#define _TE_WIRE_IPV6_H

#include <net/addrconf.h>
#include <net/ipv6.h>

#include "packet.h"

bool te_ipv6_is_martian(const struct in6_addr *addr);
bool te_ipv6_is_routable(const struct in6_addr *addr);
bool te_ipv6_has_rsvp_alert(const struct sk_buff *skb);
int te_ipv6_check_slow(struct sk_buff *skb);
void te_ipv6_clear_fraglist_labels(struct sk_buff *skb);

/* False for most addresses. Multicast, link-local and martian ones start with 00, fe or ff. */
static inline bool te_ipv6_may_be_special(const struct in6_addr *addr)
{
	return (u8)(addr->s6_addr[0] - 1) >= 0xfe - 1;
}

static inline bool te_ipv6_has_plain_addresses(const struct ipv6hdr *ip6h)
{
	return !te_ipv6_may_be_special(&ip6h->saddr) && !te_ipv6_may_be_special(&ip6h->daddr);
}

static inline bool te_ipv6_is_link_local(const struct in6_addr *addr)
{
	return (addr->s6_addr32[0] & htonl(0xffc00000)) == htonl(0xfe800000);
}

/* A multicast group that reaches beyond one link. */
static inline bool te_ipv6_is_routable_group(const struct in6_addr *addr)
{
	return ipv6_addr_is_multicast(addr) && IPV6_ADDR_MC_SCOPE(addr) > IPV6_ADDR_SCOPE_LINKLOCAL;
}

/* True if either address keeps the packet on its link. */
static inline bool te_ipv6_is_link_scoped(const struct ipv6hdr *ip6h)
{
	return te_ipv6_is_link_local(&ip6h->saddr) || te_ipv6_is_link_local(&ip6h->daddr) ||
	       (ipv6_addr_is_multicast(&ip6h->daddr) && !te_ipv6_is_routable_group(&ip6h->daddr));
}

static inline __be32 te_ipv6_label(const struct sk_buff *skb)
{
	return ip6_flowlabel(te_ipv6_header(skb));
}

static inline void te_ipv6_set_label(struct ipv6hdr *ip6h, __be32 label)
{
	__be32 *word = (__be32 *)ip6h;

	*word = (*word & ~IPV6_FLOWLABEL_MASK) | label;
}

static inline void te_ipv6_clear_label(struct sk_buff *skb)
{
	te_ipv6_set_label(te_ipv6_header(skb), 0);
	if (unlikely(skb_has_frag_list(skb)))
		te_ipv6_clear_fraglist_labels(skb);
}

/* True for most packets: their header, which is linear, is valid, and they need no trimming. */
static __always_inline bool te_ipv6_is_plain(const struct te_packet *pkt)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(pkt->skb);

	return te_ipv6_has_plain_addresses(ip6h) && likely(ip6h->version == 6) &&
	       likely(ip6h->payload_len) &&
	       likely(sizeof(*ip6h) + ntohs(ip6h->payload_len) == pkt->skb->len) && !pkt->gso;
}

/* Checks the header, which is linear, and trims the packet to its length. */
static inline int te_ipv6_check(const struct te_packet *pkt)
{
	return likely(te_ipv6_is_plain(pkt)) ? TE_OK : te_ipv6_check_slow(pkt->skb);
}

#endif
