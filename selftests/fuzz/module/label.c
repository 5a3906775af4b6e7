// SPDX-License-Identifier: GPL-2.0
/* The stack option, tunnels, and label operations. */
#include "../fuzzer.h"
#include "outcome.h"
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
	      stack.size + stack.shared == ipv6_optlen((const struct ipv6_opt_hdr *)(ip6h + 1)));
}

/* A stack has one encoding, so popping all its words and pushing them again changes nothing. */
static void check_stack(struct te_packet pkt, const struct input *input)
{
	__be32 words[TEPLANE_MAX_DEPTH];
	unsigned int count = 0;

	if (te_stack_pull(&pkt) || !te_ipv6_header(pkt.skb)->payload_len)
		return;
	CHECK(te_stack_depth(&pkt.stack) < TEPLANE_MAX_DEPTH);
	CHECK(!te_packet_make_writable(&pkt));
	while (pkt.stack.count)
		words[count++] = te_stack_pop(&pkt);
	while (count--)
		CHECK(!te_stack_push(&pkt, words[count]));
	CHECK(starts(pkt.skb, input));
}

/* What an operation has noted of the stack is what a fresh look finds. */
static void check_parsed(const struct te_packet *pkt)
{
	struct te_stack stack;

	if (!pkt->labelled) {
		CHECK(!pkt->stack.size);
		return;
	}
	CHECK(!te_stack_read(pkt->skb, 0, &stack));
	CHECK(!memcmp(&stack, &pkt->stack, sizeof(stack)));
	CHECK(te_flow_hash(pkt, 1, TEPLANE_HASH_L4) == te_flow_hash_slow(*pkt, 1, TEPLANE_HASH_L4));
}

static int push(struct te_packet *pkt, enum teplane_op kind, __be32 label)
{
	if (kind != TEPLANE_OP_PUSH_GPT)
		return te_edit_push(pkt, label, false);
	return te_edit_prepare_gpt(pkt) ?:
	       te_gpt_wrap(pkt, label, &router.tunnel.ends, te_hop_limit(pkt));
}

/* Takes each operation for a push, and then undoes them all. */
static void check_round_trip(struct te_packet *pkt, const struct input *input)
{
	unsigned int count, len = pkt->skb->len;
	bool labelled = pkt->labelled;
	const u8 *kinds = input->is.route_ops;

	CHECK(!te_packet_make_writable(pkt));
	for (count = 0; count < INPUT_OPS && kinds[count]; count++) {
		if (push(pkt, kinds[count], htonl(100 + count)))
			return;
		check_parsed(pkt);
		CHECK(te_gpt_inner(pkt->skb).depth <= TEPLANE_MAX_DEPTH || labelled);
	}
	while (count--) {
		CHECK(!(kinds[count] == TEPLANE_OP_PUSH_GPT ? te_edit_decap(pkt) :
							      te_edit_pop(pkt)));
		check_parsed(pkt);
	}
	CHECK(pkt->labelled == labelled && pkt->skb->len == len && starts(pkt->skb, input));
}

/* Whether the packet path would let an operation see it. */
static bool is_sound(struct te_packet *pkt)
{
	/* A checksum of 0xffff may come back as 0, which is the same number. */
	if (!pkt->ipv6)
		return !te_ipv4_check(pkt) && te_ipv4_header(pkt->skb)->check != U16_MAX;
	return !te_ipv6_check(pkt) && !te_ipv6_is_link_scoped(te_ipv6_header(pkt->skb)) &&
	       !(pkt->labelled && te_stack_parse(pkt));
}

int fuzz_input(const u8 *data, size_t size)
{
	struct te_packet pkt;
	struct input input;

	if (!input_read(&input, data, size))
		return 0;
	outcome_compare(&input, outcome_receive);

	/* These give an operation the right to fail. */
	input.is.short_of_memory = false;
	input.is.partial = false;
	input.is.gso = false;
	te_packet_init(&pkt, input_skb(&input, false));
	check_bounds(pkt.skb, &input);
	if (pskb_may_pull(pkt.skb, te_header_len(pkt.ipv6))) {
		pkt.labelled = pkt.ipv6 && input.is.from_core && te_ipv6_label(pkt.skb);
		if (pkt.ipv6)
			check_stack(pkt, &input);
		if (is_sound(&pkt))
			check_round_trip(&pkt, &input);
	}
	consume_skb(pkt.skb);
	return 0;
}
