/* SPDX-License-Identifier: GPL-2.0 */
/* The duties of an IPv6 router (RFC 8200, RFC 4291). */
#ifndef _TE_PACKET_IPV6_H
#define _TE_PACKET_IPV6_H

#include <net/addrconf.h>
#include <net/ipv6.h>

#include "packet.h"

int te_ipv6_check_fully(struct sk_buff *skb);

/* Multicast, link-local and the reserved addresses all start with 00, fe or ff. */
static __always_inline bool te_ipv6_is_special(const struct in6_addr *addr)
{
	return (u8)(addr->s6_addr[0] - 1) >= 0xfe - 1;
}

static inline bool te_ipv6_is_link_local(const struct in6_addr *addr)
{
	return (addr->s6_addr32[0] & htonl(0xffc00000)) == htonl(0xfe800000);
}

/* No route applies to these. */
static __always_inline bool te_ipv6_is_for_link(const struct ipv6hdr *ip6h)
{
	return unlikely(te_ipv6_is_special(&ip6h->daddr)) &&
	       (ipv6_addr_is_multicast(&ip6h->daddr) || te_ipv6_is_link_local(&ip6h->daddr));
}

static __always_inline unsigned int te_ipv6_mtu(const struct net_device *dev)
{
	const struct inet6_dev *idev = __in6_dev_get(dev);

	return likely(idev) ? READ_ONCE(idev->cnf.mtu6) : READ_ONCE(dev->mtu);
}

/* Passes the packets that plainly are in order, and leaves the verdict on the rest. */
static __always_inline int te_ipv6_check(struct sk_buff *skb)
{
	const struct ipv6hdr *ip6h = te_ipv6_header(skb);

	if (unlikely(ip6h->version != 6 || !ip6h->payload_len ||
		     sizeof(*ip6h) + ntohs(ip6h->payload_len) != skb->len ||
		     te_ipv6_is_special(&ip6h->saddr) || te_ipv6_is_special(&ip6h->daddr) ||
		     skb_is_gso(skb)))
		return te_ipv6_check_fully(skb);
	return TE_OK;
}

#endif
