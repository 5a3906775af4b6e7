// SPDX-License-Identifier: GPL-2.0
/* IPv4 and IPv6 headers: the checks, the hash, options, fragments, and the errors they draw. */
#include "../fuzzer.h"
#include "outcome.h"
#include "packet/ipv4.h"
#include "packet/ipv6.h"
#include "router.h"

/* A short cut must give what the long way does. */
static void check_short_cuts(struct sk_buff *skb)
{
	struct te_packet pkt = {
		.skb = skb, .te = &router.te, .in = &router.in, .ipv6 = te_skb_is_ipv6(skb),
	};

	if (!pskb_may_pull(skb, te_header_len(pkt.ipv6)) ||
	    (pkt.ipv6 ? te_ipv6_check(skb) : te_ipv4_check(&pkt)))
		return;
	CHECK(!(pkt.ipv6 ? te_ipv6_check_fully(skb) : te_ipv4_check_fully(pkt.in, skb)));
	CHECK(te_flow_hash(&pkt, TEPLANE_HASH_L4) ==
	      te_flow_hash_slow(skb, false, router.te.hash_seed, TEPLANE_HASH_L4));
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
	check_short_cuts(skb);
	consume_skb(skb);
	return 0;
}
