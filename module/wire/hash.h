/* SPDX-License-Identifier: GPL-2.0 */
/* The flow hash. The kernel's would not do: its flow dissector costs more than all the rest of
 * forwarding, and the hash that a buffer arrives with is not keyed with the device's seed.
 */
#ifndef _TE_WIRE_HASH_H
#define _TE_WIRE_HASH_H

#include <linux/hash.h>
#include <linux/swab.h>

#include "ipv4.h"

u32 te_flow_hash_slow(struct te_packet pkt, u32 seed, enum teplane_hash fields);

/* The high bits of a product depend on all bits of its input. The byte swap moves them down, so
 * the next multiplication spreads them again. jhash would take 70 more instructions for IPv6.
 */
static inline u64 te_hash_round(u64 state)
{
	return swab64(state * GOLDEN_RATIO_64);
}

/* With only one round between two words, a change in one could cancel a change in the other
 * under every seed.
 */
static inline u64 te_hash_mix(u64 state, u64 word)
{
	return te_hash_round(te_hash_round(state) ^ word);
}

static inline u64 te_hash_begin(u8 proto, u32 ports, u32 seed)
{
	return te_hash_round((u64)ports << 32 | (u32)(seed ^ proto * GOLDEN_RATIO_32));
}

/* With fewer rounds, two routers would make related choices for a range of addresses. */
static inline u32 te_hash_end(u64 state)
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

static inline bool te_is_tcp_or_udp(u8 proto)
{
	return proto == IPPROTO_TCP || proto == IPPROTO_UDP;
}

/* The packet's IP header has been checked. */
static __always_inline u32 te_flow_hash(const struct te_packet *pkt, u32 seed,
					enum teplane_hash fields)
{
	const struct sk_buff *skb = pkt->skb;
	const struct ipv6hdr *ip6h = te_ipv6_header(skb);
	const struct iphdr *iph = te_ipv4_header(skb);
	unsigned int offset;
	u8 proto;

	if (unlikely(fields != TEPLANE_HASH_L4))
		return te_flow_hash_slow(*pkt, seed, fields);
	if (pkt->ipv6) {
		proto = pkt->labelled ? pkt->stack.next : ip6h->nexthdr;
		offset = sizeof(*ip6h) + (pkt->labelled ? pkt->stack.size + pkt->stack.shared : 0);
		if (likely(te_is_tcp_or_udp(proto) && skb_headlen(skb) >= offset + sizeof(u32)))
			return te_hash_ipv6(&ip6h->saddr, &ip6h->daddr, proto,
					    *(const u32 *)(skb->data + offset), seed);
	} else if (likely(te_is_tcp_or_udp(iph->protocol) && te_ipv4_has_no_options(iph) &&
			  !ip_is_fragment(iph) && skb_headlen(skb) >= sizeof(*iph) + sizeof(u32))) {
		return te_hash_ipv4(iph->saddr, iph->daddr, iph->protocol, *(const u32 *)(iph + 1),
				    seed);
	}
	return te_flow_hash_slow(*pkt, seed, fields);
}

#endif
