/* SPDX-License-Identifier: GPL-2.0 */
/* The duties of an IPv4 router (RFC 1812). */
#ifndef _TE_PACKET_IPV4_H
#define _TE_PACKET_IPV4_H

#include <net/ip.h>

#include "packet.h"

bool te_ipv4_is_martian(__be32 addr);
int te_ipv4_check_fully(const struct te_port *in, struct sk_buff *skb);
int te_ipv4_options(struct sk_buff *skb, const struct net_device *out);

/* The first bytes of the addresses that need a second look: 0, 127, 169, 224 and up. */
extern const bool te_ipv4_special[256];

static __always_inline bool te_ipv4_is_special(const __be32 *addr)
{
	return te_ipv4_special[*(const u8 *)addr];
}

/* A multicast group that reaches beyond one link. */
static inline bool te_ipv4_is_wide_group(__be32 addr)
{
	return ipv4_is_multicast(addr) && !ipv4_is_local_multicast(addr);
}

/* No unicast route applies to these. */
static __always_inline bool te_ipv4_is_set_apart(const struct iphdr *iph)
{
	return unlikely(te_ipv4_is_special(&iph->daddr)) &&
	       (ipv4_is_multicast(iph->daddr) || ipv4_is_lbcast(iph->daddr) ||
		ipv4_is_linklocal_169(iph->daddr));
}

/* ip_fast_csum() is a loop, even when it is told the length. */
static __always_inline bool te_ipv4_short_sum_ok(const struct iphdr *iph)
{
	const __wsum *word = (const __wsum *)iph;

	return !csum_fold(csum_add(csum_add(csum_add(csum_add(word[0], word[1]), word[2]), word[3]),
				   word[4]));
}

/* Passes the packets that plainly are in order, and leaves the verdict on the rest. */
static __always_inline int te_ipv4_check(const struct te_packet *pkt)
{
	const struct iphdr *iph = te_ipv4_header(pkt->skb);
	struct sk_buff *skb = pkt->skb;

	if (unlikely(!te_ipv4_is_short(iph) || ntohs(iph->tot_len) != skb->len ||
		     te_ipv4_is_special(&iph->saddr) || te_ipv4_is_special(&iph->daddr) ||
		     te_local_may_own(&pkt->te->local, te_local_bit_ipv4(iph->saddr)) ||
		     !te_ipv4_short_sum_ok(iph) || skb_is_gso(skb)))
		return te_ipv4_check_fully(pkt->in, skb);
	return TE_OK;
}

/* The changes of one hop, in a writable header of either family. */
static __always_inline int te_advance(const struct te_packet *pkt, const struct net_device *out)
{
	struct iphdr *iph = te_ipv4_header(pkt->skb);
	int verdict;

	if (pkt->ipv6) {
		te_ipv6_header(pkt->skb)->hop_limit--;
		return TE_OK;
	}
	verdict = likely(te_ipv4_is_short(iph)) ? TE_OK : te_ipv4_options(pkt->skb, out);
	if (likely(!verdict))
		ip_decrease_ttl(iph);
	return verdict;
}

#endif
