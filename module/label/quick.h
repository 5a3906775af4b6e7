/* SPDX-License-Identifier: GPL-2.0 */
/* The common cases of te_op_apply(), done in place with no stack read out and written back.
 *
 * A short stack has only the sender's label. A plain one is short, or is well formed, has the
 * packet's only hop-by-hop header to itself, and is not an error's. So while a packet with a plain
 * stack is labelled, it has a hop-by-hop header only if the stack has words.
 */
#ifndef _TE_LABEL_QUICK_H
#define _TE_LABEL_QUICK_H

#include "gpt.h"

#define TE_NOT_PLAIN UINT_MAX

/* The rest of this file is for such an IPv6 packet. */
static __always_inline bool te_op_can_be_quick(const struct sk_buff *skb)
{
	bool options = te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP;

	return likely(!skb_is_gso(skb) && !skb_cloned(skb) &&
		      skb_headroom(skb) >= ETH_HLEN + TE_STACK_MAX_SIZE &&
		      !te_skb_sums_before(skb, sizeof(struct ipv6hdr) +
					       options * sizeof(struct te_short_stack)));
}

static __always_inline struct te_stack_header *te_stack_header(const struct sk_buff *skb)
{
	return (struct te_stack_header *)(te_ipv6_header(skb) + 1);
}

/* For a packet with a hop-by-hop header: how many words its stack has, or TE_NOT_PLAIN. */
static __always_inline unsigned int te_stack_count_plain(const struct sk_buff *skb)
{
	const struct te_stack_header *header = te_stack_header(skb);
	unsigned int i, count, end = sizeof(struct ipv6hdr) + sizeof(struct te_short_stack);
	u32 first;

	if (unlikely(skb_headlen(skb) < end || header->option != TEPLANE_STACK_OPTION ||
		     header->next == NEXTHDR_HOP))
		return TE_NOT_PLAIN;
	count = header->option_len / sizeof(u32);
	end += header->header_len * 8;
	first = ntohl(header->words[0]);
	if (unlikely(header->option_len % sizeof(u32) || header->header_len != count / 2 ||
		     !count || count - (first & TEPLANE_WORD_SENDER) >= TEPLANE_MAX_DEPTH ||
		     !te_word_label(first) || first & TEPLANE_WORD_RESERVED ||
		     skb_headlen(skb) < end || te_skb_sums_before(skb, end)))
		return TE_NOT_PLAIN;
	for (i = 1; i < count; i++)
		if (unlikely(!header->words[i] || header->words[i] &
			     htonl(TEPLANE_WORD_RESERVED | TEPLANE_WORD_SENDER)))
			return TE_NOT_PLAIN;
	return count % 2 || likely(header->words[count] == htonl(TE_STACK_PADN)) ? count :
										    TE_NOT_PLAIN;
}

/* Gives a packet with no hop-by-hop header a stack of one word. */
static __always_inline void te_stack_open(struct sk_buff *skb, u32 word)
{
	u8 next = te_ipv6_header(skb)->nexthdr;
	struct ipv6hdr *ip6h = te_stack_make_room(skb, sizeof(struct te_short_stack));

	ip6h->nexthdr = NEXTHDR_HOP;
	*(struct te_short_stack *)(ip6h + 1) = (struct te_short_stack){
		.next = next,
		.option = TEPLANE_STACK_OPTION,
		.option_len = sizeof(__be32),
		.word = htonl(word),
	};
}

/* For a packet with no label of the domain. Returns false if it has left it as it was. */
static __always_inline bool te_op_push_first(__be32 label, bool clear, struct sk_buff *skb)
{
	__be32 own = te_ipv6_label(skb);

	if (unlikely(te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP || skb->len > IPV6_MAXPLEN))
		return false;
	te_ipv6_set_label(skb, label);
	if (own && !clear)
		te_stack_open(skb, te_word_of(own) | TEPLANE_WORD_SENDER);
	return true;
}

/* For a labelled packet with a plain stack of one word, or with no hop-by-hop header. */
static __always_inline void te_op_pop_last(struct sk_buff *skb)
{
	const struct te_short_stack *stack = te_short_stack(skb);
	struct ipv6hdr *ip6h = te_ipv6_header(skb);

	if (ip6h->nexthdr != NEXTHDR_HOP) {
		te_ipv6_header_set_label(ip6h, 0);
		return;
	}
	ip6h->nexthdr = stack->next;
	te_ipv6_header_set_label(ip6h, te_word_label(ntohl(stack->word)));
	te_stack_make_room(skb, -(int)sizeof(*stack));
}

/* Takes the last word off a plain stack, or makes room for one more. Neither count is 0. The
 * header has the same size with an even number of words as with the next odd one.
 */
static __always_inline struct te_stack_header *te_stack_resize(struct sk_buff *skb,
							       unsigned int from, unsigned int to)
{
	const u64 *old = (const u64 *)te_stack_header(skb);
	struct te_stack_header *header;

	if (from / 2 != to / 2) {
		bool long_one = min(from, to) > 1;
		u64 head = get_unaligned(old), tail = long_one ? get_unaligned(old + 1) : 0;
		u64 *new = (u64 *)(te_stack_make_room(skb, to > from ? 8 : -8) + 1);

		put_unaligned(head, new);
		if (long_one)
			put_unaligned(tail, new + 1);
	}
	header = te_stack_header(skb);
	header->header_len = to / 2;
	header->option_len = to * sizeof(u32);
	if (to % 2 == 0)
		header->words[to] = htonl(TE_STACK_PADN);
	return header;
}

static __always_inline bool te_stack_leads_with_sender(const struct sk_buff *skb)
{
	return te_stack_header(skb)->words[0] & htonl(TEPLANE_WORD_SENDER);
}

/* What may be a tunnel has labels inside it too, which te_op_apply() counts. */
static __always_inline bool te_op_may_push(const struct sk_buff *skb, unsigned int words)
{
	u8 next = words ? te_stack_header(skb)->next : te_ipv6_header(skb)->nexthdr;

	return !te_gpt_may_carry(next) && skb->len <= IPV6_MAXPLEN &&
	       (!words || words - te_stack_leads_with_sender(skb) < TEPLANE_MAX_DEPTH - 1);
}

/* These two change @words to what the stack has afterwards. */
static __always_inline bool te_op_push_quickly(const struct te_op *op, struct te_packet *pkt,
					       unsigned int *words)
{
	struct sk_buff *skb = pkt->skb;
	u32 word = te_word_of(te_ipv6_label(skb));

	if (!pkt->labelled) {
		pkt->labelled = te_op_push_first(op->label, op->kind == TEPLANE_OP_PUSH_CLEAR, skb);
		*words = te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP;
		return pkt->labelled;
	}
	if (unlikely(!word || !te_op_may_push(skb, *words)))
		return false;
	te_ipv6_set_label(skb, op->label);
	if (*words)
		te_stack_resize(skb, *words, *words + 1)->words[*words] = htonl(word);
	else
		te_stack_open(skb, word);
	++*words;
	return true;
}

static __always_inline void te_op_pop_quickly(struct te_packet *pkt, unsigned int *words)
{
	struct sk_buff *skb = pkt->skb;

	if (*words <= 1) {
		pkt->labelled = *words && !te_stack_leads_with_sender(skb);
		*words = 0;
		te_op_pop_last(skb);
		return;
	}
	--*words;
	te_ipv6_set_label(skb, te_word_label(ntohl(te_stack_header(skb)->words[*words])));
	te_stack_resize(skb, *words + 1, *words);
}

/* For a packet with a plain stack of @words. Returns how many operations it has done. It stops
 * before one that is not a common case, or is an error.
 */
static __always_inline unsigned int te_ops_apply_quickly(const struct te_op *ops,
							 unsigned int count,
							 struct te_packet *pkt, unsigned int words)
{
	unsigned int done;

	for (done = 0; done < count; done++) {
		const struct te_op *op = &ops[done];

		if (op->kind == TEPLANE_OP_PUSH || op->kind == TEPLANE_OP_PUSH_CLEAR) {
			if (!te_op_push_quickly(op, pkt, &words))
				break;
		} else if (op->kind == TEPLANE_OP_SWAP && pkt->labelled) {
			te_ipv6_set_label(pkt->skb, op->label);
		} else if (op->kind == TEPLANE_OP_POP && pkt->labelled) {
			te_op_pop_quickly(pkt, &words);
		} else {
			break;
		}
	}
	return done;
}

#endif
