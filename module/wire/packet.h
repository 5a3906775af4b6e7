/* SPDX-License-Identifier: GPL-2.0 */
/* An IP packet in a socket buffer, and what parsing has found out about it.
 *
 * The functions of wire/ parse, hash and edit headers. They know of no teplane device, and never
 * free the buffer. Those that can fail return TE_OK or an enum teplane_drop.
 */
#ifndef _TE_WIRE_PACKET_H
#define _TE_WIRE_PACKET_H

#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/skbuff.h>
#include <linux/tcp.h>
#include <teplane.h>

#define TE_OK TEPLANE_DROP_NONE

/* The most that labels add to a packet: an outer header for each, and the sender's label. */
#define TE_MAX_OVERHEAD	(TEPLANE_MAX_DEPTH * sizeof(struct ipv6hdr) + 8)

/* The layout of a label stack. Its words stay in the packet; see stack.h. */
struct te_stack {
	u8 count;			/* of its words */
	u8 size;			/* the bytes that it adds to the packet */
	u8 next;			/* the protocol after the hop-by-hop header, if any */
	bool has_sender;		/* the oldest word is the sender's flow label */
	u16 shared;			/* the length of the sender's own hop-by-hop header */
};

struct te_packet {
	struct sk_buff *skb;		/* not shared; starts after its Ethernet header */
	struct te_stack stack;		/* valid if @labelled; otherwise its size is 0 */
	bool ipv6;
	bool labelled;			/* the flow label is a label of the domain */
	bool gso;
	u16 count;			/* the packets that it stands for: 1, or its GSO segments */
};

static inline bool te_skb_is_ipv6(const struct sk_buff *skb)
{
	return skb->protocol == htons(ETH_P_IPV6);
}

static inline bool te_skb_is_ip(const struct sk_buff *skb)
{
	return skb->protocol == htons(ETH_P_IP) || te_skb_is_ipv6(skb);
}

static inline u16 te_skb_count(const struct sk_buff *skb)
{
	return unlikely(skb_is_gso(skb)) ? skb_shinfo(skb)->gso_segs ?: 1 : 1;
}

/* The packet starts out unlabelled. */
static inline void te_packet_init(struct te_packet *pkt, struct sk_buff *skb)
{
	pkt->skb = skb;
	pkt->stack = (struct te_stack){};
	pkt->ipv6 = te_skb_is_ipv6(skb);
	pkt->labelled = false;
	pkt->gso = skb_is_gso(skb);
	pkt->count = te_skb_count(skb);
}

static inline struct iphdr *te_ipv4_header(const struct sk_buff *skb)
{
	return (struct iphdr *)skb->data;
}

static inline struct ipv6hdr *te_ipv6_header(const struct sk_buff *skb)
{
	return (struct ipv6hdr *)skb->data;
}

static inline unsigned int te_header_len(bool ipv6)
{
	return ipv6 ? sizeof(struct ipv6hdr) : sizeof(struct iphdr);
}

static inline u8 te_hop_limit(const struct te_packet *pkt)
{
	return pkt->ipv6 ? te_ipv6_header(pkt->skb)->hop_limit : te_ipv4_header(pkt->skb)->ttl;
}

/* True for a fraglist GRO packet, in which each segment has kept its own headers. */
static inline bool te_skb_is_fraglist(const struct sk_buff *skb)
{
	return skb_is_gso(skb) && skb_shinfo(skb)->gso_type & SKB_GSO_FRAGLIST;
}

/* A virtual machine chooses where the offloaded checksum of its packets is written. That must not
 * be in the IP header or in the label stack, or it could forge a label.
 */
static inline int te_packet_check_offload(const struct te_packet *pkt)
{
	if (unlikely(pkt->skb->ip_summed == CHECKSUM_PARTIAL) &&
	    skb_checksum_start_offset(pkt->skb) < (int)te_header_len(pkt->ipv6) + pkt->stack.size)
		return TEPLANE_DROP_BAD_OFFLOAD;
	return TE_OK;
}

/* Call this before any edit. It also makes room for an Ethernet header. */
static inline int te_packet_make_writable(struct te_packet *pkt)
{
	int reason = te_packet_check_offload(pkt);

	if (unlikely(reason))
		return reason;
	/* skb_cow() makes these tests too, but with no hint, so its usual case is a taken jump. */
	if (likely(!skb_cloned(pkt->skb)) && likely(skb_headroom(pkt->skb) >= ETH_HLEN))
		return TE_OK;
	return unlikely(skb_cow(pkt->skb, ETH_HLEN)) ? TEPLANE_DROP_NO_MEMORY : TE_OK;
}

/* Cuts off link padding. A GSO packet of over 64 KiB has @no_length in its IP header. */
static inline int te_skb_trim(struct sk_buff *skb, unsigned int len, bool no_length)
{
	if (no_length && skb_is_gso(skb))
		return TE_OK;
	if (skb->len < len)
		return TEPLANE_DROP_BAD_HEADER;
	return pskb_trim_rcsum(skb, len) ? TEPLANE_DROP_NO_MEMORY : TE_OK;
}

/* Sets a GSO packet's transport header to @offset. The kernel reads the TCP header there to work
 * out the length of a segment, so that has to be linear.
 */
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
