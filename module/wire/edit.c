// SPDX-License-Identifier: GPL-2.0
#include "edit.h"

/* The most that one operation adds: an outer header, and the sender's label inside it. */
#define TE_OP_MAX_GROWTH (sizeof(struct ipv6hdr) + TE_STACK_STEP)

/* SKB_GSO_TCP_FIXEDID is left out: newer kernels would take it to be about the outer header. */
#define TE_GSO_PLAIN (SKB_GSO_TCPV4 | SKB_GSO_TCPV6 | SKB_GSO_TCP_ECN | SKB_GSO_TCP_ACCECN | \
		      SKB_GSO_UDP_L4 | SKB_GSO_DODGY)

/* True for TCP or UDP that is in no tunnel. Nothing else may enter a gpt tunnel unsegmented: the
 * kernel segments a tunnel's packet by following its headers, however deeply they nest, and a
 * virtual machine can mark any packet as TCP.
 */
static bool te_gso_is_plain(const struct sk_buff *skb)
{
	unsigned int type = skb_shinfo(skb)->gso_type;
	bool ipv6 = te_skb_is_ipv6(skb);
	u8 proto = ipv6 ? te_ipv6_header(skb)->nexthdr : te_ipv4_header(skb)->protocol;
	__be16 frag_off;

	if (skb->encapsulation || type & ~TE_GSO_PLAIN)
		return false;
	if (ipv6 && ipv6_skip_exthdr(skb, sizeof(struct ipv6hdr), &proto, &frag_off) < 0)
		return false;
	return proto == (type & SKB_GSO_UDP_L4 ? IPPROTO_UDP : IPPROTO_TCP);
}

/* True if the operation on this GSO packet would differ from the operation on each segment. */
bool te_edit_needs_segments(enum teplane_op kind, const struct sk_buff *skb)
{
	unsigned int type = skb_shinfo(skb)->gso_type;

	/* Fraglist segments keep their own headers, and UFO adds a fragment header to each. */
	if (type & (SKB_GSO_FRAGLIST | SKB_GSO_UDP))
		return true;
	if (kind == TEPLANE_OP_DECAP) {
		/* This flag is about the inner header, and there would be none. */
		if (type & SKB_GSO_TCP_FIXEDID_INNER)
			return true;
		/* Offloads describe only one tunnel, which may not be the one that is removed. */
		return skb->encapsulation &&
		       skb_inner_network_offset(skb) != sizeof(struct ipv6hdr);
	}
	if (kind == TEPLANE_OP_PUSH_GPT && !te_gso_is_plain(skb))
		return true;
	return te_op_pushes(kind) && (skb->len + TE_OP_MAX_GROWTH > IPV6_MAXPLEN ||
				      (te_skb_is_ipv6(skb) && !te_ipv6_header(skb)->payload_len));
}

/* The first half of a gpt push; te_gpt_wrap() is the second. A sender's flow label is saved in the
 * inner packet's stack, so that an inner flow label other than 0 is always the domain's.
 */
int te_edit_prepare_gpt(struct te_packet *pkt)
{
	int reason;

	if (skb_cow(pkt->skb, ETH_HLEN + TE_OP_MAX_GROWTH))
		return TEPLANE_DROP_NO_MEMORY;
	if (pkt->labelled)
		return te_edit_has_room(pkt) ? TE_OK : TEPLANE_DROP_TOO_DEEP;
	if (!pkt->ipv6)
		return TE_OK;
	reason = te_edit_push(pkt, 0, false);
	pkt->labelled = false;
	return reason;
}

int te_edit_decap(struct te_packet *pkt)
{
	int reason;

	if (!pkt->labelled)
		return TEPLANE_DROP_BAD_OPERATION;
	if (pkt->stack.count == 1 &&
	    te_stack_header(te_ipv6_header(pkt->skb))->words[0] == htonl(TEPLANE_WORD_ONWARD))
		return TE_ERROR_AT_TAIL;
	reason = te_gpt_unwrap(pkt);
	if (reason || !pkt->ipv6)
		return reason;
	reason = te_stack_parse(pkt) ?: te_packet_check_offload(pkt);
	if (reason)
		return reason;
	pkt->labelled = true;
	if (te_ipv6_label(pkt->skb))
		return TE_OK;
	/* Under flow label 0, the stack has at most the sender's label. */
	return te_stack_depth(&pkt->stack) ? TEPLANE_DROP_BAD_STACK : te_edit_pop(pkt);
}
