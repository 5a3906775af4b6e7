// SPDX-License-Identifier: GPL-2.0
/* The flow hash of any packet. te_flow_hash() computes the same value inline for TCP and UDP. */
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "gpt.h"
#include "hash.h"

/* Both ICMPs put the packet that an error is about after 8 bytes. */
#define TE_ICMP_QUOTE 8

/* The transport header. All fragments count as having none, so that they hash alike. */
struct te_transport {
	int offset;
	u8 proto;
};

static bool te_has_ports(u8 proto)
{
	return proto == IPPROTO_TCP || proto == IPPROTO_UDP || proto == IPPROTO_SCTP ||
	       proto == IPPROTO_UDPLITE || proto == IPPROTO_DCCP;
}

static u32 te_ports(const struct sk_buff *skb, struct te_transport l4)
{
	u32 ports;

	if (!te_has_ports(l4.proto) || skb_copy_bits(skb, l4.offset, &ports, sizeof(ports)))
		return 0;
	return ports;
}

/* The ICMP type, or that of an echo request if it is missing. */
static u8 te_icmp_type(const struct sk_buff *skb, int offset, u8 echo)
{
	u8 type;

	return skb_copy_bits(skb, offset, &type, sizeof(type)) ? echo : type;
}

static struct te_transport te_ipv4_transport(const struct iphdr *iph, int offset)
{
	if (ip_is_fragment(iph))
		return (struct te_transport){};
	return (struct te_transport){ offset + iph->ihl * 4, iph->protocol };
}

static struct te_transport te_ipv6_transport(const struct sk_buff *skb, const struct ipv6hdr *ip6h,
					     int offset)
{
	u8 proto = ip6h->nexthdr;
	__be16 frag_off;

	offset = ipv6_skip_exthdr(skb, offset + sizeof(*ip6h), &proto, &frag_off);
	if (offset < 0 || frag_off & htons(IP6_OFFSET | IP6_MF))
		return (struct te_transport){};
	return (struct te_transport){ offset, proto };
}

/* An ICMP error travels in the opposite direction to the packet that it quotes. So it is hashed
 * as that packet with its addresses and ports swapped.
 */
static bool te_hash_icmp_error(const struct sk_buff *skb, int offset, u32 seed,
			       enum teplane_hash fields, u32 *hash)
{
	struct te_transport l4 = {};
	struct iphdr quote;

	if (!icmp_is_err(te_icmp_type(skb, offset, ICMP_ECHO)) ||
	    skb_copy_bits(skb, offset + TE_ICMP_QUOTE, &quote, sizeof(quote)))
		return false;
	if (fields == TEPLANE_HASH_L4)
		l4 = te_ipv4_transport(&quote, offset + TE_ICMP_QUOTE);
	*hash = te_hash_ipv4(quote.daddr, quote.saddr, l4.proto, ror32(te_ports(skb, l4), 16),
			     seed);
	return true;
}

static bool te_hash_icmpv6_error(const struct sk_buff *skb, int offset, u32 seed,
				 enum teplane_hash fields, u32 *hash)
{
	struct te_transport l4 = {};
	struct ipv6hdr quote;

	if (te_icmp_type(skb, offset, ICMPV6_ECHO_REQUEST) & ICMPV6_INFOMSG_MASK ||
	    skb_copy_bits(skb, offset + TE_ICMP_QUOTE, &quote, sizeof(quote)))
		return false;
	if (fields == TEPLANE_HASH_L4)
		l4 = te_ipv6_transport(skb, &quote, offset + TE_ICMP_QUOTE);
	*hash = te_hash_ipv6(&quote.daddr, &quote.saddr, l4.proto, ror32(te_ports(skb, l4), 16),
			     seed);
	return true;
}

static u32 te_flow_hash_ipv4(const struct sk_buff *skb, const struct iphdr *iph, int offset,
			     u32 seed, enum teplane_hash fields)
{
	struct te_transport l4 = te_ipv4_transport(iph, offset);
	u32 hash;

	if (l4.proto == IPPROTO_ICMP &&
	    te_hash_icmp_error(skb, l4.offset, seed, fields, &hash))
		return hash;
	if (fields != TEPLANE_HASH_L4)
		l4.proto = 0;
	return te_hash_ipv4(iph->saddr, iph->daddr, l4.proto, te_ports(skb, l4), seed);
}

static u32 te_flow_hash_ipv6(const struct sk_buff *skb, const struct ipv6hdr *ip6h, int offset,
			     u32 seed, enum teplane_hash fields)
{
	struct te_transport l4 = te_ipv6_transport(skb, ip6h, offset);
	u32 hash;

	if (l4.proto == IPPROTO_ICMPV6 &&
	    te_hash_icmpv6_error(skb, l4.offset, seed, fields, &hash))
		return hash;
	if (fields != TEPLANE_HASH_L4)
		l4.proto = 0;
	return te_hash_ipv6(&ip6h->saddr, &ip6h->daddr, l4.proto, te_ports(skb, l4), seed);
}

u32 te_flow_hash_slow(struct te_packet pkt, u32 seed, enum teplane_hash fields)
{
	struct te_inner inner = te_packet_inner(&pkt);
	const struct sk_buff *skb = pkt.skb;
	struct ipv6hdr buffer;
	const void *header;

	header = skb_header_pointer(skb, inner.offset, te_header_len(inner.ipv6), &buffer);
	if (!header)
		return 0;
	if (inner.ipv6)
		return te_flow_hash_ipv6(skb, header, inner.offset, seed, fields);
	return te_flow_hash_ipv4(skb, header, inner.offset, seed, fields);
}
