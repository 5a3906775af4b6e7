/* SPDX-License-Identifier: GPL-2.0 */
/* What the stages of the packet path share. They run under RCU, with bottom
 * halves off. Each returns TE_OK, TE_NOT_OURS or an enum teplane_drop.
 *
 * A stage's common case is inline, and its rare ones are functions that take
 * the buffer, or a copy of the struct te_packet. So that stays in registers, and
 * its flags are constants in each copy of the path.
 */
#ifndef _TE_PACKET_PACKET_H
#define _TE_PACKET_PACKET_H

#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/skbuff.h>
#include <linux/tcp.h>

#include "device.h"

#define TE_OK		TEPLANE_DROP_NONE
#define TE_NOT_OURS	(-1)
#define TE_TAKEN	(-2)		/* an operation has consumed the buffer */

/* The most that labels add to a packet: all of them tunnels, and the sender's label inside. */
#define TE_MAX_OVERHEAD	(TEPLANE_MAX_DEPTH * sizeof(struct ipv6hdr) + 8)

struct te_port;

struct te_packet {
	struct sk_buff *skb;		/* not shared; starts at its network header */
	struct te_device *te;
	const struct te_port *in;	/* if @transit */
	bool transit;			/* else it is the router's own */
	bool ipv6;
	bool labelled;			/* its flow label is the domain's */
	bool writable;			/* known to be so, with room for an Ethernet header */
	bool dry;			/* it is only traced, and must leave no mark */
	u8 salt;			/* for the hash: how many groups have used it */
};

/* Field by field, or the compiler would keep the original in memory. */
static __always_inline struct te_packet te_packet_copy(const struct te_packet *pkt)
{
	return (struct te_packet){
		pkt->skb, pkt->te, pkt->in, pkt->transit, pkt->ipv6, pkt->labelled, false, pkt->dry,
		pkt->salt
	};
}

struct te_skb_cb {
	u32 icmp_info;			/* the MTU or pointer that goes with a drop */
};

static inline struct te_skb_cb *te_skb_cb(const struct sk_buff *skb)
{
	return (struct te_skb_cb *)skb->cb;
}

static inline bool te_skb_is_ipv6(const struct sk_buff *skb)
{
	return skb->protocol == htons(ETH_P_IPV6);
}

static __always_inline struct iphdr *te_ipv4_header(const struct sk_buff *skb)
{
	return (struct iphdr *)skb->data;
}

static __always_inline struct ipv6hdr *te_ipv6_header(const struct sk_buff *skb)
{
	return (struct ipv6hdr *)skb->data;
}

static __always_inline unsigned int te_header_len(bool ipv6)
{
	return ipv6 ? sizeof(struct ipv6hdr) : sizeof(struct iphdr);
}

static __always_inline u8 te_hop_limit(const struct te_packet *pkt)
{
	return pkt->ipv6 ? te_ipv6_header(pkt->skb)->hop_limit : te_ipv4_header(pkt->skb)->ttl;
}

/* Version 4, with no options. */
static __always_inline bool te_ipv4_is_short(const struct iphdr *iph)
{
	return *(const u8 *)iph == 0x45;
}

/* A super-packet of GRO's in which each packet has kept its own headers. */
static inline bool te_skb_is_list(const struct sk_buff *skb)
{
	return skb_is_gso(skb) && skb_shinfo(skb)->gso_type & SKB_GSO_FRAGLIST;
}

/* A virtual machine says where its checksum is to be written. That must be neither outside the
 * packet nor over a label of ours.
 */
static __always_inline bool te_skb_sums_before(const struct sk_buff *skb, int offset)
{
	return unlikely(skb->ip_summed == CHECKSUM_PARTIAL) &&
	       unlikely(skb_checksum_start_offset(skb) < offset);
}

/* Cuts off link padding. A super-packet of over 64 KiB leaves its length @unstated. */
static inline int te_skb_trim(struct sk_buff *skb, unsigned int len, bool unstated)
{
	if (unstated && skb_is_gso(skb))
		return TE_OK;
	if (skb->len < len)
		return TEPLANE_DROP_BAD_HEADER;
	return pskb_trim_rcsum(skb, len) ? TEPLANE_DROP_NO_MEMORY : TE_OK;
}

/* The length of a super-packet's segments is worked out from its TCP header, at @offset. */
static inline int te_skb_check_gso(struct sk_buff *skb, unsigned int offset)
{
	bool tcp = skb_shinfo(skb)->gso_type & (SKB_GSO_TCPV4 | SKB_GSO_TCPV6);

	if (skb_warn_if_lro(skb) || !pskb_may_pull(skb, offset + tcp * sizeof(struct tcphdr)) ||
	    skb_headroom(skb) + offset >= U16_MAX)
		return TEPLANE_DROP_BAD_OFFLOAD;
	skb_set_transport_header(skb, offset);
	return TE_OK;
}

#endif
