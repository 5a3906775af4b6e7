/* SPDX-License-Identifier: GPL-2.0 */
/* The label operations. Each is for a packet that te_packet_make_writable() has passed, and keeps
 * the struct te_packet up to date.
 */
#ifndef _TE_WIRE_EDIT_H
#define _TE_WIRE_EDIT_H

#include "gpt.h"

/* Two more results, for an ICMPv6 error that travels onward along the path that it is about. */
enum {
	TE_ERROR_POPPED = __TEPLANE_DROP_COUNT,	/* it has just lost its last label */
	TE_ERROR_AT_TAIL,			/* it has met a decap, which has not touched it */
};

bool te_edit_needs_segments(enum teplane_op kind, const struct sk_buff *skb);
int te_edit_prepare_gpt(struct te_packet *pkt);
int te_edit_decap(struct te_packet *pkt);

static inline bool te_op_pushes(enum teplane_op kind)
{
	return kind == TEPLANE_OP_PUSH || kind == TEPLANE_OP_PUSH_CLEAR ||
	       kind == TEPLANE_OP_PUSH_GPT;
}

static inline bool te_op_pops(enum teplane_op kind)
{
	return kind == TEPLANE_OP_POP || kind == TEPLANE_OP_DECAP;
}

/* Whether a labelled packet can take one more label. Those inside a tunnel count too. */
static inline bool te_edit_has_room(const struct te_packet *pkt)
{
	if (unlikely(te_gpt_is_possible(&pkt->stack)))
		return te_gpt_inner(pkt->skb).depth < TEPLANE_MAX_DEPTH;
	return 1 + te_stack_depth(&pkt->stack) < TEPLANE_MAX_DEPTH;
}

/* The sender's flow label goes onto the stack, unless it is 0 or @clear is set. */
static __always_inline int te_edit_push(struct te_packet *pkt, __be32 label, bool clear)
{
	__be32 word;
	int reason;

	if (unlikely(!pkt->ipv6))
		return TEPLANE_DROP_BAD_OPERATION;
	word = te_label_to_word(te_ipv6_label(pkt->skb));
	if (pkt->labelled) {
		if (unlikely(!te_edit_has_room(pkt)))
			return TEPLANE_DROP_TOO_DEEP;
	} else {
		pkt->stack = (struct te_stack){ .next = te_ipv6_header(pkt->skb)->nexthdr };
		if (unlikely(pkt->stack.next == NEXTHDR_HOP)) {
			if (te_stack_is_first_option(pkt->skb))
				return TEPLANE_DROP_FOREIGN_STACK;
			reason = te_stack_pull(pkt);
			if (reason)
				return reason;
		}
		word = word && !clear ? word | htonl(TEPLANE_WORD_SENDER) : 0;
	}

	reason = word ? te_stack_push(pkt, word) : TE_OK;
	if (unlikely(reason))
		return reason;
	te_ipv6_set_label(te_ipv6_header(pkt->skb), label);
	pkt->labelled = true;
	return TE_OK;
}

static inline int te_edit_swap(struct te_packet *pkt, __be32 label)
{
	if (unlikely(!pkt->labelled))
		return TEPLANE_DROP_BAD_OPERATION;
	te_ipv6_set_label(te_ipv6_header(pkt->skb), label);
	return TE_OK;
}

static __always_inline int te_edit_pop(struct te_packet *pkt)
{
	__be32 word;

	if (unlikely(!pkt->labelled))
		return TEPLANE_DROP_BAD_OPERATION;
	word = te_stack_pop(pkt);
	te_ipv6_set_label(te_ipv6_header(pkt->skb), te_word_to_label(word));
	if (!(word & htonl(TEPLANE_WORD_SENDER)) && word)
		return TE_OK;

	pkt->labelled = false;
	/* If RPS has hashed the packet, it took the label for the flow. */
	skb_clear_hash(pkt->skb);
	return unlikely(word == htonl(TEPLANE_WORD_ONWARD)) ? TE_ERROR_POPPED : TE_OK;
}

#endif
