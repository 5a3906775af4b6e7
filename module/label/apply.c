// SPDX-License-Identifier: GPL-2.0
#include "apply.h"
#include "gpt.h"
#include "packet/error.h"
#include "packet/ipv4.h"

/* The most that one operation adds: an outer header, and the sender's label inside it. */
#define TE_OP_MAX_GROWTH (sizeof(struct ipv6hdr) + sizeof(struct te_short_stack))

/* SKB_GSO_TCP_FIXEDID is left out: newer kernels would take it to be about the outer header. */
#define TE_GSO_PLAIN (SKB_GSO_TCPV4 | SKB_GSO_TCPV6 | SKB_GSO_TCP_ECN | SKB_GSO_TCP_ACCECN | \
		      SKB_GSO_UDP_L4 | SKB_GSO_DODGY)

/* The kernel segments what is marked as a tunnel's by following its headers, however deep. A
 * virtual machine can call anything TCP.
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

/* True if @op on this super-packet would not be @op on each of its segments. */
bool te_op_needs_segments(const struct te_op *op, const struct sk_buff *skb)
{
	/* These keep their own headers, or are given another one. */
	if (skb_shinfo(skb)->gso_type & (SKB_GSO_FRAGLIST | SKB_GSO_UDP))
		return true;
	/* After a decap, no header would be the inner one that this flag is about. */
	if (op->kind == TEPLANE_OP_DECAP && skb_shinfo(skb)->gso_type & SKB_GSO_TCP_FIXEDID_INNER)
		return true;
	/* Offloads describe one tunnel, and no more. */
	if (op->kind == TEPLANE_OP_DECAP)
		return skb->encapsulation &&
		       skb_inner_network_offset(skb) != sizeof(struct ipv6hdr);
	if (op->tunnel && !te_gso_is_plain(skb))
		return true;
	return te_op_pushes(op->kind) &&
	       (skb->len + TE_OP_MAX_GROWTH > IPV6_MAXPLEN ||
		(te_skb_is_ipv6(skb) && !te_ipv6_header(skb)->payload_len));
}

/* Reads the stack of an IPv6 packet, if that may take another label. */
static int te_op_check_push(const struct te_packet *pkt, struct te_stack *stack)
{
	int verdict = te_stack_read(pkt->skb, 0, stack);
	unsigned int depth;

	if (!pkt->labelled)
		return te_stack_is_present(pkt->skb) ? TEPLANE_DROP_FOREIGN_STACK : verdict;
	if (verdict)
		return verdict;
	depth = te_gpt_is_possible(stack) ? te_gpt_inner(pkt->skb).depth :
					    1 + te_stack_depth(stack);
	return depth < TEPLANE_MAX_DEPTH ? TE_OK : TEPLANE_DROP_TOO_DEEP;
}

/* Gives the packet @label. The one that it had goes onto its stack, unless that is 0. */
static int te_op_stack_label(struct te_packet *pkt, struct te_stack *stack, __be32 old,
			     __be32 label)
{
	int verdict;

	if (old)
		stack->words[stack->count++] = te_word_of(old) |
					       (pkt->labelled ? 0 : TEPLANE_WORD_SENDER);
	verdict = te_stack_write(pkt->skb, stack);
	if (!verdict)
		te_ipv6_set_label(pkt->skb, label);
	return verdict;
}

static int te_op_push(const struct te_op *op, struct te_packet *pkt)
{
	bool clear = op->kind == TEPLANE_OP_PUSH_CLEAR && !pkt->labelled;
	struct te_stack stack;
	int verdict;

	if (!pkt->ipv6)
		return TEPLANE_DROP_BAD_OPERATION;
	verdict = te_op_check_push(pkt, &stack) ?:
		  te_op_stack_label(pkt, &stack, clear ? 0 : te_ipv6_label(pkt->skb), op->label);
	pkt->labelled |= !verdict;
	return verdict;
}

/* The inner packet makes this hop now. The outer header makes it on leaving, as any other does. */
static int te_op_push_gpt(const struct te_op *op, struct te_packet *pkt,
			  const struct net_device *out)
{
	u8 hop_limit = te_hop_limit(pkt);
	struct sk_buff *skb = pkt->skb;
	struct te_stack stack;
	int verdict;

	if (skb_cow(skb, ETH_HLEN + TE_OP_MAX_GROWTH))
		return TEPLANE_DROP_NO_MEMORY;
	verdict = pkt->ipv6 ? te_op_check_push(pkt, &stack) : TE_OK;
	if (!verdict && pkt->ipv6 && !pkt->labelled)
		verdict = te_op_stack_label(pkt, &stack, te_ipv6_label(skb), 0);
	if (!verdict && pkt->transit && hop_limit > 1)
		verdict = te_advance(pkt, out);
	verdict = verdict ?: te_gpt_wrap(skb, op, hop_limit);
	if (verdict)
		return verdict;
	pkt->ipv6 = true;
	pkt->labelled = true;
	return TE_OK;
}

static int te_op_swap(const struct te_op *op, struct te_packet *pkt)
{
	if (skb_cow(pkt->skb, ETH_HLEN))
		return TEPLANE_DROP_NO_MEMORY;
	te_ipv6_set_label(pkt->skb, op->label);
	return TE_OK;
}

static int te_op_pop_from(struct te_packet *pkt, struct te_stack *stack)
{
	u32 word = stack->count ? stack->words[--stack->count] : 0;
	int verdict = te_stack_write(pkt->skb, stack);

	if (verdict)
		return verdict;
	te_ipv6_set_label(pkt->skb, te_word_label(word));
	pkt->labelled = word && !(word & TEPLANE_WORD_SENDER);
	return word == TEPLANE_WORD_ONWARD ? te_error_turn(pkt) : TE_OK;
}

static int te_op_pop(struct te_packet *pkt)
{
	struct te_stack stack;

	return te_stack_read(pkt->skb, 0, &stack) ?: te_op_pop_from(pkt, &stack);
}

static int te_op_decap(struct te_packet *pkt)
{
	struct sk_buff *skb = pkt->skb;
	struct te_stack stack;
	int verdict;

	verdict = te_stack_read(skb, 0, &stack);
	if (verdict)
		return verdict;
	if (stack.count == 1 && stack.words[0] == TEPLANE_WORD_ONWARD)
		return te_error_decap(pkt);
	verdict = te_gpt_unwrap(skb);
	if (verdict)
		return verdict;

	pkt->ipv6 = te_skb_is_ipv6(skb);
	pkt->labelled = pkt->ipv6 && te_ipv6_label(skb);
	if (!pkt->ipv6)
		return TE_OK;
	verdict = te_stack_read(skb, 0, &stack);
	if (verdict || pkt->labelled)
		return verdict;
	return te_stack_depth(&stack) ? TEPLANE_DROP_BAD_STACK : te_op_pop_from(pkt, &stack);
}

/* Brings @pkt up to date. @out is the device that the packet is bound for. */
int te_op_apply(const struct te_op *op, struct te_packet *pkt, const struct net_device *out)
{
	if (te_skb_sums_before(pkt->skb, te_header_len(pkt->ipv6)))
		return TEPLANE_DROP_BAD_OFFLOAD;
	if (te_op_pushes(op->kind))
		return op->tunnel ? te_op_push_gpt(op, pkt, out) : te_op_push(op, pkt);
	if (!pkt->labelled)
		return TEPLANE_DROP_BAD_OPERATION;
	if (op->kind == TEPLANE_OP_SWAP)
		return te_op_swap(op, pkt);
	return op->kind == TEPLANE_OP_POP ? te_op_pop(pkt) : te_op_decap(pkt);
}
