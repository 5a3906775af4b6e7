// SPDX-License-Identifier: GPL-2.0
/* IPv4 and IPv6 headers: the checks, the hash, options, fragments, and the errors they draw. */
#include "../fuzzer.h"
#include "outcome.h"
#include "router.h"

/* The inline checks and hash must agree with the general ones. */
static void check_fast_paths(struct sk_buff *skb)
{
	struct te_packet pkt;

	te_packet_init(&pkt, skb);
	if (!pskb_may_pull(skb, te_header_len(pkt.ipv6)) ||
	    (pkt.ipv6 ? te_ipv6_check(&pkt) : te_ipv4_check(&pkt)))
		return;
	CHECK(!(pkt.ipv6 ? te_ipv6_check_slow(skb) : te_ipv4_check_slow(skb)));
	CHECK(te_flow_hash(&pkt, 1, TEPLANE_HASH_L4) == te_flow_hash_slow(pkt, 1, TEPLANE_HASH_L4));
}

int fuzz_input(const u8 *data, size_t size)
{
	struct sk_buff *skb;
	struct input input;

	if (!input_read(&input, data, size))
		return 0;
	input.is.route_ops[0] = TEPLANE_OP_UNSPEC;
	input.is.label_ops[0] = TEPLANE_OP_UNSPEC;
	outcome_compare(&input, outcome_receive);

	skb = input_skb(&input, false);
	check_fast_paths(skb);
	consume_skb(skb);
	return 0;
}
