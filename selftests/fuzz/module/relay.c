// SPDX-License-Identifier: GPL-2.0
/* ICMPv6 errors that come to the head of a tunnel, and the packets that they quote. */
#include "../fuzzer.h"
#include "datapath/error.h"
#include "datapath/icmp.h"
#include "outcome.h"
#include "router.h"

static void check_quote(const struct sk_buff *skb)
{
	struct te_error error = {};
	int len = te_icmp_read(skb, &error);

	CHECK(len == -1 || (len >= sizeof(struct ipv6hdr) && TE_ICMP6_HEADERS + len <= skb->len));
}

/* The stack has checked this much before its input hook. */
static void relay(struct sk_buff *skb)
{
	if (te_skb_is_ipv6(skb) && pskb_may_pull(skb, sizeof(struct ipv6hdr)) &&
	    !te_skb_trim(skb, sizeof(struct ipv6hdr) + ntohs(ipv6_hdr(skb)->payload_len), false)) {
		check_quote(skb);
		te_error_relay(&router.te, skb, skb->dev, te_port_is_core(&router.in));
	}
	consume_skb(skb);
}

int fuzz_input(const u8 *data, size_t size)
{
	struct input input;

	if (input_read(&input, data, size))
		outcome_compare(&input, relay);
	return 0;
}
