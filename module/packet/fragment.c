// SPDX-License-Identifier: GPL-2.0
/* IPv4 fragmentation. ip_do_fragment() needs a kernel route, but its parts do not. */
#include <net/ip.h>

#include "drop.h"
#include "ipv4.h"
#include "neighbour/resolve.h"

/* Only the first fragment has the options that are not marked as copied (RFC 791). */
static void te_fragment_blank_options(struct iphdr *iph, unsigned int header_len)
{
	u8 *option = (u8 *)(iph + 1), *end = (u8 *)iph + header_len;

	while (end - option > 1 && *option != IPOPT_END) {
		unsigned int len = *option == IPOPT_NOOP ? 1 : option[IPOPT_OLEN];

		if (!len || len > end - option)
			return;
		if (!IPOPT_COPIED(*option))
			memset(option, IPOPT_NOOP, len);
		option += len;
	}
}

static int te_fragment_check(struct sk_buff *skb, unsigned int mtu)
{
	unsigned int offset = (ntohs(ip_hdr(skb)->frag_off) & IP_OFFSET) * 8;
	int header_len = ip_hdrlen(skb);

	if (mtu < header_len + 8 || offset + skb->len > IP_MAX_MTU)
		return TEPLANE_DROP_BAD_HEADER;
	/* No device can finish a checksum that spans fragments. */
	if (skb->ip_summed == CHECKSUM_PARTIAL &&
	    (skb_checksum_start_offset(skb) < header_len || skb_csum_hwoffload_help(skb, 0)))
		return TEPLANE_DROP_BAD_OFFLOAD;
	return TE_OK;
}

static int te_fragment_send(struct te_gateway *gateway, struct sk_buff *skb, unsigned int mtu)
{
	unsigned int header_len = ip_hdrlen(skb);
	struct ip_frag_state state;

	ip_frag_init(skb, header_len, LL_RESERVED_SPACE(gateway->port->dev), mtu - header_len,
		     false, &state);
	while (state.left) {
		struct sk_buff *fragment = ip_frag_next(skb, &state);

		if (IS_ERR(fragment))
			return TEPLANE_DROP_NO_MEMORY;
		te_resolve_transmit(gateway, fragment, te_amount_of(fragment));
		te_fragment_blank_options(ip_hdr(skb), header_len);
	}
	return TE_OK;
}

static void te_fragment_one(struct te_gateway *gateway, struct sk_buff *skb, unsigned int mtu)
{
	int verdict;

	if (skb->len <= mtu) {
		te_resolve_transmit(gateway, skb, te_amount_of(skb));
		return;
	}
	verdict = te_fragment_check(skb, mtu) ?: te_fragment_send(gateway, skb, mtu);
	if (verdict)
		te_drop_quietly(gateway->port->te, skb, verdict);
	else
		consume_skb(skb);
}

/* Consumes @skb, whose header is writable. */
void te_ipv4_fragment(struct te_gateway *gateway, struct sk_buff *skb, unsigned int mtu)
{
	unsigned int headroom = LL_RESERVED_SPACE(gateway->port->dev);
	struct te_device *te = gateway->port->te;
	struct sk_buff *segments, *next;

	segments = skb_is_gso(skb) ? skb_gso_segment(skb, 0) : NULL;
	if (IS_ERR(segments)) {
		te_drop_quietly(te, skb, TEPLANE_DROP_BAD_OFFLOAD);
		return;
	}
	if (!segments) {
		te_fragment_one(gateway, skb, mtu);
		return;
	}

	consume_skb(skb);
	skb_list_walk_safe(segments, skb, next) {
		skb_mark_not_on_list(skb);
		if (skb_cow(skb, headroom))
			te_drop_quietly(te, skb, TEPLANE_DROP_NO_MEMORY);
		else
			te_fragment_one(gateway, skb, mtu);
	}
}
