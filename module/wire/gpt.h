/* SPDX-License-Identifier: GPL-2.0 */
/* The outer header of a gpt push: generic packet tunnelling (RFC 2473). */
#ifndef _TE_WIRE_GPT_H
#define _TE_WIRE_GPT_H

#include "stack.h"

/* In the order of an IPv6 header. */
struct te_tunnel_ends {
	struct in6_addr src;
	struct in6_addr dst;
};

/* The packet that is inside all tunnels. */
struct te_inner {
	unsigned int offset;		/* all of its fixed header is in the buffer */
	bool ipv6;
	u8 depth;			/* the packet's own labels, plus those of the tunnels */
};

struct te_inner te_gpt_inner(const struct sk_buff *skb);
void te_gpt_set_lengths(struct sk_buff *skb, unsigned int inner_offset);
int te_gpt_wrap(struct te_packet *pkt, __be32 label, const struct te_tunnel_ends *ends,
		u8 hop_limit);
int te_gpt_unwrap(struct te_packet *pkt);
int te_gpt_pull(struct te_packet *pkt);
void te_gpt_copy_hop_limit(struct te_packet *pkt, u8 hop_limit);

static inline struct te_inner te_packet_inner(const struct te_packet *pkt)
{
	return pkt->labelled ? te_gpt_inner(pkt->skb) : (struct te_inner){ .ipv6 = pkt->ipv6 };
}

/* Whether the header that has @stack may be the outer header of a gpt push. A host's own tunnel
 * looks the same if the host sent it with flow label 0. Only a decap entry can tell them apart.
 */
static inline bool te_gpt_is_possible(const struct te_stack *stack)
{
	return (stack->next == IPPROTO_IPV6 || stack->next == IPPROTO_IPIP) &&
	       !stack->has_sender && !stack->shared;
}

#endif
