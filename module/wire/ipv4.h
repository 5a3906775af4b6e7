/* SPDX-License-Identifier: GPL-2.0 */
/* The checks and changes that an IPv4 router makes (RFC 1812). */
#ifndef _TE_WIRE_IPV4_H
#define _TE_WIRE_IPV4_H

#include <net/ip.h>
#include <net/route.h>

#include "packet.h"

bool te_ipv4_is_martian(__be32 addr);
int te_ipv4_check_slow(struct sk_buff *skb);
int te_ipv4_update_options(struct sk_buff *skb, const struct net_device *out, u32 *pointer);

extern const bool te_ipv4_special[256];

/* False for most addresses. True for all that are martian, multicast or link-local. */
static inline bool te_ipv4_may_be_special(const __be32 *addr)
{
	return te_ipv4_special[*(const u8 *)addr];
}

/* A multicast group that reaches beyond one link. */
static inline bool te_ipv4_is_routable_group(__be32 addr)
{
	return ipv4_is_multicast(addr) && !ipv4_is_local_multicast(addr);
}

/* Version 4, with a header of 20 bytes. */
static inline bool te_ipv4_has_no_options(const struct iphdr *iph)
{
	return *(const u8 *)iph == 0x45;
}

/* For a header with no options. ip_fast_csum() loops even when the length is a constant. */
static inline bool te_ipv4_checksum_ok(const struct iphdr *iph)
{
	const __wsum *word = (const __wsum *)iph;

	return !csum_fold(csum_add(csum_add(csum_add(csum_add(word[0], word[1]), word[2]), word[3]),
				   word[4]));
}

/* Checks the header, whose first 20 bytes are linear, and trims the packet to its length. */
static inline int te_ipv4_check(const struct te_packet *pkt)
{
	const struct iphdr *iph = te_ipv4_header(pkt->skb);

	if (likely(te_ipv4_has_no_options(iph) && ntohs(iph->tot_len) == pkt->skb->len &&
		   !te_ipv4_may_be_special(&iph->saddr) && !te_ipv4_may_be_special(&iph->daddr) &&
		   te_ipv4_checksum_ok(iph) && !pkt->gso))
		return TE_OK;
	return te_ipv4_check_slow(pkt->skb);
}

/* Gives the packet the queueing priority of its TOS byte, if the kernel's forwarding would. */
static inline void te_ipv4_set_priority(struct sk_buff *skb, const struct net_device *dev)
{
	u8 tos = te_ipv4_header(skb)->tos;

	if (unlikely(tos | skb->priority) &&
	    READ_ONCE(dev_net(dev)->ipv4.sysctl_ip_fwd_update_priority))
		skb->priority = rt_tos2priority(tos);
}

/* Decrements the TTL and fills in the options, for a packet that leaves by @out. If an option is
 * bad, *@pointer is its offset for the ICMP error.
 */
static inline int te_ipv4_forward(struct sk_buff *skb, const struct net_device *out, u32 *pointer)
{
	struct iphdr *iph = te_ipv4_header(skb);

	if (unlikely(!te_ipv4_has_no_options(iph)) && te_ipv4_update_options(skb, out, pointer))
		return TEPLANE_DROP_BAD_OPTION;
	ip_decrease_ttl(iph);
	return TE_OK;
}

#endif
