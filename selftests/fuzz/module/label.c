// SPDX-License-Identifier: GPL-2.0
/* The label option and the operations. A plain buffer takes the quick ones and a cloned one the
 * general ones, so the two are compared as well.
 */
#include "../fuzzer.h"
#include "label/apply.h"
#include "label/quick.h"
#include "outcome.h"
#include "packet/ipv4.h"
#include "router.h"

static bool starts(const struct sk_buff *skb, const struct input *input)
{
	u8 *bytes = malloc(skb->len);
	bool same;

	skb_copy_bits(skb, 0, bytes, skb->len);
	same = skb->len <= input->len && !memcmp(bytes, input->packet, skb->len);
	free(bytes);
	return same;
}

/* What the readers report lies inside the packet, wherever that has been cut. */
static void check_bounds(const struct sk_buff *skb, const struct input *input)
{
	const struct ipv6hdr *ip6h = (const struct ipv6hdr *)input->packet;
	struct te_inner inner = te_gpt_inner(skb);
	struct te_stack stack;

	CHECK(!inner.offset || inner.offset + te_header_len(inner.ipv6) <= skb->len);
	if (te_stack_read(skb, 0, &stack))
		return;
	CHECK(sizeof(*ip6h) + stack.size <= skb->len);
	CHECK(ip6h->nexthdr != NEXTHDR_HOP ||
	      stack.size + stack.senders == ipv6_optlen((const struct ipv6_opt_hdr *)(ip6h + 1)));
}

/* A stack has one encoding, and the quick readers take nothing that the full one refuses. */
static void check_stack(struct sk_buff *skb, const struct input *input)
{
	struct te_stack stack;
	int verdict;

	verdict = te_stack_read(skb, 0, &stack);
	if (te_ipv6_is_plain(skb) && te_ipv6_header(skb)->nexthdr == NEXTHDR_HOP) {
		unsigned int count = te_stack_count_plain(skb);

		CHECK(count == TE_NOT_PLAIN || (!verdict && stack.count == count));
		CHECK(!te_stack_is_short(skb) || (!verdict && stack.count == 1));
	}
	if (verdict)
		return;
	CHECK(te_stack_depth(&stack) < TEPLANE_MAX_DEPTH);
	te_stack_write(skb, &stack);
	CHECK(starts(skb, input));
}

/* Takes each operation for a push, and then undoes them all. */
static void check_round_trip(struct te_packet *pkt, const struct input *input)
{
	unsigned int count, len = pkt->skb->len;
	bool labelled = pkt->labelled;
	const u8 *kinds = input->is.route_ops;
	struct te_op op;

	for (count = 0; count < INPUT_OPS && kinds[count]; count++) {
		op = router_op(kinds[count] == TEPLANE_OP_PUSH_GPT ? kinds[count] : TEPLANE_OP_PUSH,
			       100 + count);
		if (te_op_apply(&op, pkt, router.out.dev))
			return;
		CHECK(!te_stack_check(pkt->skb));
		CHECK(te_gpt_inner(pkt->skb).depth <= TEPLANE_MAX_DEPTH || labelled);
		CHECK(te_flow_hash(pkt, TEPLANE_HASH_L4) ==
		      te_flow_hash_slow(pkt->skb, true, router.te.hash_seed, TEPLANE_HASH_L4));
	}
	while (count--) {
		op = router_op(kinds[count] == TEPLANE_OP_PUSH_GPT ? TEPLANE_OP_DECAP :
								     TEPLANE_OP_POP, 0);
		CHECK(!te_op_apply(&op, pkt, router.out.dev));
	}
	CHECK(pkt->labelled == labelled && pkt->skb->len == len && starts(pkt->skb, input));
}

/* Whether the packet path would let an operation see it. */
static bool is_sound(const struct te_packet *pkt)
{
	/* A checksum of 0xffff may come back as 0, which is the same number. */
	if (!pkt->ipv6)
		return !te_ipv4_check(pkt) && te_ipv4_header(pkt->skb)->check != U16_MAX;
	return !te_ipv6_check(pkt->skb) && !te_ipv6_is_for_link(te_ipv6_header(pkt->skb)) &&
	       !(pkt->labelled && te_stack_check(pkt->skb));
}

int fuzz_input(const u8 *data, size_t size)
{
	struct te_packet pkt = { .te = &router.te };
	struct input input;

	if (!input_read(&input, data, size))
		return 0;
	outcome_compare(&input, outcome_receive);

	/* These give an operation the right to fail. */
	input.is.short_of_memory = false;
	input.is.partial = false;
	input.is.gso = false;
	pkt.skb = input_skb(&input, false);
	pkt.ipv6 = te_skb_is_ipv6(pkt.skb);
	check_bounds(pkt.skb, &input);
	if (pskb_may_pull(pkt.skb, te_header_len(pkt.ipv6))) {
		pkt.labelled = pkt.ipv6 && input.is.from_core && te_ipv6_label(pkt.skb);
		if (pkt.ipv6)
			check_stack(pkt.skb, &input);
		if (is_sound(&pkt))
			check_round_trip(&pkt, &input);
	}
	consume_skb(pkt.skb);
	return 0;
}
