// SPDX-License-Identifier: GPL-2.0
/* Which packets may draw an error, and how often (RFC 1812, 4.3.2.7; RFC 4443, 2.4). */
#include <linux/icmp.h>
#include <net/ip.h>
#include <net/ndisc.h>

#include "icmp.h"
#include "port/device.h"
#include "state.h"
#include "wire/packet.h"

#define TE_ICMP_MTU_RATE	10000
#define TE_ICMP_MTU_BURST	1000
#define TE_ICMP_DEVICE_RATE	1000
#define TE_ICMP_DEVICE_BURST	250
#define TE_ICMP_SENDER_RATE	100
#define TE_ICMP_SENDER_BURST	50

/* Path MTU discovery has a budget of its own, which no other error can use up. */
static bool te_icmp_allow(struct te_device *te, bool too_big, u32 sender)
{
	struct te_icmp_limits *limits = &te->datapath->icmp_limits;
	u32 slot = hash_32(sender ^ READ_ONCE(te->hash_seed), TE_ICMP_SENDER_BITS);
	struct te_limit *own = &limits->senders[slot];
	bool allow;

	if (too_big)
		allow = te_limit_allow(&limits->too_big, TE_ICMP_MTU_RATE, TE_ICMP_MTU_BURST);
	else
		allow = te_limit_allow(own, TE_ICMP_SENDER_RATE, TE_ICMP_SENDER_BURST) &&
			te_limit_allow(&limits->others, TE_ICMP_DEVICE_RATE, TE_ICMP_DEVICE_BURST);
	if (!allow)
		te_stats_add(te->stats, TE_STAT_ICMP_LIMITED, 1);
	return allow;
}

/* An ICMP message of an unknown type may be an error. */
static bool te_icmp4_is_answerable(const struct sk_buff *skb, const struct iphdr *iph, int offset)
{
	u8 type;

	if (iph->frag_off & htons(IP_OFFSET) || ipv4_is_multicast(iph->daddr))
		return false;
	if (iph->protocol != IPPROTO_ICMP)
		return true;
	return !skb_copy_bits(skb, offset + iph->ihl * 4, &type, sizeof(type)) &&
	       type <= NR_ICMP_TYPES && !icmp_is_err(type);
}

static bool te_icmp6_is_answerable(const struct sk_buff *skb, const struct ipv6hdr *ip6h,
				   int offset)
{
	u8 proto = ip6h->nexthdr, type;
	__be16 frag_off;

	if (ipv6_addr_any(&ip6h->saddr) || ipv6_addr_is_multicast(&ip6h->saddr))
		return false;
	offset = ipv6_skip_exthdr(skb, offset + sizeof(*ip6h), &proto, &frag_off);
	if (offset < 0 || proto != IPPROTO_ICMPV6)
		return true;
	return !skb_copy_bits(skb, offset, &type, sizeof(type)) && type & ICMPV6_INFOMSG_MASK &&
	       type != NDISC_REDIRECT;
}

/* Whether the packet at @offset may be answered now. If so, that counts against the limits. */
bool te_icmp_admit(struct te_device *te, const struct sk_buff *skb, unsigned int offset, bool ipv6,
		   enum teplane_drop reason)
{
	bool too_big = reason == TEPLANE_DROP_TOO_BIG;
	union {
		struct ipv6hdr ipv6;
		struct iphdr ipv4;
	} header;

	if (skb_copy_bits(skb, offset, &header, te_header_len(ipv6)))
		return false;
	if (ipv6)
		return (too_big || !ipv6_addr_is_multicast(&header.ipv6.daddr)) &&
		       te_icmp6_is_answerable(skb, &header.ipv6, offset) &&
		       te_icmp_allow(te, too_big, ipv6_addr_hash(&header.ipv6.saddr));
	return te_icmp4_is_answerable(skb, &header.ipv4, offset) &&
	       te_icmp_allow(te, too_big, ntohl(header.ipv4.saddr));
}
