// SPDX-License-Identifier: GPL-2.0
#include "ipv6.h"

#define TE_ALERT_RSVP 1

bool te_ipv6_is_martian(const struct in6_addr *addr)
{
	return ipv6_addr_any(addr) || ipv6_addr_loopback(addr) || ipv6_addr_v4mapped(addr) ||
	       ipv6_addr_is_multicast(addr);
}

bool te_ipv6_is_routable(const struct in6_addr *addr)
{
	return !te_ipv6_is_martian(addr) && !te_ipv6_is_link_local(addr);
}

/* The segments of a fraglist packet are sent with their own headers. Those lie before each
 * segment's data, so no clone of @skb sees this write. In a tunnel there is nothing to do, as
 * segmentation copies the outer header from the first segment.
 */
void te_ipv6_clear_fraglist_labels(struct sk_buff *skb)
{
	struct sk_buff *member;

	if (!te_skb_is_fraglist(skb) || skb->encapsulation)
		return;
	skb_walk_frags(skb, member)
		te_ipv6_set_label(ipv6_hdr(member), 0);
}

/* True if RSVP follows a hop-by-hop header that has its Router Alert (RFC 2711). */
bool te_ipv6_has_rsvp_alert(const struct sk_buff *skb)
{
	unsigned int at = sizeof(struct ipv6hdr), end;
	u8 bytes[4];

	if (te_ipv6_header(skb)->nexthdr != NEXTHDR_HOP || skb_copy_bits(skb, at, bytes, 2) ||
	    bytes[0] != IPPROTO_RSVP)
		return false;
	end = at + 8 * (bytes[1] + 1);
	at += 2;
	while (at + sizeof(bytes) <= end && !skb_copy_bits(skb, at, bytes, sizeof(bytes))) {
		if (bytes[0] == IPV6_TLV_ROUTERALERT)
			return bytes[1] == 2 && !bytes[2] && bytes[3] == TE_ALERT_RSVP;
		at += bytes[0] == IPV6_TLV_PAD1 ? 1 : 2 + bytes[1];
	}
	return false;
}

/* A device that segments needs to know where the transport header is. */
static int te_ipv6_check_gso(struct sk_buff *skb)
{
	u8 proto = ipv6_hdr(skb)->nexthdr;
	__be16 frag_off;
	int offset;

	offset = ipv6_skip_exthdr(skb, sizeof(struct ipv6hdr), &proto, &frag_off);
	return offset < 0 ? TEPLANE_DROP_BAD_OFFLOAD : te_skb_check_gso(skb, offset);
}

int te_ipv6_check_slow(struct sk_buff *skb)
{
	const struct ipv6hdr *ip6h = ipv6_hdr(skb);
	unsigned int payload = ntohs(ip6h->payload_len);
	int reason;

	/* The second case is a jumbogram, which no Ethernet link carries. */
	if (ip6h->version != 6 || (!payload && ip6h->nexthdr == NEXTHDR_HOP && !skb_is_gso(skb)))
		return TEPLANE_DROP_BAD_HEADER;
	if (te_ipv6_is_martian(&ip6h->saddr) ||
	    (te_ipv6_is_martian(&ip6h->daddr) && !te_ipv6_is_routable_group(&ip6h->daddr)))
		return TEPLANE_DROP_MARTIAN;
	if (te_ipv6_is_link_local(&ip6h->saddr))
		return TEPLANE_DROP_BEYOND_SCOPE;

	reason = te_skb_trim(skb, sizeof(*ip6h) + payload, !payload);
	if (reason)
		return reason;
	return skb_is_gso(skb) ? te_ipv6_check_gso(skb) : TE_OK;
}
