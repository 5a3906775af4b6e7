/* SPDX-License-Identifier: GPL-2.0 */
/* The outer header of a gpt push: generic packet tunnelling (RFC 2473). */
#ifndef _TE_LABEL_GPT_H
#define _TE_LABEL_GPT_H

#include "ops.h"
#include "stack.h"

/* The packet at the bottom of all tunnels. */
struct te_inner {
	unsigned int offset;		/* its fixed header is all there */
	bool ipv6;
	u8 depth;			/* the labels on the way down to it, and its own */
};

struct te_inner te_gpt_inner(const struct sk_buff *skb);
void te_gpt_set_lengths(struct sk_buff *skb, unsigned int inner_offset);
int te_gpt_wrap(struct sk_buff *skb, const struct te_op *op, u8 hop_limit);
int te_gpt_unwrap(struct sk_buff *skb);
void te_gpt_copy_hop_limit(struct sk_buff *skb, u8 hop_limit);
int te_gpt_pull(struct sk_buff *skb);

static inline struct te_inner te_inner_of(const struct sk_buff *skb, bool labelled)
{
	return labelled ? te_gpt_inner(skb) : (struct te_inner){ .ipv6 = te_skb_is_ipv6(skb) };
}

static __always_inline bool te_gpt_may_carry(u8 protocol)
{
	return protocol == IPPROTO_IPV6 || protocol == IPPROTO_IPIP;
}

/* Whether the header that has @stack may be the outer one of a gpt push. A host's own
 * tunnel looks the same, if it was sent with flow label 0. Only an entry can tell them apart.
 */
static inline bool te_gpt_is_possible(const struct te_stack *stack)
{
	return !te_stack_has_sender(stack) && !stack->senders && te_gpt_may_carry(stack->next);
}

#endif
