/* SPDX-License-Identifier: GPL-2.0 */
/* The flow hash. The kernel's flow dissector costs more than all the rest of
 * forwarding, and the hash that a buffer arrives with has no key of ours.
 */
#ifndef _TE_PACKET_HASH_H
#define _TE_PACKET_HASH_H

#include <linux/hash.h>
#include <linux/swab.h>
#include <net/ip.h>

#include "packet.h"

u32 te_flow_hash_slow(const struct sk_buff *skb, bool labelled, u32 seed,
		      enum teplane_hash fields);

/* A product's high bits depend on all of the rest, and the swap makes them the next one's low
 * bits. jhash would take about 70 more instructions for an IPv6 packet.
 */
static __always_inline u64 te_hash_stir(u64 state)
{
	return swab64(state * GOLDEN_RATIO_64);
}

/* One stir between two words would let them cancel each other, under every seed. */
static __always_inline u64 te_hash_mix(u64 state, u64 word)
{
	return te_hash_stir(te_hash_stir(state) ^ word);
}

static __always_inline u64 te_hash_begin(u8 proto, u32 ports, u32 seed)
{
	return te_hash_stir((u64)ports << 32 | (u32)(seed ^ proto * GOLDEN_RATIO_32));
}

/* With less, two routers' choices for a range of addresses are related. */
static __always_inline u32 te_hash_end(u64 state)
{
	state *= GOLDEN_RATIO_64;
	return (state ^ state >> 32) * GOLDEN_RATIO_64 >> 32;
}

static __always_inline u64 te_hash_address(u64 state, const struct in6_addr *addr)
{
	const u64 *words = (const u64 *)addr;

	return te_hash_mix(te_hash_mix(state, get_unaligned(words)), get_unaligned(words + 1));
}

static __always_inline u32 te_hash_ipv4(__be32 src, __be32 dst, u8 proto, u32 ports, u32 seed)
{
	return te_hash_end(te_hash_mix(te_hash_begin(proto, ports, seed),
				       (__force u64)dst << 32 | (__force u32)src));
}

static __always_inline u32 te_hash_ipv6(const struct in6_addr *src, const struct in6_addr *dst,
					u8 proto, u32 ports, u32 seed)
{
	return te_hash_end(te_hash_address(te_hash_address(te_hash_begin(proto, ports, seed), src),
					   dst));
}

static __always_inline bool te_is_tcp_or_udp(u8 proto)
{
	return proto == IPPROTO_TCP || proto == IPPROTO_UDP;
}

static __always_inline u32 te_ports_at(const void *transport)
{
	return *(const u32 *)transport;
}

/* The packet's IP header has been checked. */
static __always_inline u32 te_flow_hash(const struct te_packet *pkt, enum teplane_hash fields)
{
	u32 seed = READ_ONCE(pkt->te->hash_seed) + pkt->salt * GOLDEN_RATIO_32;
	const struct ipv6hdr *ip6h = te_ipv6_header(pkt->skb);
	const struct iphdr *iph = te_ipv4_header(pkt->skb);
	unsigned int offset = te_header_len(pkt->ipv6);
	const struct sk_buff *skb = pkt->skb;
	u8 proto;

	if (unlikely(fields != TEPLANE_HASH_L4 || skb_headlen(skb) < offset + sizeof(__be32)))
		goto slow;
	proto = pkt->ipv6 ? ip6h->nexthdr : iph->protocol;
	if (pkt->labelled && proto == NEXTHDR_HOP) {
		const struct ipv6_opt_hdr *options = (const void *)(ip6h + 1);

		proto = options->nexthdr;
		offset += ipv6_optlen(options);
		if (unlikely(skb_headlen(skb) < offset + sizeof(__be32)))
			goto slow;
	}
	if (unlikely(!te_is_tcp_or_udp(proto)))
		goto slow;
	if (pkt->ipv6)
		return te_hash_ipv6(&ip6h->saddr, &ip6h->daddr, proto,
				    te_ports_at(skb->data + offset), seed);
	if (likely(te_ipv4_is_short(iph) && !ip_is_fragment(iph)))
		return te_hash_ipv4(iph->saddr, iph->daddr, proto, te_ports_at(iph + 1), seed);
slow:
	return te_flow_hash_slow(skb, pkt->labelled, seed, fields);
}

#endif
